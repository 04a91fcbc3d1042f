//! A console that keeps what it is given.

use std::io;

use crate::eval::Console;
use crate::source::{Diagnostic, ErrorKind, Sources};

#[derive(Clone, Debug, PartialEq)]
pub enum Printed {
    Text(String),
    Error { kind: ErrorKind, headline: String, place: Option<String> },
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
