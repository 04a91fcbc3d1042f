//! The big-step derivation of an evaluation.

mod build;
mod heaps;
mod latex;
mod text;

pub use build::Deriver;

/// A forest with one tree for each top-level form. It is kept flat, because a loop makes it very deep.
#[derive(Default)]
pub struct Derivation {
    /// Each conclusion comes before its premises.
    lines: Vec<Line>,
    roots: Vec<usize>,
    /// What each environment and each heap is.
    key: Vec<Formula>,
    /// Says why the derivation is cut short.
    notice: Option<String>,
}

struct Line {
    /// `None` for a side condition.
    rule: Option<&'static str>,
    formula: Formula,
    /// In the order of evaluation.
    premises: Vec<usize>,
}

/// Kept in pieces, so that users' text can be escaped and the rest typeset.
type Formula = Vec<Piece>;

#[derive(Clone)]
enum Piece {
    /// Signs, such as ` ∉ `.
    Math(&'static str),
    Words(&'static str),
    Code(String),
    Heap(usize),
    Environment(usize),
}
