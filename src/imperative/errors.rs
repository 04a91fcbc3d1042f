//! Static errors, collected so that all are reported at once.

use super::problem::{Found, Problem, ProblemKind, Repetition, Wanted};
use super::tokens::Identifier;
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::text::wording::closest;

/// Looking for a similar name goes through every name in scope, so it stops after this many errors.
const MAX_ERRORS_WITH_SUGGESTIONS: usize = 100;

#[derive(Default)]
pub struct Errors(Vec<Problem>);

impl Errors {
    pub fn add(&mut self, kind: ProblemKind, span: Span) {
        self.0.push(Problem::new(kind, span));
    }

    pub fn expected(&mut self, wanted: Wanted, found: Found, span: Span) {
        self.add(ProblemKind::Expected { wanted, found }, span);
    }

    pub fn undeclared<'a>(&mut self, used: &Identifier, in_scope: impl Iterator<Item = &'a str>) {
        let may_suggest = self.0.len() < MAX_ERRORS_WITH_SUGGESTIONS;
        let similar = if may_suggest { closest(&used.name, in_scope).map(Name::from) } else { None };
        self.add(ProblemKind::Undeclared { name: used.name.clone(), similar }, used.span);
    }

    pub fn repeated(&mut self, what: Repetition, again: &Identifier, first: Span) {
        self.add(ProblemKind::Repeated { what, name: again.name.clone(), first }, again.span);
    }

    pub fn check_argument_count(&mut self, callee: &Identifier, wanted: usize, got: usize, call: Span) {
        if wanted != got {
            self.add(ProblemKind::ArgumentCount { callee: callee.name.clone(), wanted, got }, call);
        }
    }

    /// The translation if there has been no error, or else the errors in the order of the text.
    pub fn into_result<T>(mut self, translation: T) -> Result<T, Vec<Problem>> {
        self.0.sort_by_key(|problem| problem.span);
        if self.0.is_empty() { Ok(translation) } else { Err(self.0) }
    }
}
