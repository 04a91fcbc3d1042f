//! A console that keeps what it is given.

use std::io;

use crate::session::Console;
use crate::text::typography::is_space;
use crate::text::{Diagnostic, ErrorKind, Sources};

#[derive(Clone, Debug, PartialEq)]
pub enum Printed {
    Text(String),
    /// A top-level value.
    Value(String),
    /// The whole `report` is kept only if the capture asks for it.
    Error {
        kind: ErrorKind,
        headline: String,
        place: Option<String>,
        report: String,
    },
    /// One of the interpreter's own. It is no part of the answer, and stands after the rest.
    Warning,
}

impl Printed {
    pub fn is_error(&self) -> bool {
        matches!(self, Printed::Error { .. })
    }

    pub fn truncate(&mut self, bytes: usize) {
        if let Printed::Text(text) | Printed::Value(text) = self {
            *text = text[..text.floor_char_boundary(bytes)].to_owned();
        }
    }

    /// The lines that a transcript compares: none is blank, or has spaces at its end.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        let text = match self {
            Printed::Text(text) | Printed::Value(text) | Printed::Error { headline: text, .. } => text,
            Printed::Warning => "",
        };
        text.split(['\n', '\r']).map(|line| line.trim_end_matches(is_space)).filter(|line| !line.is_empty())
    }
}

pub struct Capture {
    printed: Vec<Printed>,
    bytes: usize,
    limit: usize,
    is_in_value: bool,
    warnings: usize,
    /// How many errors to keep whole, between two takings.
    pub whole_reports: usize,
}

impl Capture {
    /// A program that prints more than `limit` bytes before they are taken is stopped.
    pub fn new(limit: usize) -> Capture {
        Capture { printed: Vec::new(), bytes: 0, limit, is_in_value: false, warnings: 0, whole_reports: 0 }
    }

    pub fn printed(&self) -> &[Printed] {
        &self.printed
    }

    pub fn has_error(&self) -> bool {
        self.printed.iter().any(Printed::is_error)
    }

    pub fn take(&mut self) -> Vec<Printed> {
        self.bytes = 0;
        self.printed.extend(vec![Printed::Warning; std::mem::take(&mut self.warnings)]);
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
            Some(Printed::Value(earlier)) if self.is_in_value => earlier.push_str(text),
            _ if self.is_in_value => self.printed.push(Printed::Value(text.to_owned())),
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
            let report =
                if self.shows_whole_reports() { diagnostic.render(sources, false) } else { String::new() };
            self.printed.push(Printed::Error { kind, headline: diagnostic.headline(), place, report });
        } else {
            self.warnings += 1;
        }
    }

    fn shows_whole_reports(&self) -> bool {
        self.printed.len() < self.whole_reports
    }

    fn mark_value(&mut self, is_value: bool) {
        self.is_in_value = is_value;
    }
}
