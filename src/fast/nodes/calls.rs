//! The nodes that call functions.

use std::rc::Rc;

use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Local, Node};
use crate::lang::machine::builtins::{Site, numbers};
use crate::lang::machine::expect;
use crate::lang::runtime::{Closure, Value};
use crate::lang::syntax::{self, Builtin};

pub struct Call<Operator> {
    pub operator: Operator,
    pub operands: Vec<Node>,
    pub syntax: Rc<syntax::Call>,
}

impl<Operator: Evaluate> Evaluate for Call<Operator> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let closure = match self.operator.view(vm, frame, |operator, _| operator.as_closure().cloned())? {
            Ok(closure) => closure,
            Err(other) => return call_other(vm, frame, other, &self.operands, &self.syntax),
        };
        let base = vm.push_all(&self.operands, frame)?;
        if closure.lambda.parameters.len() != self.operands.len() {
            check_count(vm, &closure, &self.syntax)?;
        }
        vm.call(closure, base, &self.syntax.span)
    }
}

/// A call in tail position. Its arguments replace the caller's variables, so a loop needs no stack.
pub struct TailCall<Operator> {
    operator: Operator,
    operands: Vec<Node>,
    /// The positions of the operands that are not already in the right slot. A loop passes most of its variables on.
    changed: Vec<usize>,
    syntax: Rc<syntax::Call>,
}

impl<Operator> TailCall<Operator> {
    pub fn new(operator: Operator, operands: Vec<Node>, syntax: Rc<syntax::Call>) -> TailCall<Operator> {
        let is_in_place =
            |position: usize| matches!(operands[position], Node::Local(Local(slot)) if slot == position);
        let changed = (0..operands.len()).filter(|&position| !is_in_place(position)).collect();
        TailCall { operator, operands, changed, syntax }
    }
}

impl<Operator: Evaluate> Evaluate for TailCall<Operator> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let closure = match self.operator.view(vm, frame, |operator, _| operator.as_closure().cloned())? {
            Ok(closure) => closure,
            Err(other) => return call_other(vm, frame, other, &self.operands, &self.syntax),
        };
        let first_argument = vm.fast.stack.len();
        for &position in &self.changed {
            let argument = self.operands[position].eval(vm, frame)?;
            vm.fast.stack.push(argument);
        }
        let count = self.operands.len();
        if closure.lambda.parameters.len() != count {
            check_count(vm, &closure, &self.syntax)?;
        }
        for (index, &slot) in self.changed.iter().enumerate() {
            // Cloning is faster than moving here: the processor is slow to load 16 bytes that it just stored as two words.
            let argument = vm.fast.stack[first_argument + index].clone();
            vm.fast.stack.set_slot(frame, slot, argument);
        }
        vm.fast.stack.pop_to(frame.base + count);
        Err(frame.tail_call(closure, &self.syntax.span))
    }
}

#[cold]
#[inline(never)]
fn check_count(vm: &mut Vm, closure: &Closure, call: &syntax::Call) -> Eval<()> {
    vm.checked(|_| expect::argument_count(&closure.lambda, call))
}

/// An operator that is not a closure must be a built-in function.
#[inline(never)]
fn call_other(
    vm: &mut Vm,
    frame: &mut Frame,
    operator: Value,
    operands: &[Node],
    call: &syntax::Call,
) -> Eval<Value> {
    let Value::Builtin(function) = operator else {
        return Err(vm.fail(expect::function(operator, call)));
    };
    let base = vm.push_all(operands, frame)?;
    vm.apply(&Site::through(&function, call), base)
}

/// A call of a built-in function that has no node of its own.
pub struct CallBuiltin {
    pub builtin: Builtin,
    pub operands: Vec<Node>,
    pub syntax: Rc<syntax::Call>,
}

impl Evaluate for CallBuiltin {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let base = vm.fast.stack.len();
        let site = Site::direct(self.builtin, &self.syntax);
        for (index, operand) in self.operands.iter().enumerate() {
            let value = operand.eval(vm, frame)?;
            vm.checked(|machine| numbers::check_term(machine, &site, index, &value))?;
            vm.fast.stack.push(value);
        }
        vm.apply(&site, base)
    }
}
