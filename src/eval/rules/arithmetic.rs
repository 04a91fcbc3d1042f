//! Arithmetic on numbers. `builtins::numbers` has the other cases.

use std::rc::Rc;

use super::Fallback;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call};

/// `(+ left right)`, and likewise the other operators on two numbers.
///
/// ```text
/// value e0 env h = v0, h0     value e1 env h0 = v1, h1
/// ────────────────────────────────────────────────────
///        value (AddExp e0 e1) env h = v0 + v1, h1
/// ```
pub struct Binary<Operator, Left, Right> {
    /// It gives `None` for numbers that need a closer look, such as a divisor of zero.
    pub operator: Operator,
    pub left: Left,
    pub right: Right,
    pub fallback: Fallback,
}

impl<Operator: Fn(f64, f64) -> Option<f64> + 'static, Left: Rule, Right: Rule> Rule
    for Binary<Operator, Left, Right>
{
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let left = match self.left.view(machine, env, |value, _| value.as_number())? {
            Ok(number) => number,
            Err(other) => return self.with_other_left(machine, env, other),
        };
        match self.right.view(machine, env, |value, _| value.as_number())? {
            Ok(right) => match (self.operator)(left, right) {
                Some(result) => Ok(result.into()),
                None => self.fallback.on_two(machine, left.into(), right.into()),
            },
            Err(other) => self.fallback.on_two(machine, left.into(), other),
        }
    }
}

impl<Operator, Left, Right: Rule> Binary<Operator, Left, Right> {
    #[cold]
    #[inline(never)]
    fn with_other_left(&self, machine: &mut Machine, env: &mut Env, left: Value) -> Eval<Value> {
        machine.check_term(self.fallback.builtin, &left, &self.fallback.syntax.operands[0].span)?;
        let right = self.right.eval(machine, env)?;
        self.fallback.on_two(machine, left, right)
    }
}

/// `(- operand)`
pub struct Negate {
    pub operand: Node,
    pub fallback: Fallback,
}

impl Rule for Negate {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        match self.operand.view(machine, env, |value, _| value.as_number())? {
            Ok(number) => Ok((-number).into()),
            Err(other) => self.fallback.on_one(machine, other),
        }
    }
}

/// `(+ first second third …)` is `(+ (+ first second) third …)`, and likewise `-` and `*`.
pub struct Fold<Operator> {
    pub operator: Operator,
    pub operands: Vec<Node>,
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl<Operator: Fn(f64, f64) -> f64 + 'static> Rule for Fold<Operator> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let mut result = 0.0;
        for (index, operand) in self.operands.iter().enumerate() {
            let number = operand.view(machine, env, |value, _| value.as_number())?.map_err(|got| {
                machine.wrong_kind(self.builtin.name(), "a number", got, self.syntax.operands[index].span)
            })?;
            result = if index == 0 { number } else { (self.operator)(result, number) };
        }
        Ok(result.into())
    }
}
