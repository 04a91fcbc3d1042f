//! What a name that is not local stands for: the program's own definition, or else the standard one.

use super::{Fallible, Machine, Reason};
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::{BuiltinValue, GlobalScope, Release, Value};
use crate::lang::syntax::{Construct, Expr, Home, Standard, Variable};

pub enum Meaning {
    Slot(usize),
    Standard(Standard),
}

impl Machine {
    pub fn scope_at(&self, place: Span) -> GlobalScope {
        self.globals.scope_of(place.source)
    }

    /// Whether a standard name has lost its meaning at `place`, as it does when the program defines that name.
    pub fn hides(&self, name: &str, place: Span) -> bool {
        self.globals.overrides(self.scope_at(place), name)
    }

    /// Takes `expr` apart for the rule that applies to it, as the names stand now.
    pub fn construct<'e>(&self, expr: &'e Expr) -> Construct<'e> {
        expr.construct(&|name| self.hides(name, expr.span))
    }

    pub fn meaning(&mut self, variable: &Variable, place: Span) -> Meaning {
        let Variable { name, home, .. } = variable;
        if let Some(standard) = variable.standard(&|name| self.hides(name, place)) {
            return Meaning::Standard(standard);
        }
        let scope = self.scope_at(place);
        let slot = match self.globals.find(scope, name) {
            _ if *home == Home::Standard => self.globals.standard_slot(name),
            Some(slot) => slot,
            None if self.globals.is_in_prelude(name) && !self.hides(name, place) => {
                self.globals.standard_slot(name)
            }
            None => self.globals.reserve(scope, name),
        };
        Meaning::Slot(slot)
    }

    /// The value of a name that is not local, written at `span`.
    #[inline(never)]
    pub fn global(&mut self, variable: &Variable, span: Span) -> Fallible<Value> {
        match self.meaning(variable, span) {
            Meaning::Slot(slot) => match self.globals.get(slot) {
                Value::Unset => Err(Reason::UnknownName(variable.name.clone()).at(span)),
                value => Ok(value.clone()),
            },
            Meaning::Standard(Standard::Builtin(builtin)) => {
                Ok(Value::Builtin(BuiltinValue::new(builtin, span)))
            }
            Meaning::Standard(Standard::Keyword(keyword)) => Err(Reason::KeywordAsValue(keyword).at(span)),
        }
    }

    pub fn define(&mut self, name: &Name, value: Value, span: Span) {
        if span.in_library() {
            self.globals.define_standard(name, value);
        } else {
            let old = self.globals.define(self.scope_at(span), name, value, span);
            self.release(old, Release::Redefined, &span);
        }
    }
}
