//! Arithmetic and comparison on numbers. `builtins::numbers` and `builtins::compare` have the other cases.

use std::rc::Rc;

use super::Condition;
use crate::eval::Machine;
use crate::eval::builtins::Site;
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
    pub operation: Operation,
}

impl<Operator, Left: Rule, Right: Rule> Binary<Operator, Left, Right> {
    #[inline(always)]
    fn compute<T: Outcome>(&self, machine: &mut Machine, env: &mut Env) -> Eval<T>
    where
        Operator: Fn(f64, f64) -> Option<T>,
    {
        let left = match self.left.view(machine, env, |value, _| value.as_number())? {
            Ok(number) => number,
            Err(other) => return self.with_other_left(machine, env, other),
        };
        match self.right.view(machine, env, |value, _| value.as_number())? {
            Ok(right) => match (self.operator)(left, right) {
                Some(result) => Ok(result),
                None => self.operation.apply(machine, left.into(), right.into()),
            },
            Err(other) => self.operation.apply(machine, left.into(), other),
        }
    }

    #[cold]
    #[inline(never)]
    fn with_other_left<T: Outcome>(&self, machine: &mut Machine, env: &mut Env, left: Value) -> Eval<T> {
        machine.check_term(self.operation.builtin, &left, self.operation.syntax.operands[0].span)?;
        let right = self.right.eval(machine, env)?;
        self.operation.apply(machine, left, right)
    }
}

impl<Operator: Fn(f64, f64) -> Option<Value> + 'static, Left: Rule, Right: Rule> Rule
    for Binary<Operator, Left, Right>
{
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        self.compute(machine, env)
    }
}

impl<Operator: Fn(f64, f64) -> Option<bool> + 'static, Left: Rule, Right: Rule> Condition
    for Binary<Operator, Left, Right>
{
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool> {
        self.compute(machine, env)
    }
}

/// The built-in function that takes over from a [`Binary`] for anything but two ordinary numbers.
pub struct Operation {
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl Operation {
    #[cold]
    #[inline(never)]
    fn apply<T: Outcome>(&self, machine: &mut Machine, left: Value, right: Value) -> Eval<T> {
        // `=` on strings and references is common enough to skip the general dispatch.
        if self.builtin == Builtin::Equal {
            let equal = machine.equal(&left, &right, Site::direct(&self.syntax));
            left.discard();
            right.discard();
            return equal.map(|equal| T::of(equal.into()));
        }
        machine.apply_to(self.builtin, [left, right], &self.syntax).map(T::of)
    }
}

/// What an operator gives: a value, or for a comparison the bare truth.
trait Outcome {
    fn of(value: Value) -> Self;
}

impl Outcome for Value {
    fn of(value: Value) -> Value {
        value
    }
}

impl Outcome for bool {
    fn of(value: Value) -> bool {
        let truth = matches!(value, Value::True);
        value.discard();
        truth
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
