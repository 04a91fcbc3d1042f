//! Top-level forms, and the files of them that `require` runs.

use super::{Env, Eval, Evaluator};
use crate::lang::Span;
use crate::lang::machine::Event;
use crate::lang::machine::builtins::Site;
use crate::lang::machine::stack::with_room_for_a_call;
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::lang::syntax::{Expr, Form, Keyword, Rule};

impl Evaluator<'_> {
    pub fn form(&mut self, form: &Form) -> Eval<Value> {
        match form {
            Form::Define { name, value, span } => self.define(name, value, *span),
            Form::Expression(expr) => self.outermost(expr),
        }
    }

    /// `(define name value)` gives unit. Every function sees the name from now on, however old it is.
    fn define(&mut self, name: &Name, value: &Expr, span: Span) -> Eval<Value> {
        self.tell(span, Event::Enter { rule: Rule::Keyword(Keyword::Define), span, mark: None, name: None })?;
        let value = self.outermost(value)?;
        self.tell(span, Event::Define { name, value: &value })?;
        self.machine.define(name, value, span);
        self.tell(span, Event::Leave(&Value::Unit))?;
        Ok(Value::Unit)
    }

    fn outermost(&mut self, expr: &Expr) -> Eval<Value> {
        if self.machine.may_accelerate()
            && let Some(result) = self.accelerator.value(self.machine, expr)
        {
            return Ok(result?);
        }
        self.value(expr, &Env::Empty)
    }

    /// `(require "file")` runs the file without printing its values, and gives the last one.
    pub(super) fn require(&mut self, site: &Site, arguments: &[Value]) -> Eval<Value> {
        site.check_count(arguments.len())?;
        let host = self.machine.host();
        let forms = host.load(self.machine, site, site.string(0, &arguments[0])?)?;
        let value = with_room_for_a_call(&site.span, || {
            forms.iter().try_fold(Value::Unit, |_, form| self.form(form))
        })??;
        host.finish_load();
        Ok(value)
    }
}
