//! The nodes for arrays and records.
//!
//! A node owns its object until it has finished, so that the collector cannot take the object while a later operand
//! is evaluated.

use std::rc::Rc;

use super::Fallback;
use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Node};
use crate::lang::Span;
use crate::lang::machine::builtins::objects::{FIELDS_PER_STEP, new_object};
use crate::lang::runtime::{CellKey, Fields, Heap, Members, Value};

/// The operand that says which member is meant.
pub trait Selector: 'static {
    fn operand(&self) -> &impl Evaluate;

    /// The place among the members that the operand's value stands for, in the usual case.
    fn position(members: &Members, selector: &Value) -> Option<usize>;
}

/// An index into an array.
pub struct Index<Operand>(pub Operand);

impl<Operand: Evaluate> Selector for Index<Operand> {
    fn operand(&self) -> &impl Evaluate {
        &self.0
    }

    #[inline(always)]
    fn position(members: &Members, index: &Value) -> Option<usize> {
        let index = index.as_number()?;
        let whole = index as u32;
        (members.fields.is_none() && f64::from(whole) == index).then_some(whole as usize)
    }
}

/// The name of a record's field.
pub struct Field<Operand>(pub Operand);

impl<Operand: Evaluate> Selector for Field<Operand> {
    fn operand(&self) -> &impl Evaluate {
        &self.0
    }

    #[inline(always)]
    fn position(members: &Members, name: &Value) -> Option<usize> {
        let Value::Str(name) = name else { return None };
        // A search through a larger record costs steps, which the built-in function counts.
        members.fields.as_ref().filter(|_| members.keys.len() < FIELDS_PER_STEP)?.position(name)
    }
}

/// The members of a live array or record.
#[inline(always)]
fn members_of<'h>(object: &Value, heap: &'h Heap) -> Option<&'h Members> {
    if let Value::Members(members) = heap.get(object.as_reference()?.key)? { Some(members) } else { None }
}

#[inline(always)]
fn member_key<S: Selector>(object: &Value, selector: &Value, heap: &Heap) -> Option<CellKey> {
    let members = members_of(object, heap)?;
    members.keys.get(S::position(members, selector)?).copied()
}

pub struct GetMember<S> {
    pub object: Node,
    pub selector: S,
    pub fallback: Fallback,
}

impl<S: Selector> Evaluate for GetMember<S> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let object = self.object.eval(vm, frame)?;
        let load = |selector: &Value, heap: &Heap| heap.load(member_key::<S>(&object, selector, heap)?);
        match self.selector.operand().view(vm, frame, load)? {
            Ok(content) => {
                object.discard();
                Ok(content)
            }
            Err(selector) => self.fallback.on_two(vm, object, selector),
        }
    }
}

pub struct SetMember<S> {
    pub object: Node,
    pub selector: S,
    pub value: Node,
    pub fallback: Fallback,
}

impl<S: Selector> Evaluate for SetMember<S> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let object = self.object.eval(vm, frame)?;
        let selector = self.selector.operand().eval(vm, frame)?;
        let value = self.value.eval(vm, frame)?;
        // The member is found only now, because evaluating the value may have changed or freed the object.
        let heap = vm.machine.heap();
        let key = member_key::<S>(&object, &selector, heap).filter(|&key| heap.get(key).is_some());
        match key {
            Some(key) if !vm.machine.options().typed_heap => {
                vm.machine.overwrite(key, &value, &self.fallback.syntax.span);
                object.discard();
                selector.discard();
                Ok(value)
            }
            _ => self.fallback.on_three(vm, object, selector, value),
        }
    }
}

/// `array-size`
pub struct Size {
    pub array: Node,
    pub fallback: Fallback,
}

impl Evaluate for Size {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let size = self.array.view(vm, frame, |array, heap| {
            let members = members_of(array, heap).filter(|members| members.fields.is_none())?;
            Some(Value::from(members.keys.len() as f64))
        })?;
        size.or_else(|other| self.fallback.on_one(vm, other))
    }
}

/// A `record` whose names are written out. All the records that it makes share one list of those names.
pub struct NewRecord {
    pub fields: Rc<Fields>,
    pub values: Vec<Node>,
    pub span: Span,
}

impl Evaluate for NewRecord {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let base = vm.push_all(&self.values, frame)?;
        let record = new_object(vm.machine, Some(self.fields.clone()), &vm.fast.stack[base..], self.span);
        vm.fast.stack.pop_to(base);
        record.map_err(|failure| vm.fail(failure))
    }
}
