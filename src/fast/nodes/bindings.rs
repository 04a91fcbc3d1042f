//! The nodes that make variables and closures. A variable lives in the slot that the compiler gave it.
//!
//! The slots are on the stack only during their scope, so a `let` that does not run takes no memory.

use std::ops::Range;
use std::rc::Rc;

use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Node};
use crate::lang::runtime::{Closure, Value};
use crate::lang::{Span, syntax};

/// `let` or `let*`, which differ only in the names that each value can see.
pub struct Let {
    pub first_slot: usize,
    pub values: Vec<Node>,
    pub body: Node,
}

impl Evaluate for Let {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.fast.stack.begin_scope(frame, self.first_slot);
        let result = vm.push_all(&self.values, frame).and_then(|_| self.body.eval(vm, frame));
        vm.fast.stack.end_scope(frame, height);
        result
    }
}

pub struct LetLocal {
    pub slots: Range<usize>,
    pub values: Vec<Node>,
    pub body: Node,
    pub end: Span,
}

impl Evaluate for LetLocal {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.fast.stack.begin_scope(frame, self.slots.start);
        // The slots are all made first. Otherwise a `leave` could leave a waiting operand in one, to be freed below.
        vm.fast.stack.fill_to(frame.base + self.slots.end);
        let result = self.bind_all(vm, frame).and_then(|()| self.body.eval(vm, frame));
        // After an error the cells stay. A `leave` may have skipped some bindings, whose slots are still empty.
        if vm.fast.failure.is_none() {
            for slot in self.slots.clone().rev() {
                let value = std::mem::take(&mut vm.fast.stack[frame.base + slot]);
                vm.checked(|machine| machine.end_variable(value, self.end))?;
            }
            vm.fast.stack.end_scope(frame, height);
        }
        result
    }
}

impl LetLocal {
    fn bind_all(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<()> {
        for (slot, node) in self.slots.clone().zip(&self.values) {
            let value = node.eval(vm, frame)?;
            vm.fast.stack.set_slot(frame, slot, value);
        }
        Ok(())
    }
}

pub struct Letrec {
    pub syntax: Rc<syntax::Letrec>,
    pub captures: Vec<Node>,
    pub first_slot: usize,
    pub body: Node,
}

impl Evaluate for Letrec {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let closures = Closure::all_of(&self.syntax, capture(&self.captures, vm, frame));
        let height = vm.fast.stack.begin_scope(frame, self.first_slot);
        for closure in closures {
            vm.fast.stack.push(closure);
        }
        let result = self.body.eval(vm, frame);
        vm.fast.stack.end_scope(frame, height);
        result
    }
}

pub struct Lambda {
    pub syntax: Rc<syntax::Lambda>,
    pub captures: Vec<Node>,
}

impl Evaluate for Lambda {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        Ok(Value::Closure(Closure::new(&self.syntax, capture(&self.captures, vm, frame))))
    }
}

fn capture(variables: &[Node], vm: &mut Vm, frame: &mut Frame) -> Rc<[Value]> {
    // These are all local variables, and reading one cannot fail.
    variables.iter().map(|variable| variable.eval(vm, frame).unwrap_or_default()).collect()
}
