//! Reading and writing an array's element: `deref` and `set!` on that element's cell.

use std::rc::Rc;

use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{Role, Value};
use crate::syntax::{Builtin, Call};

/// `(array-ref array index)`
pub struct ArrayRef {
    pub array: Node,
    pub index: Node,
    pub syntax: Rc<Call>,
}

impl Rule for ArrayRef {
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let (array, index) = (self.array.eval(machine, env)?, self.index.eval(machine, env)?);
        let Some(value) = machine.element(&array, &index).and_then(|cell| machine.plain_load(cell)) else {
            return machine.apply_to(Builtin::ArrayRef, [array, index], &self.syntax);
        };
        array.discard();
        index.discard();
        Ok(value)
    }
}

/// `(array-set! array index value)`
pub struct ArraySet {
    pub array: Node,
    pub index: Node,
    pub value: Node,
    pub syntax: Rc<Call>,
}

impl Rule for ArraySet {
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let (array, index) = (self.array.eval(machine, env)?, self.index.eval(machine, env)?);
        let value = self.value.eval(machine, env)?;
        let Some(key) = machine.element(&array, &index).and_then(|cell| machine.writable(cell)) else {
            return machine.apply_to(Builtin::ArraySet, [array, index, value], &self.syntax);
        };
        array.discard();
        index.discard();
        Ok(machine.plain_store(key, value, &self.syntax.span))
    }
}

impl Machine {
    /// The reference to an element's cell. If there is none, the built-in function finds out why.
    #[inline(always)]
    fn element(&self, array: &Value, index: &Value) -> Option<&Value> {
        let (Value::Ref(object), Some(index)) = (array, index.as_number()) else { return None };
        let (Role::Array, Value::Members(members)) = (object.role, self.heap.get(object.key)?) else {
            return None;
        };
        members.cells.get(index as u32 as usize).filter(|_| f64::from(index as u32) == index)
    }
}
