//! The rules for arrays and records. Reading and writing a member are `deref` and `set!` on that member's cell.

use std::rc::Rc;

use super::Fallback;
use super::operands::Operand;
use crate::eval::Machine;
use crate::eval::builtins::numbers::as_natural;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{CellKey, Fields, Heap, Members, Value};
use crate::source::Span;

/// A longer search for a field must pay fuel, so it is left to the built-in function.
const FIELDS_SEARCHED: usize = 64;

/// `(record "name" value …)`, where the names are written out.
pub struct NewRecord {
    pub fields: Rc<Fields>,
    pub values: Vec<Node>,
    pub span: Span,
}

impl Rule for NewRecord {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let height = machine.push_all(&self.values, env)?;
        let values = machine.stack.split_off(height);
        machine.new_object(Some(self.fields.clone()), &values, self.span)
    }
}

/// `(array-ref array index)`, or if `RECORD`, `(record-ref record name)`
pub struct MemberRef<Object, Selector, const RECORD: bool> {
    pub object: Object,
    pub selector: Selector,
    pub fallback: Fallback,
}

impl<Object: Operand, Selector: Operand, const RECORD: bool> Rule for MemberRef<Object, Selector, RECORD> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let (object, selector) = (self.object.hold(machine, env)?, self.selector.hold(machine, env)?);
        let lent = [self.object.lend(&object, machine), self.selector.lend(&selector, machine)];
        let Some(value) = member_key::<RECORD>(lent, &machine.heap).and_then(|key| machine.heap.load(key))
        else {
            let (object, selector) =
                (self.object.take(object, machine), self.selector.take(selector, machine));
            return self.fallback.on_two(machine, object, selector);
        };
        Object::release(object);
        Selector::release(selector);
        Ok(value)
    }
}

/// `(array-set! array index value)`, or if `RECORD`, `(record-set! record name value)`
pub struct MemberSet<Object, Selector, const RECORD: bool> {
    pub object: Object,
    pub selector: Selector,
    pub value: Node,
    pub fallback: Fallback,
}

impl<Object: Operand, Selector: Operand, const RECORD: bool> Rule for MemberSet<Object, Selector, RECORD> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let (object, selector) = (self.object.hold(machine, env)?, self.selector.hold(machine, env)?);
        let value = self.value.eval(machine, env)?;
        let lent = [self.object.lend(&object, machine), self.selector.lend(&selector, machine)];
        let key = member_key::<RECORD>(lent, &machine.heap).filter(|_| !machine.writes_are_checked);
        let Some(old) = key.and_then(|key| machine.heap.store(key, &value)) else {
            let (object, selector) =
                (self.object.take(object, machine), self.selector.take(selector, machine));
            return self.fallback.on_three(machine, object, selector, value);
        };
        Object::release(object);
        Selector::release(selector);
        machine.overwritten(old, &self.fallback.syntax.span);
        Ok(value)
    }
}

/// `(array-size array)`
pub struct ArraySize<Array> {
    pub array: Array,
    pub fallback: Fallback,
}

impl<Array: Rule> Rule for ArraySize<Array> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let size = |array: &Value, heap: &mut Heap| {
            let members = members(array, heap).filter(|members| members.fields.is_none())?;
            Some(Value::from(members.keys.len() as f64))
        };
        let size = self.array.view(machine, env, size)?;
        size.or_else(|other| self.fallback.on_one(machine, other))
    }
}

#[inline(always)]
fn members<'h>(object: &Value, heap: &'h Heap) -> Option<&'h Members> {
    if let Value::Members(members) = heap.get(object.as_reference()?.key)? { Some(members) } else { None }
}

/// The key of a member's cell. If there is none, the built-in function finds out why.
#[inline(always)]
fn member_key<const RECORD: bool>([object, selector]: [&Value; 2], heap: &Heap) -> Option<CellKey> {
    let Members { keys, fields, .. } = members(object, heap)?;
    let position = match (selector, fields) {
        (Value::Number(index), None) if !RECORD => usize::try_from(as_natural(index.get())?).ok(),
        (Value::Str(name), Some(fields)) if RECORD && keys.len() <= FIELDS_SEARCHED => fields.position(name),
        _ => None,
    };
    keys.get(position?).copied()
}
