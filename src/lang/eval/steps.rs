//! Tells an observer, such as a trace or a derivation, what the rules are doing. No answer depends on this file.

use super::{Application, Eval, Evaluator, Unwind};
use crate::lang::machine::Event;
use crate::lang::machine::builtins::printing;
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::lang::source::Span;
use crate::lang::syntax::Expr;

impl Evaluator<'_> {
    /// Nothing is told of the prelude's own expressions.
    fn is_followed(&self, span: Span) -> bool {
        self.machine.is_observed() && !span.in_library()
    }

    pub(super) fn tell(&mut self, span: Span, event: Event) -> Eval<()> {
        if self.is_followed(span) { Ok(self.machine.notify(span, &event)?) } else { Ok(()) }
    }

    pub(super) fn entering(&mut self, expr: &Expr) -> Eval<()> {
        if !self.is_followed(expr.span) {
            return Ok(());
        }
        let rule = expr.rule_name(&|name| self.machine.hides(name, expr.span));
        self.tell(expr.span, Event::Enter { rule, span: expr.span, mark: expr.mark() })
    }

    pub(super) fn leaving(&mut self, expr: &Expr, mut result: Eval<Value>) -> Eval<Value> {
        match result.as_mut().map_err(Box::as_mut) {
            _ if !self.is_followed(expr.span) => {}
            Ok(value) | Err(Unwind::Leaving(_, value)) => self.tell(expr.span, Event::Leave(value))?,
            Err(Unwind::TailCall(call)) => call.seen.unfinished += 1,
            Err(Unwind::Failed(_)) => {}
        }
        result
    }

    pub(super) fn binding(&mut self, names: &[Name], values: &[Value], whole: &Expr) -> Eval<()> {
        if !names.is_empty() {
            self.tell(whole.span, Event::Bind { names, values })?;
        }
        Ok(printing::aliases(self.machine, names, values, whole.span)?)
    }

    pub(super) fn calling(
        &mut self,
        Application { closure, arguments, site, seen }: &mut Application,
    ) -> Eval<()> {
        if !seen.is_hidden {
            let is_tail = std::mem::replace(&mut seen.has_had_a_call, true);
            self.machine.notify(*site, &Event::Call { closure, arguments, is_tail })?;
        }
        Ok(printing::aliases(self.machine, &closure.lambda.parameters, arguments, closure.lambda.span)?)
    }

    pub(super) fn returning(
        &mut self,
        Application { site, seen, .. }: &Application,
        value: Value,
    ) -> Eval<Value> {
        for _ in 0..seen.unfinished {
            self.machine.notify(*site, &Event::Leave(&value))?;
        }
        if seen.has_had_a_call {
            self.machine.notify(*site, &Event::Return(&value))?;
        }
        Ok(value)
    }
}
