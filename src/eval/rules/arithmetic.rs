//! Arithmetic on numbers. `builtins::numbers` has the other cases.

use std::rc::Rc;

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
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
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
                None => machine.apply_to(self.builtin, [left.into(), right.into()], &self.syntax),
            },
            Err(other) => machine.apply_to(self.builtin, [left.into(), other], &self.syntax),
        }
    }
}

impl<Operator, Left, Right: Rule> Binary<Operator, Left, Right> {
    #[cold]
    #[inline(never)]
    fn with_other_left(&self, machine: &mut Machine, env: &mut Env, left: Value) -> Eval<Value> {
        machine.check_term(self.builtin, &left, self.syntax.operands[0].span)?;
        let right = self.right.eval(machine, env)?;
        machine.apply_to(self.builtin, [left, right], &self.syntax)
    }
}

/// `(- operand)`
pub struct Negate {
    pub operand: Node,
    pub syntax: Rc<Call>,
}

impl Rule for Negate {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        match self.operand.view(machine, env, |value, _| value.as_number())? {
            Ok(number) => Ok((-number).into()),
            Err(other) => machine.apply_to(Builtin::Subtract, [other], &self.syntax),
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
