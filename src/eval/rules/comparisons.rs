//! Comparisons of numbers, strings and references. `builtins::compare` has lists, and the mistakes.

use std::cmp::Ordering;

use super::Condition;
use super::Fallback;
use super::operands::Operand;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval};
use crate::runtime::Value;

/// `(< left right)`, and likewise `=`, `>`, `<=` and `>=`.
///
/// ```text
/// value e0 env h = v0, h0     value e1 env h0 = v1, h1
/// ────────────────────────────────────────────────────
///       value (LessExp e0 e1) env h = v0 < v1, h1
/// ```
pub struct Compare<Relation, Left, Right> {
    pub relation: Relation,
    pub left: Left,
    pub right: Right,
    pub fallback: Fallback,
}

impl<R: Relation, Left: Operand, Right: Operand> Condition for Compare<R, Left, Right> {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool> {
        let left = self.left.hold(machine, env)?;
        let right = self.right.hold(machine, env)?;
        let (a, b) = (self.left.lend(&left, machine), self.right.lend(&right, machine));
        if let (Value::Number(x), Value::Number(y)) = (a, b) {
            let holds = self.relation.on_numbers(x.get(), y.get());
            Left::release(left);
            Right::release(right);
            return Ok(holds);
        }
        // Strict mode has a warning for anything but numbers.
        let Some(holds) = self.relation.on_others(a, b).filter(|_| !machine.options.strict) else {
            return self
                .fallback
                .on_two(machine, self.left.take(left, machine), self.right.take(right, machine))
                .map(|holds| holds.into_truth());
        };
        Left::release(left);
        Right::release(right);
        Ok(holds)
    }
}

pub trait Relation: 'static {
    fn on_numbers(&self, left: f64, right: f64) -> bool;

    /// `None` if the answer may be slow, and so must pay fuel, or if the operands are a mistake.
    fn on_others(&self, left: &Value, right: &Value) -> Option<bool>;
}

pub struct Equality;

impl Relation for Equality {
    #[inline(always)]
    fn on_numbers(&self, left: f64, right: f64) -> bool {
        left == right
    }

    #[inline(always)]
    fn on_others(&self, left: &Value, right: &Value) -> Option<bool> {
        match (left, right) {
            (Value::Str(left), Value::Str(right)) => Some(left.id() == right.id()),
            (Value::Ref(left), Value::Ref(right)) => Some(left.loc == right.loc),
            (Value::Pair(_), _) => None,
            _ => Some(left.same_atom(right)),
        }
    }
}

/// Holds for the orderings that its function accepts.
pub struct Order<Accepts>(pub Accepts);

impl<Accepts: Fn(f64, f64) -> bool + 'static> Relation for Order<Accepts> {
    #[inline(always)]
    fn on_numbers(&self, left: f64, right: f64) -> bool {
        (self.0)(left, right)
    }

    #[inline(always)]
    fn on_others(&self, left: &Value, right: &Value) -> Option<bool> {
        let (Value::Str(left), Value::Str(right)) = (left, right) else { return None };
        let order: Ordering = (left.content.len() < 64).then(|| left.content.cmp(&right.content))?;
        Some((self.0)(f64::from(order as i8), 0.0))
    }
}
