//! What the translation knows as it goes through a TinyC program.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::entity::{Entity, Signature};
use super::parse::Type;
use crate::imperative::emit::{self, PhraseMarker, invented};
use crate::imperative::errors::Errors;
use crate::imperative::problem::Repetition;
use crate::imperative::scope::Meaning;
use crate::imperative::tokens::Identifier;
use crate::imperative::{PhraseKind, Request, Translation, types};
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp};
use crate::text::Purpose;

#[derive(Default)]
pub struct Translator {
    pub errors: Errors,
    pub marks: PhraseMarker,
    pub translation: Translation,
    /// No variable may hide another, so one table serves all scopes.
    pub variables: HashMap<Name, (Type, Span)>,
    pub functions: HashMap<Name, Rc<Signature>>,
    pub called: HashSet<Name>,
    /// Whether the program may call `free`. If it cannot, `&x` need not pin its cell.
    pub may_free: bool,
    /// The names of all variables. A function with one of these names is renamed, since RefLang has only one set of
    /// names.
    pub variable_names: HashSet<Name>,
    /// The result type of the current function. `None` in the main program, which may return anything.
    pub result: Option<Type>,
    pub leaves_early: bool,
    /// The expression statements that a function may end with, and that give a pointer.
    pub pointer_endings: HashSet<Span>,
}

/// Where a global is declared.
#[derive(PartialEq)]
pub enum Placement {
    BeforeStatements,
    AmongStatements,
}

impl Translator {
    /// A translator that knows the earlier inputs' names, except those that this text has `replaced`.
    pub(super) fn new(request: Request, replaced: &HashSet<&Name>) -> Translator {
        let may_free = request.purpose != Purpose::Program;
        let mut translator = Translator { marks: request.marks, may_free, ..Translator::default() };
        for global in request.earlier.iter().filter(|global| !replaced.contains(&global.name.name)) {
            let name = global.name.name.clone();
            match &global.meaning {
                Meaning::TinyC(Entity::Variable(it)) => {
                    translator.variables.insert(name, (*it, global.name.span));
                }
                Meaning::TinyC(Entity::Function(it)) => {
                    translator.functions.insert(name, it.clone());
                }
                _ => {}
            }
        }
        translator
    }

    /// The variable's name in RefLang. It gets a `$` if a function from an earlier input already has that name.
    pub fn variable_name(&self, variable: &Identifier) -> Sexp {
        invented(variable.span, &self.variable_spelling(variable))
    }

    fn variable_spelling(&self, variable: &Identifier) -> Name {
        let usual = emit::spelling(&variable.name);
        let is_taken =
            self.functions.get(&variable.name).is_some_and(|function| function.definition == usual);
        if is_taken { format!("{usual}$").into() } else { usual }
    }

    pub fn declare(&mut self, declared: Type, variable: &Identifier) {
        let source_type = if declared == Type::Pointer { types::POINTER } else { types::INT };
        let spelling = self.variable_spelling(variable);
        self.translation.facts.declaration(
            spelling.clone(),
            variable,
            Meaning::TinyC(Entity::Variable(declared)),
        );
        self.translation.facts.variable(spelling, variable, source_type);
        let Identifier { name, span } = variable;
        let (_, first) = *self.variables.entry(name.clone()).or_insert((declared, *span));
        if first != *span {
            self.errors.repeated(Repetition::Variable, variable, first);
        }
    }

    pub fn forget(&mut self, Identifier { name, span }: &Identifier) {
        if self.variables.get(name).is_some_and(|(_, declared_at)| declared_at == span) {
            self.variables.remove(name);
        }
    }
}

impl Type {
    pub fn kind(self) -> PhraseKind {
        if self == Type::Pointer { PhraseKind::DeclarePointer } else { PhraseKind::DeclareVariable }
    }
}
