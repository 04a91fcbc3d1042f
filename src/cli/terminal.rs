//! Standard output and standard error.

use std::cell::RefCell;
use std::env;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::window::{self, Cut};
use crate::session::Console;
use crate::text::{Diagnostic, ErrorKind, Sources};

pub type SharedTerminal = Rc<RefCell<Terminal>>;

pub struct Terminal {
    stdout: BufWriter<Stdout>,
    /// The first failure to write a report. Later writes are not tried.
    failure: Option<io::Error>,
    has_failed_a_program: bool,
    mid_line: bool,
    /// An error has ended the program's unfinished line on the screen, so the next line end is not needed.
    line_was_ended: bool,
    /// The entry that is being answered, if someone is at the keyboard.
    entry: Option<String>,
    cut: Option<Cut>,
    silence: Silence,
}

/// How long the entry has run without showing anything.
enum Silence {
    Unmeasured,
    Since(Instant),
    Explained,
}

const MAX_SILENCE: Duration = Duration::from_secs(3);

pub fn is_dumb() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb" || name == "emacs" || name == "cons25")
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
            has_failed_a_program: false,
            mid_line: false,
            line_was_ended: false,
            entry: None,
            cut: None,
            silence: Silence::Explained,
        }
    }

    pub fn answer_entry(&mut self, entry: &str) {
        self.entry = Some(entry.to_owned());
        self.silence = Silence::Unmeasured;
    }

    /// Prints at once. A failure waits for [`Terminal::finish`].
    pub fn print(&mut self, text: &str) {
        if self.failure.is_none() {
            self.failure = self.write_text(text).and_then(|()| self.stdout.flush()).err();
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

    /// Says whether all the output was written. A reader that has gone is no failure, but a full disk is.
    pub fn finish(&mut self) -> bool {
        self.print(if self.mid_line && io::stdout().is_terminal() { "\n" } else { "" });
        if self.has_failed_a_program {
            return false;
        }
        let Some(cause) = self.failure.as_ref().filter(|cause| !is_closed_pipe(cause)) else { return true };
        let error = Diagnostic::error(ErrorKind::File, format!("cannot write the output: {cause}"));
        self.report(&error, &Sources::default());
        false
    }

    fn write_text(&mut self, text: &str) -> io::Result<()> {
        let text = self.cut.as_mut().map_or(text, |cut| cut.kept(text));
        if text.is_empty() {
            return Ok(());
        }
        if let Silence::Since(_) = self.silence {
            self.silence = Silence::Unmeasured;
        }
        self.mid_line = !text.ends_with('\n');
        let is_ended = std::mem::take(&mut self.line_was_ended);
        self.stdout.write_all(text.strip_prefix('\n').filter(|_| is_ended).unwrap_or(text).as_bytes())
    }

    /// The program that gets this result reports a failure itself.
    fn for_program(&mut self, result: io::Result<()>) -> io::Result<()> {
        self.has_failed_a_program |= result.as_ref().is_err_and(|cause| !is_closed_pipe(cause));
        result
    }
}

fn is_closed_pipe(cause: &io::Error) -> bool {
    cause.kind() == io::ErrorKind::BrokenPipe
}

impl Console for Terminal {
    fn write(&mut self, text: &str) -> io::Result<()> {
        let result = self.write_text(text);
        self.for_program(result)
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        if diagnostic.is_repeat {
            return;
        }
        let width = self.width().filter(|_| io::stderr().is_terminal());
        self.print_error(&diagnostic.render_within(sources, has_colour(&io::stderr()), width));
    }

    fn flush(&mut self) -> io::Result<()> {
        match self.silence {
            Silence::Unmeasured => self.silence = Silence::Since(Instant::now()),
            Silence::Since(start) if start.elapsed() > MAX_SILENCE => {
                self.silence = Silence::Explained;
                self.print_error("still running; Ctrl-C stops it\n");
            }
            _ => {}
        }
        let result = self.stdout.flush();
        self.for_program(result)
    }

    fn mark_value(&mut self, is_value: bool) {
        if let Some(ending) = self.cut.take().and_then(|cut| cut.ending()) {
            self.print(&ending);
        }
        self.cut = self.entry.as_deref().filter(|_| is_value).and_then(Cut::under);
    }

    fn width(&self) -> Option<usize> {
        window::size().map(|(columns, _)| columns)
    }
}
