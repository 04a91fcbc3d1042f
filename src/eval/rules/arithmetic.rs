//! Arithmetic and comparison on two numbers. `builtins::numbers` and `builtins::compare` have the other cases.

use std::rc::Rc;

use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Rule};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call};

/// `(+ left right)`, and likewise `-`, `*`, `/`, `=`, `<`, `>`, `<=` and `>=`.
///
/// ```text
/// value e0 env h = v0, h0     value e1 env h0 = v1, h1
/// ────────────────────────────────────────────────────
///        value (AddExp e0 e1) env h = v0 + v1, h1
/// ```
pub struct Binary<Operator, Left, Right> {
    pub operator: Operator,
    pub left: Left,
    pub right: Right,
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl<Operator: Fn(f64, f64) -> Value + 'static, Left: Rule, Right: Rule> Rule
    for Binary<Operator, Left, Right>
{
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: Env) -> Eval<Value> {
        let left = match self.left.eval(machine, env)?.into_number() {
            Ok(number) => number,
            Err(other) => return self.with_other_left(machine, env, other),
        };
        match self.right.eval(machine, env)?.into_number() {
            Ok(right) => Ok((self.operator)(left, right)),
            Err(other) => machine.apply_to_two(self.builtin, left.into(), other, &self.syntax),
        }
    }
}

impl<Operator, Left, Right: Rule> Binary<Operator, Left, Right> {
    #[cold]
    #[inline(never)]
    fn with_other_left(&self, machine: &mut Machine, env: Env, left: Value) -> Eval<Value> {
        machine.check_term(self.builtin, &left, self.syntax.operands[0].span)?;
        let right = self.right.eval(machine, env)?;
        machine.apply_to_two(self.builtin, left, right, &self.syntax)
    }
}
