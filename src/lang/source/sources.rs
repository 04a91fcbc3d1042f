//! Every text that a session has read, and spans into them.

use std::any::Any;
use std::cell::OnceCell;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use super::decode::Encoding;

/// Names one text in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(u32);

impl SourceId {
    /// This bit marks a library. It is part of the id so that testing it needs no lookup.
    const LIBRARY: u32 = 1 << 31;

    /// Whether this is RefLang code that is built into the interpreter, such as the prelude.
    pub fn is_library(self) -> bool {
        self.0 & Self::LIBRARY != 0
    }
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Offsets fit 32 bits because no source is longer than [`super::MAX_SOURCE_BYTES`].
    pub fn new(source: SourceId, range: Range<usize>) -> Span {
        Span { source, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.start), ..self }
    }

    /// The last byte, which for a form is its closing bracket.
    pub fn closing(self) -> Span {
        Span { start: self.end.saturating_sub(1).max(self.start), ..self }
    }

    pub fn in_library(self) -> bool {
        self.source.is_library()
    }

    /// An error inside the prelude must point at the user's call, even if that was a tail call.
    #[inline]
    pub fn or_if_in_library(self, users: Span) -> Span {
        if self.in_library() { users } else { self }
    }
}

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

/// Names one table of global definitions. Most sessions have only the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GlobalScope(pub usize);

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

/// Sources are never removed: a cell may be asked about long after the line that made it.
#[derive(Default)]
pub struct Sources {
    entries: Vec<Entry>,
}

struct Entry {
    source: Source,
    is_library: bool,
    line_starts: OnceCell<Vec<u32>>,
}

impl Sources {
    pub fn add(&mut self, source: Source) -> SourceId {
        self.entries.push(Entry { source, is_library: false, line_starts: OnceCell::new() });
        SourceId(self.entries.len() as u32 - 1)
    }

    pub fn add_library(&mut self, name: &str, text: &str) -> SourceId {
        let SourceId(index) = self.add(Source::new(name, text));
        self.entries[index as usize].is_library = true;
        SourceId(index | SourceId::LIBRARY)
    }

    fn entry(&self, id: SourceId) -> &Entry {
        &self.entries[(id.0 & !SourceId::LIBRARY) as usize]
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.entry(id).source
    }

    /// The program's own sources, the latest first.
    pub fn latest(&self) -> impl Iterator<Item = (SourceId, &Source)> {
        self.entries
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, entry)| !entry.is_library)
            .map(|(index, entry)| (SourceId(index as u32), &entry.source))
    }

    pub fn is_translated(&self, span: Span) -> bool {
        self.get(span.source).translation.is_some()
    }

    pub fn set_translation(&mut self, id: SourceId, translation: Rc<dyn Any>) {
        self.entries[(id.0 & !SourceId::LIBRARY) as usize].source.translation = Some(translation);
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
