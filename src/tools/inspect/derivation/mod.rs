//! The big-step derivation of an evaluation.

mod build;
mod edition;
mod figure;
mod heaps;
mod latex;
mod lecture;
mod text;
mod typeset;

pub use build::Deriver;
use edition::Edition;
pub use latex::Latex;
pub use lecture::{PhraseRecorder, statics};

use crate::text::Diagnostic;
use crate::text::wording::shortened;

/// How a derivation is written.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// `None` is plain text.
    pub latex: Option<Latex>,
    /// Whether long code is given whole.
    pub is_full: bool,
    /// Whether the premises that have no premises of their own are left out. Side conditions stay.
    pub omits_axioms: bool,
}

impl Style {
    /// Even whole code has a limit, since each premise repeats a part of it.
    pub fn code_width(self) -> usize {
        if self.is_full { 10_000 } else { 60 }
    }

    pub fn write(self, derivation: &Derivation) -> String {
        let mut derivation = derivation.in_edition(Edition::Current);
        if self.omits_axioms {
            derivation.remove_premises(Line::is_axiom);
        }
        self.latex.map_or_else(|| derivation.text(), |latex| derivation.latex(latex))
    }
}

/// One tree for each top-level form. The lines are kept in one list, because a loop makes a tree too deep to recurse
/// on.
#[derive(Clone, Default)]
pub struct Derivation {
    /// Each conclusion comes before its premises.
    lines: Vec<Line>,
    roots: Vec<usize>,
    /// What each environment and each heap is.
    key: Vec<Formula>,
    /// Says why the derivation is cut short.
    notice: Option<String>,
}

#[derive(Clone)]
struct Line {
    /// `None` for a side condition.
    rule: Option<&'static str>,
    formula: Formula,
    /// The indexes of the premises' lines, in the order of evaluation.
    premises: Vec<usize>,
}

impl Line {
    fn is_axiom(&self) -> bool {
        self.rule.is_some() && self.premises.is_empty()
    }
}

/// A formula is kept in pieces, so that users' text can be escaped and the rest typeset.
type Formula = Vec<Piece>;

#[derive(Clone)]
enum Piece {
    /// Signs, such as ` ∉ `.
    Math(&'static str),
    Words(&'static str),
    Code(String),
    /// A heap, a store or an environment, by the letter and number that the key explains.
    Named(&'static str, usize),
    /// Pieces that earlier releases wrote differently.
    Revised {
        current: Formula,
        earlier: Formula,
    },
}

impl Derivation {
    /// The text as earlier releases wrote it, which saved sessions hold.
    pub fn earlier_text(&self) -> String {
        self.in_edition(Edition::Earlier).text()
    }

    fn remove_premises(&mut self, is_unwanted: impl Fn(&Line) -> bool) {
        let unwanted: Vec<bool> = self.lines.iter().map(is_unwanted).collect();
        for line in &mut self.lines {
            line.premises.retain(|&premise| !unwanted[premise]);
        }
    }

    /// Gives the new line's index.
    fn add(&mut self, conclusion: Option<usize>, rule: Option<&'static str>, formula: Formula) -> usize {
        let index = self.lines.len();
        conclusion.map_or(&mut self.roots, |parent| &mut self.lines[parent].premises).push(index);
        self.lines.push(Line { rule, formula, premises: Vec::new() });
        index
    }
}

/// The error's words, for a side condition that has no formula.
fn reason(error: &Diagnostic) -> Piece {
    Piece::Code(shortened(&error.bare_headline(), 100))
}
