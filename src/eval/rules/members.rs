//! Reading and writing a member of an array or a record: `deref` and `set!` on that member's cell.

use super::Fallback;
use super::operands::Operand;
use crate::eval::Machine;
use crate::eval::builtins::numbers::as_natural;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{CellKey, Heap, Members, Role, Value};

/// A longer search for a field must pay fuel, so it is left to the built-in function.
const FIELDS_SEARCHED: usize = 64;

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
            return self.fallback.on_two(
                machine,
                self.object.take(object, machine),
                self.selector.take(selector, machine),
            );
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
            return self.fallback.on_three(
                machine,
                self.object.take(object, machine),
                self.selector.take(selector, machine),
                value,
            );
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
            array.as_reference().filter(|array| array.role == Role::Array)?;
            Some(Value::from(members(array, heap)?.elements.len() as f64))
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
    let Members { elements, fields, .. } = members(object, heap)?;
    match selector {
        Value::Number(index) if !RECORD => {
            elements.get(usize::try_from(as_natural(index.get())?).ok()?).copied()
        }
        Value::Str(name) if RECORD && fields.len() <= FIELDS_SEARCHED => {
            let id = name.id();
            fields.iter().find(|field| field.id == id).map(|field| field.key)
        }
        _ => None,
    }
}
