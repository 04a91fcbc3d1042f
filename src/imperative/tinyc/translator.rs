//! What the translation knows as it goes through a TinyC program.

use std::collections::{HashMap, HashSet};

use super::parse::{Function, Type};
use crate::imperative::emit::{self, invented};
use crate::imperative::errors::Errors;
use crate::imperative::tokens::Identifier;
use crate::reader::{Name, Sexp};
use crate::source::Span;

#[derive(Default)]
pub struct Translator<'p> {
    pub errors: Errors,
    /// No variable may hide another, so one table serves all scopes.
    pub variables: HashMap<Name, (Type, Span)>,
    pub functions: HashMap<Name, &'p Function>,
    /// Only then must `&x` pin its cell.
    pub program_frees: bool,
    /// RefLang has one set of names where TinyC has two.
    pub function_names_taken: HashSet<Name>,
    /// `None` in the main program, which may return anything.
    pub result: Option<Type>,
    pub leaves_early: bool,
}

impl Translator<'_> {
    pub fn function_name(&self, function: &Identifier) -> Sexp {
        match self.function_names_taken.contains(&function.name) {
            true => invented(function.span, &format!("{}-function", function.name)),
            false => emit::name(function),
        }
    }
}
