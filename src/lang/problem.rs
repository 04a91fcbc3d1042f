//! What is found wrong with a text before it runs.

use super::Span;

/// The reader, the parser and the session each have an enum of the kinds that they find. A problem has no words:
/// `session::report` gives it those.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Problem<Kind> {
    pub kind: Kind,
    pub span: Span,
}

impl<Kind> Problem<Kind> {
    pub fn new(kind: Kind, span: Span) -> Problem<Kind> {
        Problem { kind, span }
    }
}
