//! Standard output and standard error.

use std::env;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use crate::machine::Console;
use crate::session::Outcome;
use crate::source::{Diagnostic, ErrorKind, Sources};

pub struct Terminal {
    stdout: BufWriter<Stdout>,
    /// The first failure to write a report. Later writes are not tried.
    failure: Option<io::Error>,
    mid_line: bool,
    /// An error has ended the program's unfinished line on the screen, so the next line end is not needed.
    line_was_ended: bool,
}

pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// `colored` would decide by standard output alone.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && !is_dumb() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

impl Terminal {
    pub fn new() -> Terminal {
        colored::control::set_override(true);
        // The classic console shows colour codes as text until it is told otherwise.
        #[cfg(windows)]
        colored::control::set_virtual_terminal(true).ok();
        Terminal {
            stdout: BufWriter::new(io::stdout()),
            failure: None,
            mid_line: false,
            line_was_ended: false,
        }
    }

    /// Prints at once. A failure waits for [`Terminal::finish`].
    pub fn print(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.write(text).and_then(|()| self.flush()).err();
        }
    }

    pub fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub fn print_error(&mut self, text: &str) {
        self.print("");
        let shares_screen = self.mid_line && io::stdout().is_terminal() && io::stderr().is_terminal();
        let lead =
            if shares_screen && !std::mem::replace(&mut self.line_was_ended, true) { "\n" } else { "" };
        // There is nowhere left to report a failure to report.
        io::stderr().write_all(format!("{lead}{text}").as_bytes()).ok();
    }

    /// A reader that has gone is no failure, but a full disk is.
    pub fn finish(&mut self) -> Outcome {
        self.print(if self.mid_line && io::stdout().is_terminal() { "\n" } else { "" });
        match self.failure.as_ref().filter(|cause| cause.kind() != io::ErrorKind::BrokenPipe) {
            None => Outcome::Succeeded,
            Some(cause) => {
                self.report(
                    &Diagnostic::error(ErrorKind::File, format!("cannot write the output: {cause}")),
                    &Sources::default(),
                );
                Outcome::Failed
            }
        }
    }
}

impl Console for Terminal {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.mid_line = !text.ends_with('\n');
        let is_ended = std::mem::take(&mut self.line_was_ended);
        self.stdout.write_all(text.strip_prefix('\n').filter(|_| is_ended).unwrap_or(text).as_bytes())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        self.print_error(&diagnostic.render(sources, has_colour(&io::stderr())));
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
