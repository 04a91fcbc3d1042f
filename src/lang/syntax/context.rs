//! What parsing needs to know about the session.

use std::cell::{Cell, RefCell};

use crate::lang::reader::Sexp;
use crate::lang::source::Diagnostic;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// Whether the user has defined this name.
    pub is_defined: &'a dyn Fn(&str) -> bool,
    /// Whether this name is a form, a built-in or in the prelude.
    pub is_provided: &'a dyn Fn(&str) -> bool,
    /// Whether this name has its standard meaning straight after a bracket, although it is defined.
    pub is_standard_in_calls: &'a dyn Fn(&str) -> bool,
    /// Gives warnings about the top-level forms, in order. They do not stop the program.
    pub warnings: &'a dyn Fn(&[&Sexp]) -> Vec<Diagnostic>,
    pub strict: bool,
    /// The text is a whole program, not one input among many.
    pub is_file: bool,
    /// Set if the text can `require` a file in the middle of a call.
    pub requires_later: &'a Cell<bool>,
    /// If this is given, the error of a malformed expression goes here, and the rest of its form is still parsed.
    /// Such a form is not fit to run.
    pub inner_errors: Option<&'a RefCell<Vec<Diagnostic>>>,
}

impl<'a> Context<'a> {
    /// For a text that belongs to no session.
    pub fn empty(requires_later: &'a Cell<bool>) -> Context<'a> {
        Context {
            is_defined: &|_| false,
            is_provided: &|_| false,
            is_standard_in_calls: &|_| false,
            warnings: &|_| Vec::new(),
            strict: false,
            is_file: false,
            requires_later,
            inner_errors: None,
        }
    }
}
