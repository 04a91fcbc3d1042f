//! Runs a closure's body, and then each function that it tail-calls, in constant space.

use std::mem::replace;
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
        let result = loop {
            let result = self.run_body(&closure, base, site);
            if result.is_ok() {
                self.pop_to(base);
                break result;
            }
            let Some(callee) = self.tail_callee.take() else {
                break Err(self.unwind_call(&closure, site));
            };
            closure = callee;
            // A fault inside the prelude must point at the user's call, even a tail call.
            if !self.tail_site.in_library() {
                site = self.tail_site;
            }
        };
        self.limits.depth -= 1;
        result
    }

    /// Replaces the variables from `base` up with the top `count` values, and unwinds to [`Machine::call`].
    #[inline(always)]
    pub(super) fn tail_call(
        &mut self,
        callee: Rc<Closure>,
        base: usize,
        count: usize,
        site: &Span,
    ) -> Unwind {
        let frame = &mut self.stack[base..];
        let arguments = frame.len() - count;
        for index in 0..count {
            // A move would be one wide load, which stalls on a value that was just stored in two halves.
            let argument = frame[arguments + index].clone();
            replace(&mut frame[index], argument).discard();
        }
        self.pop_to(base + count);
        self.tail_callee = Some(callee);
        self.tail_site = *site;
        Unwind
    }

    #[inline(always)]
    fn run_body(&mut self, closure: &Rc<Closure>, base: usize, site: Span) -> Eval<Value> {
        let body: Rc<Body> = match self.code.body(&closure.function) {
            Some(body) => body.clone(),
            None => Compiler::body(self, &closure.function),
        };
        self.spend(body.cost, &site)?;
        body.rule.eval(self, Env { base, closure })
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
