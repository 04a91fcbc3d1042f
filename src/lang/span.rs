//! Places in the text of a program. Every token, expression and error has one.

use std::ops::Range;

/// The number of a text: a file, or one input at the prompt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(u32);

impl SourceId {
    /// This bit marks a library. It is part of the id so that testing it needs no lookup.
    const LIBRARY: u32 = 1 << 31;

    pub fn of_program(index: usize) -> SourceId {
        SourceId(index as u32)
    }

    pub fn of_library(index: usize) -> SourceId {
        SourceId(index as u32 | Self::LIBRARY)
    }

    pub fn index(self) -> usize {
        (self.0 & !Self::LIBRARY) as usize
    }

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
    /// Offsets fit 32 bits because a session refuses a text of more than 16 MiB.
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
