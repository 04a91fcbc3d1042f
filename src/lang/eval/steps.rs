//! Tells an observer, such as a trace or a derivation, what the rules are doing. No answer depends on this file.

use super::{Application, Eval, Evaluator, Unwind};
use crate::lang::Span;
use crate::lang::machine::{Event, Notice};
use crate::lang::reader::Name;
use crate::lang::runtime::{Kind, Value};
use crate::lang::syntax::Expr;

impl Evaluator<'_> {
    pub(super) fn tell(&mut self, span: Span, event: Event) -> Eval<()> {
        if self.machine.is_observed_at(span) { Ok(self.machine.notify(span, &event)?) } else { Ok(()) }
    }

    pub(super) fn entering(&mut self, expr: &Expr) -> Eval<()> {
        if !self.machine.is_observed_at(expr.span) {
            return Ok(());
        }
        let rule = expr.rule(&|name| self.machine.hides(name, expr.span));
        self.tell(expr.span, Event::Enter { rule, span: expr.span, mark: expr.mark(), name: expr.name() })
    }

    pub(super) fn leaving(&mut self, expr: &Expr, mut result: Eval<Value>) -> Eval<Value> {
        match result.as_mut().map_err(Box::as_mut) {
            _ if !self.machine.is_observed_at(expr.span) => {}
            Ok(value) | Err(Unwind::Leaving(_, value)) => self.tell(expr.span, Event::Leave(value))?,
            Err(Unwind::TailCall(call)) => call.observed.unfinished += 1,
            Err(Unwind::Failed(_)) => {}
        }
        result
    }

    pub(super) fn binding(&mut self, names: &[Name], values: &[Value], whole: &Expr) -> Eval<()> {
        if !names.is_empty() {
            self.tell(whole.span, Event::Bind { names, values })?;
        }
        self.notice_aliases(names, values, whole.span)
    }

    #[inline(never)]
    fn notice_aliases(&mut self, names: &[Name], values: &[Value], span: Span) -> Eval<()> {
        if !self.machine.options().aliases {
            return Ok(());
        }
        for (name, reference) in names.iter().zip(values) {
            if reference.kind() == Kind::Reference {
                self.machine.notice(Notice::Alias { name, reference, span })?;
            }
        }
        Ok(())
    }

    pub(super) fn calling(
        &mut self,
        Application { closure, arguments, site, observed }: &mut Application,
    ) -> Eval<()> {
        if self.machine.is_observed_at(observed.place) {
            let is_tail = std::mem::replace(&mut observed.is_announced, true);
            self.machine.notify(*site, &Event::Call { closure, arguments, is_tail })?;
        }
        self.notice_aliases(&closure.lambda.parameters, arguments, closure.lambda.span)
    }

    pub(super) fn returning(
        &mut self,
        Application { site, observed, .. }: &Application,
        value: Value,
    ) -> Eval<Value> {
        for _ in 0..observed.unfinished {
            self.machine.notify(*site, &Event::Leave(&value))?;
        }
        if observed.is_announced {
            self.machine.notify(*site, &Event::Return(&value))?;
        }
        Ok(value)
    }
}
