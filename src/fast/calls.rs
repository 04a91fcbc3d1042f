//! Runs a closure's body, and then each function that it tail-calls, in constant space.

use std::mem::take;
use std::rc::Rc;

use super::Vm;
use super::compile::{self, Code};
use super::node::{Eval, Evaluate, Frame, Node, Unwind};
use crate::lang::Span;
use crate::lang::eval::{self, Evaluator};
use crate::lang::machine::builtins::{self, Site};
use crate::lang::machine::stack;
use crate::lang::runtime::{Closure, Value};
use crate::lang::syntax::Lambda;

pub struct Body {
    code: Code,
    /// How many expressions the body has. A call costs that many steps, and pushes at most about that many values.
    size: usize,
}

impl Vm<'_> {
    /// Calls the closure. Its arguments are on the stack from `base` up, and are removed by the call.
    #[inline(always)]
    pub(super) fn call(&mut self, closure: Rc<Closure>, base: usize, site: &Span) -> Eval<Value> {
        let mut body = self.body_of(&closure);
        if stack::is_low() || !self.fast.stack.has_room_for(body.size) {
            return self.call_with_more_room(closure, base, site);
        }
        self.checked(|machine| machine.enter_call(site))?;
        let mut frame = Frame::new(closure, base, *site);
        let result = loop {
            let paid = self.checked(|machine| machine.spend(body.size, &frame.site));
            let result = paid.and_then(|()| body.code.eval(self, &mut frame));
            if result.is_ok() {
                self.fast.stack.pop_to(frame.base);
                break result;
            }
            if !take(&mut frame.has_tail_call) {
                break Err(self.unwind_call(&frame));
            }
            // A function that tail-calls itself keeps its body, which saves a look-up.
            if !self.compiled(&frame.closure.lambda).is_some_and(|next| Rc::ptr_eq(next, &body)) {
                body = self.body_of(&frame.closure);
                if !self.fast.stack.has_room_for(body.size) && self.make_room(body.size, &frame.site).is_err()
                {
                    break Err(self.unwind_call(&frame));
                }
            }
        };
        self.machine.leave_call();
        result
    }

    #[inline(always)]
    fn compiled(&self, lambda: &Lambda) -> Option<&Rc<Body>> {
        self.fast.bodies.get(lambda.code.get()?)?.as_ref()
    }

    #[inline(always)]
    fn body_of(&mut self, closure: &Closure) -> Rc<Body> {
        match self.compiled(&closure.lambda) {
            Some(body) => body.clone(),
            None => self.compile(&closure.lambda),
        }
    }

    #[cold]
    #[inline(never)]
    fn compile(&mut self, lambda: &Lambda) -> Rc<Body> {
        let code = compile::body(self.machine, lambda).unwrap_or_else(|| Box::new(Declined));
        let body = Rc::new(Body { code, size: lambda.size });
        let index =
            lambda.code.get().unwrap_or_else(|| self.fast.next_index.replace(self.fast.next_index.get() + 1));
        let bodies = &mut self.fast.bodies;
        lambda.code.set(Some(index));
        bodies.resize(bodies.len().max(index + 1), None);
        bodies[index] = Some(body.clone());
        body
    }

    #[cold]
    #[inline(never)]
    fn call_with_more_room(&mut self, closure: Rc<Closure>, base: usize, site: &Span) -> Eval<Value> {
        self.make_room(closure.lambda.size, site)?;
        stack::with_room_for_a_call(site, || self.call(closure, base, site))
            .map_err(|failure| self.fail(failure))?
    }

    #[cold]
    #[inline(never)]
    fn make_room(&mut self, count: usize, site: &Span) -> Eval<()> {
        self.fast.stack.make_room_for(count, self.machine, site).map_err(|failure| self.fail(failure))
    }

    #[cold]
    #[inline(never)]
    fn unwind_call(&mut self, frame: &Frame) -> Unwind {
        if let Some(failure) = &mut self.fast.failure {
            let lambda = &frame.closure.lambda;
            failure.leave_call(lambda, frame.site, &self.fast.stack[frame.base..][..lambda.parameters.len()]);
        }
        Unwind
    }

    /// Evaluates the nodes from left to right and pushes their values. It gives the stack's height before that.
    #[inline(always)]
    pub(super) fn push_all(&mut self, nodes: &[Node], frame: &mut Frame) -> Eval<usize> {
        let height = self.fast.stack.len();
        for node in nodes {
            let value = node.eval(self, frame)?;
            self.fast.stack.push(value);
        }
        Ok(height)
    }

    /// Applies a built-in function to the stack from `base` up, which is gone afterwards.
    pub(super) fn apply(&mut self, site: &Site, base: usize) -> Eval<Value> {
        let result = builtins::apply(self.machine, site, &mut self.fast.stack[base..]);
        self.fast.stack.pop_to(base);
        result.map_err(|failure| self.fail(failure))
    }
}

/// The body of a function that the compiler has declined. `eval` runs it.
struct Declined;

impl Evaluate for Declined {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let arguments = vm.fast.stack.split_off(frame.base);
        let result =
            Evaluator { machine: vm.machine, accelerator: &mut vm.fast }.body(&frame.closure, &arguments);
        result.map_err(|unwind| match *unwind {
            eval::Unwind::TailCall(call) => {
                vm.fast.stack.push_all(call.arguments);
                frame.tail_call(call.closure, &call.site)
            }
            other => {
                // The error will list them.
                vm.fast.stack.push_all(arguments);
                vm.fail(other.into_failure())
            }
        })
    }
}
