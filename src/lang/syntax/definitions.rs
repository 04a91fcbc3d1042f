//! The global names of a program. They win over keywords, so the parser must know them.

use std::collections::HashSet;

use super::Form;
use crate::lang::reader::{Name, Sexp};

pub struct Definitions<'a> {
    /// Says whether an earlier text has defined a name.
    earlier: &'a dyn Fn(&str) -> bool,
    /// Defined by the forms of this text that have been parsed.
    above: HashSet<Name>,
    /// Defined anywhere in this text.
    anywhere: HashSet<Name>,
}

impl<'a> Definitions<'a> {
    pub fn new<'s>(
        text: impl Iterator<Item = &'s Sexp>,
        earlier: &'a dyn Fn(&str) -> bool,
    ) -> Definitions<'a> {
        Definitions {
            earlier,
            above: HashSet::new(),
            anywhere: text.filter_map(defined_name).cloned().collect(),
        }
    }

    /// Call this after each form has been parsed.
    pub fn add(&mut self, form: &Form) {
        if let Form::Define { name, .. } = form {
            self.above.insert(name.clone());
        }
    }

    /// Whether the name is defined for code that runs at once.
    pub fn has_now(&self, name: &str) -> bool {
        self.above.contains(name) || (self.earlier)(name)
    }

    /// Whether the name is defined for the body of a function, which runs later.
    pub fn has_later(&self, name: &str) -> bool {
        self.anywhere.contains(name) || (self.earlier)(name)
    }
}

/// The name in `(define name …)` or `(define (name …) …)`.
pub fn defined_name(sexp: &Sexp) -> Option<&Name> {
    let target = sexp.items().filter(|_| sexp.head() == Some("define"))?.get(1)?;
    target.items().and_then(<[Sexp]>::first).unwrap_or(target).name()
}
