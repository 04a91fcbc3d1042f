//! Runs a closure's body, and then each function that it tail-calls, in constant space.

use std::rc::Rc;

use super::Machine;
use super::compile::{Body, Compiler};
use super::node::{Env, Eval, Unwind};
use crate::runtime::{Closure, Value};
use crate::source::Span;

impl Machine {
    /// The arguments are on the stack from `base` up, and are gone afterwards.
    #[inline(always)]
    pub(super) fn call(&mut self, mut closure: Rc<Closure>, base: usize, site: &Span) -> Eval<Value> {
        if self.limits.needs_deeper_stack() {
            return self.call_deeper(closure, base, site);
        }
        self.limits.depth += 1;
        let mut site = *site;
        let mut body = self.body_of(&closure);
        let result = loop {
            let env = Env { base, closure: &closure };
            let result = self.spend(body.cost, &site).and_then(|()| body.rule.eval(self, env));
            if result.is_ok() {
                self.pop_to(base);
                break result;
            }
            let Some(callee) = self.tail_callee.take() else {
                break Err(self.unwind_call(&closure, site));
            };
            closure = callee;
            // A loop comes back to the same body.
            if !self.code.body(&closure.function).is_some_and(|next| Rc::ptr_eq(next, &body)) {
                body = self.body_of(&closure);
            }
            // A fault inside the prelude must point at the user's call, even a tail call.
            if !self.tail_site.in_library() {
                site = self.tail_site;
            }
        };
        self.limits.depth -= 1;
        result
    }

    /// Unwinds to [`Machine::call`]. The arguments have already replaced the caller's variables.
    #[inline(always)]
    pub(super) fn tail_call(&mut self, callee: Rc<Closure>, site: &Span) -> Unwind {
        self.tail_callee = Some(callee);
        self.tail_site = *site;
        Unwind
    }

    #[inline(always)]
    fn body_of(&mut self, closure: &Closure) -> Rc<Body> {
        match self.code.body(&closure.function) {
            Some(body) => body.clone(),
            None => Compiler::body(self, &closure.function),
        }
    }

    #[cold]
    #[inline(never)]
    fn call_deeper(&mut self, closure: Rc<Closure>, base: usize, site: &Span) -> Eval<Value> {
        self.deeper(*site, |machine| machine.call(closure, base, site))
    }

    #[cold]
    #[inline(never)]
    fn unwind_call(&mut self, closure: &Closure, site: Span) -> Unwind {
        if let Some(failure) = &mut self.failure {
            failure.leave_call(&closure.function.lambda, site);
        }
        Unwind
    }
}
