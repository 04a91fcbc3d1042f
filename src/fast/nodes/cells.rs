//! The nodes that touch the heap.

use std::rc::Rc;

use super::Fallback;
use crate::fast::Vm;
use crate::fast::node::{Eval, Frame, Node, Rule};
use crate::machine::builtins::numbers::as_whole;
use crate::machine::builtins::objects::{FIELDS_PER_STEP, new_object};
use crate::machine::expect;
use crate::runtime::{CellKey, Fields, Heap, Role, Value};
use crate::source::Span;
use crate::syntax::Builtin;

pub struct Ref {
    pub initial: Node,
    pub span: Span,
}

impl Rule for Ref {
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

impl Rule for Free {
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

impl<Target: Rule> Rule for Deref<Target> {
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

impl<Target: Rule> Rule for Assign<Target> {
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

/// `(record "name" value …)` where the names are written out. All the records that it makes share them.
pub struct NewRecord {
    pub fields: Rc<Fields>,
    pub values: Vec<Node>,
    pub span: Span,
}

impl Rule for NewRecord {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.push_all(&self.values, frame)?;
        let values = vm.fast.stack.split_off(height);
        vm.checked(|machine| new_object(machine, Some(self.fields.clone()), &values, self.span))
    }
}

/// `array-ref` or `record-ref`; with a value, `array-set!` or `record-set!`.
pub struct Member {
    pub object: Node,
    pub selector: Node,
    pub value: Option<Node>,
    pub is_field: bool,
    pub fallback: Fallback,
}

impl Rule for Member {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let (object, selector) = (self.object.eval(vm, frame)?, self.selector.eval(vm, frame)?);
        let value = self.value.as_ref().map(|value| value.eval(vm, frame)).transpose()?;
        let heap = vm.machine.heap();
        let result = match (self.key(&object, &selector, heap), value) {
            (Some(key), None) if let Some(content) = heap.load(key) => content,
            (Some(key), Some(value)) if heap.get(key).is_some() && !vm.machine.options().typed_heap => {
                vm.machine.overwrite(key, &value, &self.fallback.syntax.span);
                value
            }
            (_, None) => return self.fallback.on_two(vm, object, selector),
            (_, Some(value)) => return self.fallback.on(vm, &mut [object, selector, value]),
        };
        object.discard();
        selector.discard();
        Ok(result)
    }
}

impl Member {
    #[inline(always)]
    fn key(&self, object: &Value, selector: &Value, heap: &Heap) -> Option<CellKey> {
        let Value::Members(members) = heap.get(object.as_reference()?.key)? else { return None };
        let position = match (selector, &members.fields, self.is_field) {
            (Value::Number(index), None, false) => usize::try_from(as_whole(index.get())?).ok(),
            (Value::Str(name), Some(fields), true) if members.keys.len() < FIELDS_PER_STEP => {
                fields.position(name)
            }
            _ => None,
        };
        members.keys.get(position?).copied()
    }
}
