//! The rules for pairs, which are immutable and live outside the heap.

use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::Value;
use crate::source::Span;

/// `(cons car cdr)`
pub struct Cons {
    pub car: Node,
    pub cdr: Node,
}

impl Rule for Cons {
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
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
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        match self.pair.eval(machine, env)? {
            Value::Pair(pair) => Ok(if FIRST { pair.car.clone() } else { pair.cdr.clone() }),
            other => {
                Err(machine.wrong_kind(if FIRST { "car" } else { "cdr" }, "a pair", other, self.operand_span))
            }
        }
    }
}

/// `(null? operand)`
pub struct IsNull<Operand>(pub Operand);

impl<Operand: Rule> Rule for IsNull<Operand> {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let value = self.0.eval(machine, env)?;
        let is_null = matches!(value, Value::Nil);
        value.discard();
        Ok(is_null.into())
    }
}
