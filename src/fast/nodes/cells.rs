//! The nodes that touch the heap.

use super::Fallback;
use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Node};
use crate::lang::Span;
use crate::lang::machine::expect;
use crate::lang::runtime::{Heap, Role, Value};
use crate::lang::syntax::Builtin;

pub struct Ref {
    pub initial: Node,
    pub span: Span,
}

impl Evaluate for Ref {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let value = self.initial.eval(vm, frame)?;
        vm.checked(|machine| machine.allocate(value, self.span)).map(Value::Ref)
    }
}

pub struct Free {
    pub target: Node,
    pub target_span: Span,
    pub span: Span,
}

impl Evaluate for Free {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let target = self.target.eval(vm, frame)?;
        vm.checked(|machine| {
            machine.free(&expect::reference(Builtin::Free, target, self.target_span)?, self.span)
        })?;
        Ok(Value::Unit)
    }
}

pub struct Deref<Target> {
    pub target: Target,
    pub fallback: Fallback,
}

impl<Target: Evaluate> Evaluate for Deref<Target> {
    #[inline(always)]
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let content = self.target.view(vm, frame, |target, heap| heap.load(target.as_reference()?.key))?;
        content.or_else(|target| self.fallback.on_one(vm, target))
    }
}

pub struct Assign<Target> {
    pub target: Target,
    pub value: Node,
    pub fallback: Fallback,
}

impl<Target: Evaluate> Evaluate for Assign<Target> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let value = self.value.eval(vm, frame)?;
        let is_untyped = !vm.machine.options().typed_heap;
        let writable = |target: &Value, heap: &Heap| {
            let target = target.as_reference().filter(|target| is_untyped && target.role == Role::Plain)?;
            heap.get(target.key).map(|_| target.key)
        };
        match self.target.view(vm, frame, writable)? {
            Ok(key) => vm.machine.overwrite(key, &value, &self.fallback.syntax.span),
            Err(target) => return self.fallback.on_two(vm, target, value),
        }
        Ok(value)
    }
}
