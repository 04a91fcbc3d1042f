//! A console whose text, reports and files go to the page.

use std::io;
use std::path::Path;

use serde_json::{Value as Json, json};

use super::places::Places;
use crate::session::Console;
use crate::text::{Diagnostic, Label, Sources};

/// Of one input's output. A page that was given more would stop answering, Stop included.
const MAX_SHOWN: usize = 1 << 20;
const CUT: &str = "\n… the rest of this output is not shown\n";

/// Hands a message to the page, which ignores an empty one.
pub type Sender = fn(&str);

pub struct Page {
    send: Sender,
    waiting: String,
    shown: usize,
}

impl Page {
    pub fn new(send: Sender) -> Page {
        Page { send, waiting: String::new(), shown: 0 }
    }

    pub fn start_answer(&mut self) {
        self.shown = 0;
    }

    /// It follows the text that has been written.
    pub fn send(&mut self, message: Json) {
        self.flush().ok();
        (self.send)(&message.to_string());
    }
}

impl Console for Page {
    fn write(&mut self, text: &str) -> io::Result<()> {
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
        let text = diagnostic.render(sources, false);
        let marks = marks(diagnostic, sources);
        self.send(
            json!({ "kind": "report", "text": text, "isError": diagnostic.is_error(), "marks": marks }),
        );
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.waiting.is_empty() {
            (self.send)(&json!({ "kind": "output", "text": std::mem::take(&mut self.waiting) }).to_string());
        } else {
            // WebKit can end a worker only while JavaScript runs, so a silent loop must call the page too.
            (self.send)("");
        }
        Ok(())
    }

    fn take_file(&mut self, path: &Path, contents: &str) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.send(json!({ "kind": "file", "name": name, "text": contents }));
        true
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
        json!({ "file": source.name, "from": from, "to": to, "severity": severity, "message": message })
    };
    diagnostic.labels.iter().map(mark).collect()
}
