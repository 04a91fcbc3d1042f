//! Comparisons of numbers, strings and references. `builtins::compare` has lists, and the mistakes.

use super::operands::Operand;
use super::{Condition, Fallback};
use crate::eval::Machine;
use crate::eval::node::{Env, Eval};
use crate::runtime::Value;

const LONG_STRING_BYTES: usize = 64;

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
        let holds = match (a, b) {
            (Value::Number(a), Value::Number(b)) => Some(self.relation.on_numbers(a.get(), b.get())),
            // Strict mode has a warning for anything but numbers.
            _ => self.relation.on_others(a, b).filter(|_| !machine.options.strict),
        };
        let Some(holds) = holds else {
            let (left, right) = (self.left.take(left, machine), self.right.take(right, machine));
            return self.fallback.on_two(machine, left, right).map(Value::into_truth);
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
            // `same_atom` knows these two as well, but only after a jump by variant.
            (Value::Str(left), Value::Str(right)) => Some(left.id() == right.id()),
            (Value::Ref(left), Value::Ref(right)) => Some(left.loc == right.loc),
            (Value::Pair(_), _) => None,
            _ => Some(left.same_atom(right)),
        }
    }
}

/// `<`, `>`, `<=` or `>=`, given as that operator on numbers.
pub struct Order<Operator>(pub Operator);

impl<Operator: Fn(f64, f64) -> bool + 'static> Relation for Order<Operator> {
    #[inline(always)]
    fn on_numbers(&self, left: f64, right: f64) -> bool {
        (self.0)(left, right)
    }

    #[inline(always)]
    fn on_others(&self, left: &Value, right: &Value) -> Option<bool> {
        let (Value::Str(left), Value::Str(right)) = (left, right) else { return None };
        let order = (left.content.len() < LONG_STRING_BYTES).then(|| left.content.cmp(&right.content))?;
        // An ordering is -1, 0 or 1, which stands to 0 as `left` does to `right`.
        Some((self.0)(f64::from(order as i8), 0.0))
    }
}
