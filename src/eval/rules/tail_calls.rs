//! A call whose value is its caller's value. It takes over the caller's variables, so a loop needs no stack.

use std::mem::replace;
use std::rc::Rc;

use super::Callee;
use crate::eval::Machine;
use crate::eval::builtins::Site;
use crate::eval::node::{Env, Eval, Node, Rule, Unwind};
use crate::runtime::Value;
use crate::syntax::Call;

/// `(operator operand …)` in tail position. Its meaning is that of any other call.
pub struct TailCall<Operator, Operands> {
    pub operator: Operator,
    pub operands: Operands,
    pub syntax: Rc<Call>,
}

impl<Operator: Callee, Operands: Rebind> Rule for TailCall<Operator, Operands> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let callee = match self.operator.hold(machine, env)? {
            Ok(callee) => callee,
            Err(other) => return self.call_other(machine, env, other),
        };
        let count = self.operands.rebind(machine, env)?;
        let function = self.operator.function(&callee, env);
        if function.arity != count {
            return Err(machine.wrong_argument_count(function, &self.syntax));
        }
        self.operator.install(callee, env);
        Err(env.hand_over(&self.syntax.span))
    }
}

impl<Operator, Operands: Rebind> TailCall<Operator, Operands> {
    #[inline(never)]
    fn call_other(&self, machine: &mut Machine, env: &mut Env, operator: Value) -> Eval<Value> {
        let function = machine.builtin_value(operator, &self.syntax)?;
        self.operands.rebind(machine, env)?;
        machine.apply(function.builtin, env.base, Site::through(&function, &self.syntax))
    }
}

pub trait Rebind: 'static {
    /// Evaluates the operands, makes their values the only variables of `env`, and gives their number.
    fn rebind(&self, machine: &mut Machine, env: &mut Env) -> Eval<usize>;
}

/// Any number of operands. Their values wait on the stack.
impl Rebind for Vec<Node> {
    #[inline(always)]
    fn rebind(&self, machine: &mut Machine, env: &mut Env) -> Eval<usize> {
        let height = machine.push_all(self, env)?;
        let frame = &mut machine.stack[env.base..];
        for slot in 0..self.len() {
            // A move would be one wide load, which stalls on a value that was just stored in two halves.
            let argument = frame[height - env.base + slot].clone();
            replace(&mut frame[slot], argument).discard();
        }
        machine.pop_to(env.base + self.len());
        Ok(self.len())
    }
}

/// The few operands that a loop changes. Each of the others is a variable that is in its slot already.
pub struct Changes<const CHANGES: usize> {
    pub slots: [usize; CHANGES],
    pub values: [Node; CHANGES],
    /// The number of operands, changed or not.
    pub count: usize,
}

impl<const CHANGES: usize> Rebind for Changes<CHANGES> {
    #[inline(always)]
    fn rebind(&self, machine: &mut Machine, env: &mut Env) -> Eval<usize> {
        let mut values = [const { Value::Unit }; CHANGES];
        for (index, node) in self.values.iter().enumerate() {
            let Ok(value) = node.eval(machine, env) else {
                // Dropping the array whole would keep it in memory, not in registers.
                values.into_iter().for_each(Value::discard);
                return Err(Unwind);
            };
            replace(&mut values[index], value).discard();
        }
        if machine.stack.len() != env.base + self.count {
            machine.resize_to(env.base + self.count);
        }
        for (value, slot) in values.into_iter().zip(self.slots) {
            replace(&mut machine.stack[env.base + slot], value).discard();
        }
        Ok(self.count)
    }
}
