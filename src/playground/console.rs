//! A console whose text, reports and files go to the page.

use std::io;
use std::path::Path;

use serde_json::{Value as Json, json};

use super::places::Places;
use crate::lang::machine::Interrupt;
use crate::session::Console;
use crate::text::{Diagnostic, FooterKind, Label, Sources};
use crate::tools::inspect::STEP_PAGE;

/// Of one input's output. A page that was given more would stop answering, Stop included.
const MAX_SHOWN: usize = 1 << 20;
const CUT: &str = "\n… the rest of this output is not shown\n";
/// The machine checks its limits many thousands of times in a second, and the page is told of only some.
const CHECKS_PER_MESSAGE: u64 = 256;
const NO_COMMAND_LINE: &str = "that command is for the installed reflang. In this page, a transcript runs if you paste it at the prompt";

/// Hands a message to the page, which ignores an empty one.
pub type Sender = fn(&str);

pub struct Page {
    send: Sender,
    waiting: String,
    shown: usize,
    /// How often the machine has checked its limits in this answer. That is the same in every run of a program.
    checks: u64,
    stop: Option<(u64, Interrupt)>,
    /// The line that follows a file says that it was written. The page says what really became of it.
    has_just_taken_file: bool,
}

impl Page {
    pub fn new(send: Sender) -> Page {
        Page { send, waiting: String::new(), shown: 0, checks: 0, stop: None, has_just_taken_file: false }
    }

    pub fn start_answer(&mut self) {
        self.shown = 0;
        self.checks = 0;
    }

    /// Raises the interrupt when the machine has checked its limits so many times.
    pub fn stop_after(&mut self, checks: u64, interrupt: Interrupt) {
        self.stop = Some((checks, interrupt));
    }

    /// It follows the text that has been written.
    pub fn send(&mut self, message: Json) {
        self.send_output();
        (self.send)(&message.to_string());
    }

    pub fn send_output(&mut self) {
        if !self.waiting.is_empty() {
            (self.send)(&json!({ "kind": "output", "text": std::mem::take(&mut self.waiting) }).to_string());
        }
    }
}

impl Console for Page {
    fn write(&mut self, text: &str) -> io::Result<()> {
        // A line end may come first, to finish what the program has printed.
        if text != "\n" && std::mem::take(&mut self.has_just_taken_file) {
            return Ok(());
        }
        if let Some(room) = MAX_SHOWN.checked_sub(self.shown) {
            self.waiting += &text[..text.floor_char_boundary(room)];
            self.waiting += if text.len() > room { CUT } else { "" };
            self.shown += text.len();
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        if diagnostic.is_repeat {
            return;
        }
        let diagnostic = &for_the_page(diagnostic);
        let text = diagnostic.render(sources, false);
        let marks = marks(diagnostic, sources);
        self.send(
            json!({ "kind": "report", "text": text, "isError": diagnostic.is_error(), "marks": marks }),
        );
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_output();
        self.checks += 1;
        if let Some((_, interrupt)) = self.stop.as_ref().filter(|(checks, _)| self.checks >= *checks) {
            interrupt.raise();
        }
        if self.checks.is_multiple_of(CHECKS_PER_MESSAGE) || self.checks.is_power_of_two() {
            self.send(json!({ "kind": "progress", "checks": self.checks }));
        } else {
            // WebKit can end a worker only while JavaScript runs, so a silent loop must call the page too.
            (self.send)("");
        }
        Ok(())
    }

    fn take_file(&mut self, path: &Path, contents: &str) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.send(json!({ "kind": "file", "name": name, "text": contents, "isStepper": name == STEP_PAGE }));
        self.has_just_taken_file = true;
        true
    }
}

/// Help that names a command of the terminal gets a note, since the page has none.
pub fn for_the_page(diagnostic: &Diagnostic) -> Diagnostic {
    let mut help = diagnostic.footers.iter().filter(|footer| footer.kind == FooterKind::Help);
    if help.any(|footer| footer.text.contains("`reflang test")) {
        diagnostic.clone().note(NO_COMMAND_LINE)
    } else {
        diagnostic.clone()
    }
}

/// Where an editor should mark it, and with what words.
pub fn marks(diagnostic: &Diagnostic, sources: &Sources) -> Vec<Json> {
    let notes = diagnostic.footers.iter().map(|it| format!("\n{}: {}", it.kind.heading(), it.text));
    let whole = diagnostic.headline() + &notes.collect::<String>();
    let severity = if diagnostic.is_error() { "error" } else { "warning" };
    let mark = |label: &Label| {
        let source = sources.get(label.span.source);
        let range = sources.range(label.span);
        let (severity, message) = if label.primary { (severity, &whole) } else { ("info", &label.text) };
        let mut places = Places::of(&source.text);
        let from = places.at(range.start);
        let to = places.at(range.end);
        json!({
            "file": source.name, "line": sources.line(label.span).0, "from": from, "to": to,
            "severity": severity, "message": message,
        })
    };
    diagnostic.labels.iter().map(mark).collect()
}
