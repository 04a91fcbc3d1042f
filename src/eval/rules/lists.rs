//! The rules for pairs, which are immutable and live outside the heap.

use super::Condition;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Look, Node, Rule, Unwind, lend};
use crate::runtime::Value;
use crate::source::Span;

/// `(cons car cdr)`
pub struct Cons {
    pub car: Node,
    pub cdr: Node,
}

impl Rule for Cons {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let car = self.car.eval(machine, env)?;
        let cdr = self.cdr.eval(machine, env)?;
        Ok(Value::cons(car, cdr))
    }
}

/// `(car pair)` if `FIRST`, and otherwise `(cdr pair)`.
pub struct Select<Operand, const FIRST: bool> {
    pub pair: Operand,
    pub operand_span: Span,
}

impl<Operand: Rule, const FIRST: bool> Rule for Select<Operand, FIRST> {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        self.pair
            .view(machine, env, |pair, _| half::<FIRST>(pair).cloned())?
            .map_err(|got| self.not_a_pair(machine, got))
    }

    /// A pair lends its half.
    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>> {
        self.pair
            .view(machine, env, |pair, heap| Some(lend(half::<FIRST>(pair)?, heap, look)))?
            .map_err(|got| self.not_a_pair(machine, got))
    }
}

impl<Operand, const FIRST: bool> Select<Operand, FIRST> {
    #[cold]
    #[inline(never)]
    fn not_a_pair(&self, machine: &mut Machine, got: Value) -> Unwind {
        machine.wrong_kind(if FIRST { "car" } else { "cdr" }, "a pair", got, self.operand_span)
    }
}

#[inline(always)]
fn half<const FIRST: bool>(pair: &Value) -> Option<&Value> {
    pair.as_pair().map(|pair| if FIRST { &pair.car } else { &pair.cdr })
}

/// `(null? operand)`, and likewise `pair?`, `number?` and the other tests of a kind.
pub struct Is<Predicate, Operand>(pub Predicate, pub Operand);

impl<Predicate: Fn(&Value) -> bool + 'static, Operand: Rule> Condition for Is<Predicate, Operand> {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool> {
        let holds = self.1.view(machine, env, |value, _| Some((self.0)(value)))?;
        Ok(matches!(holds, Ok(true)))
    }
}
