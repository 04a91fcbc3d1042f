//! The nodes that call functions.

use std::mem::replace;
use std::rc::Rc;

use crate::fast::Vm;
use crate::fast::node::{Eval, Frame, Local, Node, Rule, Unwind};
use crate::machine::builtins::{Site, numbers};
use crate::machine::expect;
use crate::runtime::{Closure, Value};
use crate::syntax::{self, Builtin};

pub struct Call<Operator, Operands> {
    pub operator: Operator,
    pub operands: Operands,
    pub syntax: Rc<syntax::Call>,
}

impl<Operator: Rule, Operands: AsRef<[Node]> + 'static> Rule for Call<Operator, Operands> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let operands = self.operands.as_ref();
        let closure = match self.operator.view(vm, frame, |operator, _| operator.as_closure().cloned())? {
            Ok(closure) => closure,
            Err(other) => return call_other(vm, frame, other, operands, &self.syntax),
        };
        let base = vm.push_all(operands, frame)?;
        if closure.lambda.parameters.len() != operands.len() {
            check_count(vm, &closure, &self.syntax)?;
        }
        vm.call(closure, base, &self.syntax.span)
    }
}

/// A call in tail position. It takes over the caller's variables, so a loop needs no stack.
pub struct TailCall<Operator, Operands> {
    pub operator: Operator,
    pub operands: Operands,
    pub syntax: Rc<syntax::Call>,
}

impl<Operator: Rule, Operands: Rebind> Rule for TailCall<Operator, Operands> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let closure = match self.operator.view(vm, frame, |operator, _| operator.as_closure().cloned())? {
            Ok(closure) => closure,
            Err(other) => return call_other(vm, frame, other, &self.operands, &self.syntax),
        };
        if self.operands.rebind(vm, frame)? != closure.lambda.parameters.len() {
            check_count(vm, &closure, &self.syntax)?;
        }
        Err(frame.hand_over(closure, &self.syntax.span))
    }
}

#[cold]
#[inline(never)]
fn check_count(vm: &mut Vm, closure: &Closure, call: &syntax::Call) -> Eval<()> {
    vm.checked(|_| expect::argument_count(&closure.lambda, call))
}

/// An operator that is not a closure must be a built-in function.
#[inline(never)]
fn call_other<Operands: Push + ?Sized>(
    vm: &mut Vm,
    frame: &mut Frame,
    operator: Value,
    operands: &Operands,
    call: &syntax::Call,
) -> Eval<Value> {
    let Value::Builtin(function) = operator else {
        return Err(vm.fail(expect::function(operator, call)));
    };
    let base = operands.push(vm, frame)?;
    vm.apply(&Site::through(&function, call), base)
}

pub trait Push {
    /// Evaluates the operands onto the stack, and gives the height that it had before.
    fn push(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize>;
}

pub trait Rebind: Push + 'static {
    /// Evaluates the operands, makes their values the frame's only variables, and gives their number.
    fn rebind(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize>;
}

impl Push for [Node] {
    fn push(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize> {
        vm.push_all(self, frame)
    }
}

impl Push for Vec<Node> {
    fn push(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize> {
        vm.push_all(self, frame)
    }
}

/// Any number of operands. Their values wait on the stack.
impl Rebind for Vec<Node> {
    fn rebind(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize> {
        let height = vm.push_all(self, frame)?;
        for slot in 0..self.len() {
            // A move would be one wide load, which stalls on a value that was just stored in two halves.
            let argument = vm.fast.stack[height + slot].clone();
            replace(&mut vm.fast.stack[frame.base + slot], argument).discard();
        }
        vm.fast.stack.pop_to(frame.base + self.len());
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

impl<const CHANGES: usize> Push for Changes<CHANGES> {
    fn push(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize> {
        let height = vm.fast.stack.len();
        for slot in 0..self.count {
            let value = match self.slots.iter().position(|&changed| changed == slot) {
                Some(index) => self.values[index].eval(vm, frame),
                None => Local(slot).eval(vm, frame),
            };
            vm.fast.stack.push(value?);
        }
        Ok(height)
    }
}

impl<const CHANGES: usize> Rebind for Changes<CHANGES> {
    #[inline(always)]
    fn rebind(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<usize> {
        let mut values = [const { Value::Unit }; CHANGES];
        for (index, node) in self.values.iter().enumerate() {
            let Ok(value) = node.eval(vm, frame) else {
                // Dropping the array whole would keep it in memory, not in registers.
                values.into_iter().for_each(Value::discard);
                return Err(Unwind);
            };
            replace(&mut values[index], value).discard();
        }
        if vm.fast.stack.len() != frame.base + self.count {
            vm.fast.stack.resize_to(frame.base + self.count);
        }
        for (value, slot) in values.into_iter().zip(self.slots) {
            replace(&mut vm.fast.stack[frame.base + slot], value).discard();
        }
        Ok(self.count)
    }
}

/// A call of a built-in function that has no node of its own.
pub struct CallBuiltin {
    pub builtin: Builtin,
    pub operands: Vec<Node>,
    pub syntax: Rc<syntax::Call>,
}

impl Rule for CallBuiltin {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let (base, site) = (vm.fast.stack.len(), Site::direct(self.builtin, &self.syntax));
        for (index, operand) in self.operands.iter().enumerate() {
            let value = operand.eval(vm, frame)?;
            vm.checked(|machine| numbers::check_term(machine, &site, index, &value))?;
            vm.fast.stack.push(value);
        }
        vm.apply(&site, base)
    }
}
