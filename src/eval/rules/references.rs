//! The four rules that touch the heap.
//!
//! Where a side condition fails, or a switch or an observer has a say, `deref` and `set!` hand over to the
//! built-in function of the same name.

use std::rc::Rc;

use super::Fallback;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{Heap, Role, Value};
use crate::source::Span;
use crate::syntax::Call;

/// `(ref initial)`: a new cell.
///
/// ```text
///  value e env h = v, h1     l ∉ dom(h1)
/// ────────────────────────────────────────
/// value (RefExp e) env h = l, h1 ∪ {l ↦ v}
/// ```
pub struct Ref {
    pub initial: Node,
    pub span: Span,
}

impl Rule for Ref {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let value = self.initial.eval(machine, env)?;
        machine.allocate(value, Role::Plain, self.span).map(Value::Ref)
    }
}

/// `(deref target)`: the cell's value.
///
/// ```text
/// value e env h = l, h1     l ∈ dom(h1)     {l ↦ v} ⊆ h1
/// ──────────────────────────────────────────────────────
///            value (DerefExp e) env h = v, h1
/// ```
pub struct Deref<Target> {
    pub target: Target,
    pub fallback: Fallback,
}

impl<Target: Rule> Rule for Deref<Target> {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let content = self.target.view(machine, env, |target, heap| heap.load(target.as_reference()?.key))?;
        content.or_else(|target| self.fallback.on_one(machine, target))
    }
}

/// `(set! target value)`: the value runs first, and is the result.
///
/// ```text
/// value e1 env h = v, h1     value e0 env h1 = l, h2     l ∈ dom(h2)
/// ──────────────────────────────────────────────────────────────────
///           value (AssignExp e0 e1) env h = v, h2[l ↦ v]
/// ```
pub struct Assign<Target> {
    pub target: Target,
    pub value: Node,
    pub fallback: Fallback,
}

impl<Target: Rule> Rule for Assign<Target> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let value = self.value.eval(machine, env)?;
        let is_plain = !machine.writes_are_checked;
        let write = |target: &Value, heap: &mut Heap| {
            heap.store(target.as_reference().filter(|_| is_plain)?.key, &value)
        };
        match self.target.view(machine, env, write)? {
            Ok(old) => {
                machine.overwritten(old, &self.fallback.syntax.span);
                Ok(value)
            }
            Err(target) => self.fallback.on_two(machine, target, value),
        }
    }
}

/// `(free target)`: the cell leaves the heap. References to it stay, and dangle.
///
/// ```text
///      value e env h = l, h1     l ∈ dom(h1)
/// ────────────────────────────────────────────────
/// value (FreeExp e) env h = unit, h1 \ {l ↦ _}
/// ```
pub struct Free {
    pub target: Node,
    pub syntax: Rc<Call>,
}

impl Rule for Free {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        match self.target.eval(machine, env)? {
            Value::Ref(reference) => machine.free(&reference, self.syntax.span).map(|()| Value::Unit),
            other => Err(machine.wrong_kind("free", "a reference", other, self.syntax.operands[0].span)),
        }
    }
}
