//! Static errors, collected so that all are reported at once.

use super::tokens::Identifier;
use crate::lang::Span;
use crate::text::wording::{closest, counted, quoted};
use crate::text::{Diagnostic, ErrorKind};

#[derive(Default)]
pub struct Errors(Vec<Diagnostic>);

impl Errors {
    pub fn push(&mut self, error: Diagnostic) {
        self.0.push(error);
    }

    pub fn add(&mut self, message: impl AsRef<str>, span: Span) {
        self.push(Diagnostic::syntax(message, span));
    }

    pub fn undeclared<'a>(&mut self, used: &Identifier, in_scope: impl Iterator<Item = &'a str>) {
        // Each search is through every name in scope.
        let guess = (self.0.len() < 100).then(|| closest(&used.name, in_scope)).flatten();
        let error = Diagnostic::syntax(format!("{} is not declared", quoted(&used.name)), used.span);
        self.push(error.help_if(guess.map(|guess| format!("did you mean `{guess}`?"))));
    }

    pub fn misused(&mut self, used: &Identifier, noun: &str, expected: &str) {
        self.add(format!("expected {expected}, found the {noun} {}", quoted(&used.name)), used.span);
    }

    pub fn duplicate(&mut self, what: &str, again: Span, first: Span) {
        self.push(
            Diagnostic::error(ErrorKind::Syntax, what).at(again, "again here").also(first, "first here"),
        );
    }

    pub fn check_argument_count(&mut self, callee: &Identifier, expected: usize, got: usize, call: Span) {
        if expected != got {
            self.add(
                format!("{} expects {}, got {got}", quoted(&callee.name), counted(expected, "argument")),
                call,
            );
        }
    }

    pub fn or<T>(mut self, translation: T) -> Result<T, Vec<Diagnostic>> {
        self.0.sort_by_key(Diagnostic::span);
        if self.0.is_empty() { Ok(translation) } else { Err(self.0) }
    }
}
