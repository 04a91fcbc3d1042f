//! What goes on around a function's body: tail calls, the limits, and the list of calls under an error.

use super::{Env, Eval, Evaluator, Unwind};
use crate::lang::eval::Application;
use crate::lang::machine::builtins::{self, Site};
use crate::lang::machine::stack::with_room_for_a_call;
use crate::lang::runtime::{BuiltinValue, Value};
use crate::lang::syntax::{Builtin, Call};

impl Evaluator<'_> {
    pub fn apply(&mut self, mut call: Box<Application>) -> Eval<Value> {
        if self.machine.may_accelerate() {
            return Ok(self.accelerator.apply(self.machine, call)?);
        }
        self.machine.enter_call(&call.site)?;
        let site = call.site;
        let result = with_room_for_a_call(&site, || self.run_to_the_end(&mut call));
        self.machine.leave_call();
        result?.map_err(|unwind| {
            let mut failure = unwind.into_failure();
            failure.leave_call(&call.closure.lambda, call.site, &call.arguments);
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
                    Unwind::TailCall(next) => call.replace_with(*next),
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
