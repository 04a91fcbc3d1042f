//! A hint: what to say, where to point, and how it would change the program.

use std::ops::Range;

use crate::lang::Span;
use crate::text::{Diagnostic, FooterKind};

pub struct Hint {
    pub words: String,
    pub labels: Vec<(Span, String)>,
    /// In the order of the text. Advice that proposes no particular change has none.
    pub edits: Vec<Edit>,
}

/// New text for some bytes of an outline.
#[derive(Clone)]
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

impl Hint {
    pub fn new(words: impl Into<String>) -> Hint {
        Hint { words: words.into(), labels: Vec::new(), edits: Vec::new() }
    }

    /// The words, and after them the code if there is any.
    pub fn showing(words: &str, code: Option<String>) -> Hint {
        Hint::new(code.map_or(words.to_owned(), |code| format!("{words}: `{code}`")))
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Hint {
        self.labels.push((span, text.into()));
        self
    }

    pub fn edits(self, edits: impl Into<Vec<Edit>>) -> Hint {
        Hint { edits: edits.into(), ..self }
    }

    /// The hint replaces the report's general help. A form's shape still helps beside a hint that points at a bracket.
    pub fn added_to(self, mut report: Diagnostic) -> Diagnostic {
        let keeps_shape = !self.labels.is_empty();
        report
            .footers
            .retain(|it| it.kind == FooterKind::Note || it.kind == FooterKind::Shape && keeps_shape);
        for (span, text) in self.labels {
            report = report.also(span, text);
        }
        report.help(self.words)
    }
}

impl Edit {
    pub fn new(range: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Edit {
        Edit::new(at..at, text)
    }
}

/// That `part` of the text, after the edits. `None` if one of them is outside it.
pub fn edited(text: &str, part: Range<usize>, edits: &[Edit]) -> Option<String> {
    let mut result = String::new();
    let mut copied = part.start;
    for edit in edits {
        result += text.get(copied..edit.range.start)?;
        result += &edit.text;
        copied = edit.range.end;
    }
    Some(result + text.get(copied..part.end)?)
}
