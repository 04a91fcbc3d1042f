//! Every text that a session has read, and where a span is in it.

use std::any::Any;
use std::cell::OnceCell;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use elsa::FrozenVec;

use super::decode::Encoding;
use crate::lang::runtime::GlobalScope;
use crate::lang::{SourceId, Span};

/// A text and where it came from.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Rc<str>,
    /// The number of the first line, for a text that was cut from a longer one.
    pub first_line: usize,
    /// The file that holds the text. Paths in the text are tried beside it.
    pub path: Option<PathBuf>,
    pub encoding: Encoding,
    /// Where its definitions go, and where its global names are looked up.
    pub scope: GlobalScope,
    pub recovery: Recovery,
    /// If it was translated to RefLang: whatever the translator wants to remember about it.
    pub translation: Option<Rc<dyn Any>>,
    pub purpose: Purpose,
    /// The comments that were typed just before it.
    pub preamble: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It stands alone.
    Program,
    /// It is loaded so that inputs can use what it declares.
    Preload,
    /// It is typed at the prompt.
    Input,
}

/// Where the reader goes on after a bracket that is not closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// At the next bracket in the first column.
    NextForm,
    /// At the next line that starts a definition, even if a later bracket would close the open one.
    NextDefinition,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Source {
        Source {
            name: name.into(),
            text: super::decode::with_plain_line_ends(text).into(),
            first_line: 1,
            path: None,
            encoding: Encoding::Utf8,
            scope: GlobalScope::default(),
            recovery: Recovery::NextForm,
            translation: None,
            purpose: Purpose::Program,
            preamble: String::new(),
        }
    }
}

/// A source is never removed, because a cell may be asked about long after the line that made it. So one can be added
/// while others are being looked at, as `require` does in the middle of a run.
#[derive(Default)]
pub struct Sources {
    entries: FrozenVec<Box<Entry>>,
}

struct Entry {
    id: SourceId,
    source: Source,
    line_starts: OnceCell<Vec<u32>>,
}

impl Sources {
    pub fn add(&self, source: Source) -> SourceId {
        self.add_as(SourceId::of_program(self.entries.len()), source)
    }

    pub fn add_library(&self, source: Source) -> SourceId {
        self.add_as(SourceId::of_library(self.entries.len()), source)
    }

    fn add_as(&self, id: SourceId, source: Source) -> SourceId {
        self.entries.push(Box::new(Entry { id, source, line_starts: OnceCell::new() }));
        id
    }

    fn entry(&self, id: SourceId) -> &Entry {
        &self.entries[id.index()]
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.entry(id).source
    }

    /// The program's own sources, the latest first.
    pub fn latest(&self) -> impl Iterator<Item = (SourceId, &Source)> {
        let entries = (0..self.entries.len()).rev().map(|index| &self.entries[index]);
        entries.filter(|entry| !entry.id.is_library()).map(|entry| (entry.id, &entry.source))
    }

    pub fn is_translated(&self, span: Span) -> bool {
        self.get(span.source).translation.is_some()
    }

    /// The span's bytes, widened to whole characters.
    pub fn range(&self, span: Span) -> Range<usize> {
        let text = &self.get(span.source).text;
        text.floor_char_boundary(span.start as usize)..text.ceil_char_boundary(span.end as usize)
    }

    pub fn text(&self, span: Span) -> &str {
        &self.get(span.source).text[self.range(span)]
    }

    /// The number and the bytes (without the line end) of the line where `span` starts.
    pub fn line(&self, span: Span) -> (usize, Range<usize>) {
        let Entry { source, line_starts, .. } = self.entry(span.source);
        let starts = line_starts.get_or_init(|| {
            let later = source.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        });
        let index = starts.partition_point(|&start| start <= span.start) - 1;
        let end = starts.get(index + 1).map_or(source.text.len(), |&next| next as usize - 1);
        (source.first_line + index, starts[index] as usize..end)
    }

    /// The line and the column in characters, both counted from 1.
    pub fn line_and_column(&self, span: Span) -> (usize, usize) {
        let (number, line) = self.line(span);
        let before = &self.get(span.source).text[line.start..self.range(span).start];
        (number, before.chars().count() + 1)
    }

    /// `name:line:column`
    pub fn place(&self, span: Span) -> String {
        let (line, column) = self.line_and_column(span);
        format!("{}:{line}:{column}", self.get(span.source).name)
    }

    /// The span's text on one line, cut short to about `width` characters.
    pub fn excerpt(&self, span: Span, width: usize) -> String {
        let text = self.text(span);
        let head = &text[..text.floor_char_boundary(width * 16)];
        let mut joined = head.split_whitespace().collect::<Vec<_>>().join(" ");
        if head.len() < text.len() {
            joined.push('…');
        }
        super::wording::shortened(&joined, width)
    }
}
