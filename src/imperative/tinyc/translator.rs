//! What the translation knows as it goes through a TinyC program.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::parse::Type;
use crate::imperative::emit::{self, Marks, invented};
use crate::imperative::errors::Errors;
use crate::imperative::scope::Meaning;
use crate::imperative::tokens::Identifier;
use crate::imperative::{Request, Translation};
use crate::reader::{Name, Rule, Sexp};
use crate::source::wording::quoted;
use crate::source::{Purpose, Span};

#[derive(Clone)]
pub enum Declared {
    Variable(Type),
    Function(Rc<Signature>),
}

pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
    /// Its name in RefLang, which has one set of names where TinyC has two.
    pub definition: Name,
    pub name: Span,
}

#[derive(Default)]
pub struct Translator {
    pub errors: Errors,
    pub marks: Marks,
    pub translation: Translation,
    /// No variable may hide another, so one table serves all scopes.
    pub variables: HashMap<Name, (Type, Span)>,
    pub functions: HashMap<Name, Rc<Signature>>,
    pub called: HashSet<Name>,
    /// Only then must `&x` pin its cell.
    pub may_free: bool,
    /// A function with one of these names is given another.
    pub variable_names: HashSet<Name>,
    /// `None` in the main program, which may return anything.
    pub result: Option<Type>,
    pub leaves_early: bool,
    /// The expression statements that a function may end with, and that give a pointer.
    pub pointer_endings: HashSet<Span>,
}

impl Translator {
    /// What this text declares at the top level replaces what earlier ones did.
    pub(super) fn new(request: Request, replaced: &HashSet<&Name>) -> Translator {
        let may_free = request.purpose != Purpose::Program;
        let mut translator = Translator { marks: request.marks, may_free, ..Translator::default() };
        for global in request.earlier.iter().filter(|global| !replaced.contains(&global.name.name)) {
            let name = global.name.name.clone();
            match &global.meaning {
                Meaning::TinyC(Declared::Variable(it)) => {
                    translator.variables.insert(name, (*it, global.name.span));
                }
                Meaning::TinyC(Declared::Function(it)) => {
                    translator.functions.insert(name, it.clone());
                }
                _ => {}
            }
        }
        translator
    }

    /// An earlier input's function has its name already, so a variable with that name takes another.
    pub fn variable_name(&self, variable: &Identifier) -> Sexp {
        let usual = emit::spelling(&variable.name);
        let is_taken =
            self.functions.get(&variable.name).is_some_and(|function| function.definition == usual);
        invented(variable.span, &format!("{usual}{}", if is_taken { "$" } else { "" }))
    }

    pub fn declare(&mut self, declared: Type, Identifier { name, span }: &Identifier) {
        let (_, first) = *self.variables.entry(name.clone()).or_insert((declared, *span));
        if first != *span {
            self.errors.duplicate(&format!("a variable {} is already in scope", quoted(name)), *span, first);
        }
    }

    pub fn forget(&mut self, Identifier { name, span }: &Identifier) {
        if self.variables.get(name).is_some_and(|(_, declared_at)| declared_at == span) {
            self.variables.remove(name);
        }
    }
}

impl Type {
    pub fn rule(self) -> Rule {
        if self == Type::Pointer { Rule::DeclarePointer } else { Rule::DeclareVariable }
    }
}
