//! Runs a closure's body, and then each function that it tail-calls, in constant space.

use std::mem::take;
use std::rc::Rc;

use super::Machine;
use super::compile::{Body, Compiler};
use super::node::{Env, Eval, Unwind};
use crate::runtime::{Closure, Value};
use crate::source::Span;
use crate::syntax::Lambda;

impl Machine {
    /// The arguments are on the stack from `base` up, and are gone afterwards.
    #[inline(always)]
    pub(super) fn call(&mut self, closure: Rc<Closure>, base: usize, site: &Span) -> Eval<Value> {
        if self.limits.needs_deeper_stack() {
            return self.call_deeper(closure, base, site);
        }
        self.limits.depth += 1;
        let mut body = self.body_of(&closure);
        let mut env = Env::new(closure, base, *site);
        let result = loop {
            let result = self.spend(body.cost, &env.site).and_then(|()| body.rule.eval(self, &mut env));
            if result.is_ok() {
                self.pop_to(env.base);
                break result;
            }
            if !take(&mut env.is_taken_over) {
                break Err(self.unwind_call(&env.closure.function.lambda, &env.site));
            }
            // A loop comes back to the same body.
            if !self.code.body(&env.closure.function).is_some_and(|next| Rc::ptr_eq(next, &body)) {
                body = self.body_of(&env.closure);
            }
        };
        self.limits.depth -= 1;
        result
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
    pub(super) fn unwind_call(&mut self, function: &Rc<Lambda>, site: &Span) -> Unwind {
        if let Some(failure) = &mut self.failure {
            failure.leave_call(function, *site);
        }
        Unwind
    }
}
