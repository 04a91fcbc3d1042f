//! The way out for a rule whose operands are not the usual ones.

use std::rc::Rc;

use crate::eval::Machine;
use crate::eval::builtins::Site;
use crate::eval::node::Eval;
use crate::runtime::Value;
use crate::syntax::{Builtin, Call};

/// The built-in function of the same name as a rule. It knows every case, and explains each mistake.
///
/// The operands come one by one, in registers. An array would be in the rule's native frame, and a rule with
/// such a frame cannot jump to the next.
pub struct Fallback {
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl Fallback {
    #[cold]
    #[inline(never)]
    pub fn on_one(&self, machine: &mut Machine, only: Value) -> Eval<Value> {
        machine.dispatch(self.builtin, &mut [only], Site::direct(&self.syntax))
    }

    #[cold]
    #[inline(never)]
    pub fn on_two(&self, machine: &mut Machine, first: Value, second: Value) -> Eval<Value> {
        machine.dispatch(self.builtin, &mut [first, second], Site::direct(&self.syntax))
    }

    #[cold]
    #[inline(never)]
    pub fn on_three(&self, machine: &mut Machine, first: Value, second: Value, third: Value) -> Eval<Value> {
        machine.dispatch(self.builtin, &mut [first, second, third], Site::direct(&self.syntax))
    }
}
