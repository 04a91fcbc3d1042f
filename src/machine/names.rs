//! What a name that is not local stands for: the program's own definition, or else the standard one.

use super::{Fallible, Fault, Machine};
use crate::reader::Name;
use crate::runtime::{BuiltinValue, Release, Value};
use crate::source::{SourceId, Span};
use crate::syntax::{Context, Exp, Expr, Home, Standard, Variable, is_textbook_name};

pub enum Meaning {
    Slot(usize),
    Standard(Standard),
}

impl Machine {
    /// Calls `parse` with what it needs to know about the names that are defined so far.
    pub fn with_context<T>(&self, source: SourceId, is_file: bool, parse: impl FnOnce(Context) -> T) -> T {
        parse(Context {
            is_defined: &|name| self.globals.is_own(name) || self.marking_hides(name, source),
            is_provided: &|name| self.globals.provides(name),
            is_called_as_standard: &|name| self.check_calls_standard(name, source),
            strict: self.options.strict,
            is_file,
            requires_later: &self.globals.may_change_midway,
        })
    }

    /// A program's own names win over the prelude, the built-ins and the forms, and strict mode withholds most.
    pub fn hides(&self, name: &str, place: Span) -> bool {
        self.globals.is_taken_over(name)
            || (self.options.strict && !is_textbook_name(name))
            || self.marking_hides(name, place.source)
    }

    /// Takes `expr` apart for the rule that applies to it, as the names stand now.
    pub fn exp<'e>(&self, expr: &'e Expr) -> Exp<'e> {
        expr.exp(&|name| self.hides(name, expr.span))
    }

    pub fn meaning(&mut self, variable: &Variable, place: Span) -> Meaning {
        let Variable { name, home, .. } = variable;
        match variable.standard(&|name| self.hides(name, place)) {
            Some(standard) => Meaning::Standard(standard),
            None if *home == Home::Standard
                || (self.globals.is_standard(name) && !self.hides(name, place)) =>
            {
                Meaning::Slot(self.globals.standard_slot(name))
            }
            None if let Some(slot) = self.checks_slot(name, place.source) => Meaning::Slot(slot),
            // No program can define the empty name.
            None if self.is_the_teachers_alone(name, place.source) => {
                Meaning::Slot(self.globals.own_slot(&"".into()))
            }
            None => Meaning::Slot(self.globals.own_slot(name)),
        }
    }

    /// The value of a name that is not local, written at `span`.
    #[inline(never)]
    pub fn global(&mut self, variable: &Variable, span: Span) -> Fallible<Value> {
        match self.meaning(variable, span) {
            Meaning::Slot(slot) => match self.globals.get(slot) {
                Value::Unset => Err(Fault::UnknownName(variable.name.clone()).at(span)),
                value => Ok(value.clone()),
            },
            Meaning::Standard(Standard::Builtin(builtin)) => {
                Ok(Value::Builtin(BuiltinValue::new(builtin, span)))
            }
            Meaning::Standard(Standard::Keyword(keyword)) => Err(Fault::KeywordAsValue(keyword).at(span)),
        }
    }

    pub fn define(&mut self, name: &Name, value: Value, span: Span) {
        if span.in_library() {
            return self.globals.define_standard(name, value);
        }
        let old = match self.claim(name, span.source) {
            true => self.globals.define(name, value),
            false => self.globals.define_for_checks(name, value),
        };
        self.release(old, Release::Redefined, &span);
    }
}
