//! Reading and writing a member of an array or a record: `deref` and `set!` on that member's cell.

use std::rc::Rc;

use super::operands::Operand;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{CellKey, Members, Role, Str, Value};
use crate::syntax::{Builtin, Call};

// A longer search for a field must pay fuel, so it is left to the built-in function.
const FIELDS_SEARCHED: usize = 16;
const LONG_NAME_BYTES: usize = 64;

/// `(array-ref array index)`, or if `RECORD`, `(record-ref record name)`
pub struct MemberRef<Object, Selector, const RECORD: bool> {
    pub object: Object,
    pub selector: Selector,
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl<Object: Operand, Selector: Operand, const RECORD: bool> Rule for MemberRef<Object, Selector, RECORD> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let (object, selector) = (self.object.hold(machine, env)?, self.selector.hold(machine, env)?);
        let lent = [self.object.lend(&object, machine), self.selector.lend(&selector, machine)];
        let Some(value) = machine.member_key::<RECORD>(lent).and_then(|key| machine.plain_load(key)) else {
            return machine.apply_to(self.builtin, [lent[0].clone(), lent[1].clone()], &self.syntax);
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
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl<Object: Operand, Selector: Operand, const RECORD: bool> Rule for MemberSet<Object, Selector, RECORD> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let (object, selector) = (self.object.hold(machine, env)?, self.selector.hold(machine, env)?);
        let value = self.value.eval(machine, env)?;
        let lent = [self.object.lend(&object, machine), self.selector.lend(&selector, machine)];
        let Some(key) = machine.member_key::<RECORD>(lent).filter(|&key| machine.is_writable(key)) else {
            return machine.apply_to(self.builtin, [lent[0].clone(), lent[1].clone(), value], &self.syntax);
        };
        Object::release(object);
        Selector::release(selector);
        Ok(machine.plain_store(key, value, &self.syntax.span))
    }
}

impl Machine {
    /// The key of a member's cell. If there is none, the built-in function finds out why.
    #[inline(always)]
    fn member_key<const RECORD: bool>(&self, [object, selector]: [&Value; 2]) -> Option<CellKey> {
        let object = object.as_reference()?;
        let Value::Members(members) = self.heap.get(object.key)? else { return None };
        let position = match (object.role, selector) {
            (Role::Array, Value::Number(index)) if !RECORD => whole(index.get()),
            (Role::Record, Value::Str(name)) if RECORD => field(members, name),
            _ => None,
        };
        members.keys.get(position?).copied()
    }
}

#[inline(always)]
fn field(members: &Members, name: &Str) -> Option<usize> {
    let searched = if name.content.len() < LONG_NAME_BYTES { FIELDS_SEARCHED } else { 0 };
    members
        .fields
        .iter()
        .take(searched)
        .position(|field| matches!(field, Value::Str(field) if **field == *name))
}

/// Doubles from 2⁵² up are one apart, so adding it leaves a whole number in the low bits. A cast takes much longer.
/// A negative number gives an index that no array has.
#[inline(always)]
fn whole(number: f64) -> Option<usize> {
    const SHIFT: f64 = (1_u64 << 52) as f64;
    let shifted = number + SHIFT;
    usize::try_from(shifted.to_bits().wrapping_sub(SHIFT.to_bits()))
        .ok()
        .filter(|_| shifted - SHIFT == number)
}
