//! A console that keeps what it is given.

use std::io;

use crate::machine::Console;
use crate::reader::typography::is_blank;
use crate::source::{Diagnostic, ErrorKind, Sources};

#[derive(Clone, Debug, PartialEq)]
pub enum Printed {
    Text(String),
    Error { kind: ErrorKind, headline: String, place: Option<String> },
}

impl Printed {
    pub fn truncate(&mut self, bytes: usize) {
        if let Printed::Text(text) = self {
            *text = text[..text.floor_char_boundary(bytes)].to_owned();
        }
    }

    /// The lines that a transcript compares: none is blank, or has blanks at its end.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let (Printed::Text(text) | Printed::Error { headline: text, .. }) = self;
        text.split(['\n', '\r']).map(|line| line.trim_end_matches(is_blank)).filter(|line| !line.is_empty())
    }
}

pub struct Capture {
    printed: Vec<Printed>,
    bytes: usize,
    limit: usize,
}

impl Capture {
    /// A program that prints more than `limit` bytes before they are taken is stopped.
    pub fn new(limit: usize) -> Capture {
        Capture { printed: Vec::new(), bytes: 0, limit }
    }

    pub fn take(&mut self) -> Vec<Printed> {
        self.bytes = 0;
        std::mem::take(&mut self.printed)
    }
}

impl Console for Capture {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.bytes = self.bytes.saturating_add(text.len());
        if self.bytes > self.limit {
            return Err(io::Error::other(format!("it is longer than the limit of {} MiB", self.limit >> 20)));
        }
        match self.printed.last_mut() {
            Some(Printed::Text(earlier)) => earlier.push_str(text),
            _ => self.printed.push(Printed::Text(text.to_owned())),
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        if let Some(kind) = diagnostic.kind {
            let place = diagnostic
                .span()
                .map(|span| format!("{}:{}", sources.get(span.source).name, sources.line(span).0));
            self.printed.push(Printed::Error { kind, headline: diagnostic.headline.clone(), place });
        }
    }
}
