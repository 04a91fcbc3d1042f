//! Reading and writing an array's element: `deref` and `set!` on that element's cell.

use std::rc::Rc;

use super::operands::Operand;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{CellKey, Role, Value};
use crate::syntax::{Builtin, Call};

/// `(array-ref array index)`
pub struct ArrayRef<Array, Index> {
    pub array: Array,
    pub index: Index,
    pub syntax: Rc<Call>,
}

impl<Array: Operand, Index: Operand> Rule for ArrayRef<Array, Index> {
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let (array, index) = (self.array.hold(machine, env)?, self.index.hold(machine, env)?);
        let lent = [Array::lend(&array, machine), Index::lend(&index, machine)];
        let Some(value) = machine.element(lent).and_then(|key| machine.plain_load(key)) else {
            return machine.apply_to(Builtin::ArrayRef, [lent[0].clone(), lent[1].clone()], &self.syntax);
        };
        Array::release(array);
        Index::release(index);
        Ok(value)
    }
}

/// `(array-set! array index value)`
pub struct ArraySet<Array, Index> {
    pub array: Array,
    pub index: Index,
    pub value: Node,
    pub syntax: Rc<Call>,
}

impl<Array: Operand, Index: Operand> Rule for ArraySet<Array, Index> {
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let (array, index) = (self.array.hold(machine, env)?, self.index.hold(machine, env)?);
        let value = self.value.eval(machine, env)?;
        let lent = [Array::lend(&array, machine), Index::lend(&index, machine)];
        let Some(key) = machine.element(lent).filter(|&key| machine.is_writable(key)) else {
            return machine.apply_to(
                Builtin::ArraySet,
                [lent[0].clone(), lent[1].clone(), value],
                &self.syntax,
            );
        };
        Array::release(array);
        Index::release(index);
        Ok(machine.plain_store(key, value, &self.syntax.span))
    }
}

impl Machine {
    /// The key of an element's cell. If there is none, the built-in function finds out why.
    #[inline(always)]
    fn element(&self, [array, index]: [&Value; 2]) -> Option<CellKey> {
        let (Value::Ref(object), Some(index)) = (array, index.as_number()) else { return None };
        let (Role::Array, Value::Members(members)) = (object.role, self.heap.get(object.key)?) else {
            return None;
        };
        members.keys.get(whole(index)?).copied()
    }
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
