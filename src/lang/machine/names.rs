//! What a name that is not local stands for: the program's own definition, or else the standard one.

use super::{Fallible, Machine, Reason};
use crate::lang::reader::Name;
use crate::lang::runtime::{BuiltinValue, Kind, Release, Value};
use crate::lang::source::{GlobalScope, SourceId, Span};
use crate::lang::syntax::{Construct, Context, Expr, Home, Standard, Variable, is_textbook_name};

pub enum Meaning {
    Slot(usize),
    Standard(Standard),
}

impl Machine {
    /// Calls `parse` with what it needs to know about the names that are defined so far.
    pub fn with_context<T>(&self, source: SourceId, is_file: bool, parse: impl FnOnce(Context) -> T) -> T {
        let scope = self.sources.get(source).scope;
        parse(Context {
            is_defined: &|name| {
                self.globals.find(scope, name).is_some() || self.globals.overrides(scope, name)
            },
            is_provided: &|name| self.globals.provides(name),
            is_standard_in_calls: &|name| {
                let is_data = |slot: usize| self.globals.get(slot).kind() != Kind::Function;
                self.globals.lookup(scope).calls_skip_data
                    && self.globals.provides(name)
                    && self.globals.find(scope, name).is_some_and(is_data)
            },
            warnings: &|forms| self.host.warnings(forms, &self.sources, is_file),
            strict: self.is_strict(source),
            is_file,
            requires_later: &self.globals.may_change_midway,
            inner_errors: None,
        })
    }

    pub fn scope_at(&self, place: Span) -> GlobalScope {
        self.sources.get(place.source).scope
    }

    /// Whether strict mode applies to this text.
    pub fn is_strict(&self, source: SourceId) -> bool {
        self.options.strict && self.globals.lookup(self.sources.get(source).scope).obeys_strict_mode
    }

    /// Whether a standard name has lost its meaning at `place`. A program's own definition wins over it, and strict
    /// mode hides all that the textbook lacks.
    pub fn hides(&self, name: &str, place: Span) -> bool {
        self.globals.overrides(self.scope_at(place), name)
            || (self.is_strict(place.source) && !is_textbook_name(name))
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
