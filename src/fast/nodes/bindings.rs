//! The nodes that make variables and closures. A variable lives in the slot that the compiler gave it.
//!
//! A slot is emptied when its scope ends, because a value that stayed there would keep its cells from the collector.

use std::ops::Range;
use std::rc::Rc;

use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Node};
use crate::lang::runtime::{Closure, Value};
use crate::lang::{Span, syntax};

/// `let` or `let*`, which differ only in the names that each value can see.
pub struct Let {
    pub slots: Range<usize>,
    pub values: Vec<Node>,
    pub body: Node,
}

impl Evaluate for Let {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let bound = bind_all(&self.values, self.slots.start, vm, frame);
        let result = bound.and_then(|()| self.body.eval(vm, frame));
        vm.fast.stack.end_scope(frame, self.slots.clone());
        result
    }
}

#[inline(always)]
fn bind_all(values: &[Node], first_slot: usize, vm: &mut Vm, frame: &mut Frame) -> Eval<()> {
    for (index, node) in values.iter().enumerate() {
        let value = node.eval(vm, frame)?;
        vm.fast.stack.set_slot(frame, first_slot + index, value);
    }
    Ok(())
}

pub struct LetLocal {
    pub slots: Range<usize>,
    pub values: Vec<Node>,
    pub body: Node,
    pub end: Span,
}

impl Evaluate for LetLocal {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let bound = bind_all(&self.values, self.slots.start, vm, frame);
        let result = bound.and_then(|()| self.body.eval(vm, frame));
        // After an error the cells stay. A `leave` may have skipped some bindings, whose slots are still empty.
        if vm.fast.failure.is_none() {
            for slot in self.slots.clone().rev() {
                let value = std::mem::take(&mut vm.fast.stack[frame.base + slot]);
                vm.checked(|machine| machine.end_variable(value, self.end))?;
            }
        }
        result
    }
}

pub struct Letrec {
    pub syntax: Rc<syntax::Letrec>,
    pub captures: Vec<Node>,
    pub slots: Range<usize>,
    pub body: Node,
}

impl Evaluate for Letrec {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let closures = Closure::all_of(&self.syntax, capture(&self.captures, vm, frame));
        for (slot, closure) in self.slots.clone().zip(closures) {
            vm.fast.stack.set_slot(frame, slot, closure);
        }
        let result = self.body.eval(vm, frame);
        vm.fast.stack.end_scope(frame, self.slots.clone());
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
