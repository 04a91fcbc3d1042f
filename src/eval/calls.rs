//! What goes on around a function's body: tail calls, the limits, and the list of calls under an error.

use std::rc::Rc;

use super::steps::Seen;
use super::{Env, Eval, Evaluator, Unwind};
use crate::machine::builtins::{self, Site};
use crate::machine::stack::with_room_for_a_call;
use crate::runtime::{BuiltinValue, Closure, Value, Values};
use crate::source::Span;
use crate::syntax::{Builtin, Call};

/// A function and its arguments, ready to run.
pub struct Application {
    pub closure: Rc<Closure>,
    pub arguments: Values,
    pub site: Span,
    pub(super) seen: Seen,
}

impl Application {
    pub fn new(closure: Rc<Closure>, arguments: Values, site: Span) -> Box<Application> {
        Box::new(Application { seen: Seen::of(&closure, site), closure, arguments, site })
    }

    /// The caller's variables end here.
    fn give_way_to(&mut self, mut next: Application) {
        next.seen.follow(&self.seen);
        next.site = next.site.or_if_in_library(self.site);
        *self = next;
    }
}

impl Evaluator<'_> {
    pub(super) fn apply(&mut self, mut call: Box<Application>) -> Eval<Value> {
        if self.machine.may_accelerate() {
            return Ok(self.accelerator.apply(self.machine, call)?);
        }
        self.machine.enter_call(&call.site)?;
        let site = call.site;
        let result = with_room_for_a_call(&site, || self.run_to_the_end(&mut call));
        self.machine.leave_call();
        result?.map_err(|unwind| {
            let mut failure = unwind.into_failure();
            failure.leave_call(&call.closure.lambda, call.site);
            failure.into()
        })
    }

    /// Runs the function, and then each one that takes its place.
    fn run_to_the_end(&mut self, call: &mut Application) -> Eval<Value> {
        loop {
            self.machine.spend(call.closure.lambda.size, &call.site)?;
            self.calling(call)?;
            match self.body(&call.closure, &call.arguments) {
                Ok(value) => return self.returning(call, value),
                Err(unwind) => match *unwind {
                    Unwind::TailCall(next) => call.give_way_to(*next),
                    _ => return Err(unwind),
                },
            }
        }
    }

    /// A call whose operator gave a built-in function, as `f` does inside `(map car items)`.
    pub(super) fn call_builtin(&mut self, function: &BuiltinValue, call: &Call, env: &Env) -> Eval<Value> {
        let mut arguments = self.values(&call.operands, env)?;
        self.apply_builtin(&Site::through(function, call), &mut arguments)
    }

    pub(super) fn apply_builtin(&mut self, site: &Site, arguments: &mut [Value]) -> Eval<Value> {
        match site.builtin {
            Builtin::Require => self.require(site, arguments),
            _ => Ok(builtins::apply(self.machine, site, arguments)?),
        }
    }
}
