//! The rules for pairs, which are immutable and live outside the heap.

use super::Condition;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{Heap, Value};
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
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let half = |value: &Value, _: &mut Heap| {
            value.as_pair().map(|pair| if FIRST { &pair.car } else { &pair.cdr }.clone())
        };
        let name = if FIRST { "car" } else { "cdr" };
        self.pair
            .view(machine, env, half)?
            .map_err(|got| machine.wrong_kind(name, "a pair", got, self.operand_span))
    }
}

/// `(null? operand)`, and likewise `pair?` and `number?`.
pub struct Is<Predicate, Operand>(pub Predicate, pub Operand);

impl<Predicate: Fn(&Value) -> bool + 'static, Operand: Rule> Condition for Is<Predicate, Operand> {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool> {
        let holds = self.1.view(machine, env, |value, _| Some((self.0)(value)))?;
        Ok(matches!(holds, Ok(true)))
    }
}
