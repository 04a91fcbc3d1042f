//! Arithmetic on any number of operands, on whole numbers, and on references.

use super::Site;
use crate::eval::node::Eval;
use crate::eval::{Fault, Machine};
use crate::runtime::Value;
use crate::source::Span;
use crate::syntax::Builtin;

/// Every whole number up to this is a double.
const MAX_EXACT: i64 = 1 << 53;

impl Machine {
    /// Arithmetic checks each operand as it arrives, so the operands after a wrong one do not run.
    #[inline]
    pub(in crate::eval) fn check_term(&mut self, builtin: Builtin, value: &Value, span: &Span) -> Eval<()> {
        match (builtin, value) {
            (_, Value::Number(_)) => Ok(()),
            (Builtin::Add | Builtin::Subtract, Value::Ref(_)) if self.options.ref_arithmetic => Ok(()),
            (Builtin::Add | Builtin::Subtract | Builtin::Multiply | Builtin::Divide, _) => {
                self.number(builtin, value, *span).map(drop)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn arithmetic(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<Value> {
        if let [only] = arguments {
            return Ok((-self.number(builtin, only, site.operand(0))?).into());
        }
        self.check_term(builtin, &arguments[0], &site.operand(0))?;
        let mut result = arguments[0].clone();
        for (index, term) in arguments.iter().enumerate().skip(1) {
            self.check_term(builtin, term, &site.operand(index))?;
            result = self.combine(builtin, &result, term, site.operand(index), site.span)?;
        }
        Ok(result)
    }

    fn combine(
        &mut self,
        builtin: Builtin,
        left: &Value,
        right: &Value,
        operand: Span,
        call: Span,
    ) -> Eval<Value> {
        let (reference, offset, sign) = match (builtin, left, right) {
            (Builtin::Subtract, Value::Ref(a), Value::Ref(b)) => return Ok(((a.loc - b.loc) as f64).into()),
            (Builtin::Subtract, Value::Ref(reference), offset) => (reference, offset, -1),
            (_, Value::Ref(reference), offset) | (Builtin::Add, offset, Value::Ref(reference)) => {
                (reference, offset, 1)
            }
            _ => {
                let (a, b) = (self.number(builtin, left, operand)?, self.number(builtin, right, operand)?);
                return Ok(on_two_numbers(builtin, a, b).unwrap_or_default());
            }
        };
        let loc = reference.loc + sign * self.whole_number(builtin, offset, operand)?;
        let loc = in_exact_range(loc).ok_or_else(|| self.raise(Fault::IntegerOverflow(builtin), call))?;
        Ok(Value::Ref(self.heap.reference_to(loc, call)))
    }

    pub(super) fn division(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<Value> {
        let dividend = self.number(builtin, &arguments[0], site.operand(0))?;
        let divisor = self.number(builtin, &arguments[1], site.operand(1))?;
        let result = if builtin == Builtin::Quotient {
            quotient(dividend, divisor)
        } else {
            remainder(dividend, divisor)
        };
        result.map(Value::from).ok_or_else(|| self.raise(Fault::DivisionByZero(builtin), site.span))
    }

    pub(super) fn exact_arithmetic(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        site: Site,
    ) -> Eval<Value> {
        let a = self.whole_number(builtin, &arguments[0], site.operand(0))? as f64;
        let b = self.whole_number(builtin, &arguments[1], site.operand(1))? as f64;
        let operation = match builtin {
            Builtin::IntAdd => i64::checked_add,
            Builtin::IntSubtract => i64::checked_sub,
            _ => i64::checked_mul,
        };
        exactly(operation, a, b)
            .map(Value::from)
            .ok_or_else(|| self.raise(Fault::IntegerOverflow(builtin), site.span))
    }

    fn number(&mut self, builtin: Builtin, value: &Value, span: Span) -> Eval<f64> {
        value.as_number().ok_or_else(|| self.wrong_kind(builtin.name(), "a number", value.clone(), span))
    }

    pub(super) fn whole_number(&mut self, builtin: Builtin, value: &Value, span: Span) -> Eval<i64> {
        let whole = value.as_number().and_then(as_whole);
        whole.ok_or_else(|| self.wrong_kind(builtin.name(), "a whole number", value.clone(), span))
    }
}

/// `None` unless `builtin` is an operator that takes any two numbers.
#[inline(always)]
pub fn on_two_numbers(builtin: Builtin, a: f64, b: f64) -> Option<Value> {
    Some(match builtin {
        Builtin::Add => (a + b).into(),
        Builtin::Subtract => (a - b).into(),
        Builtin::Multiply => (a * b).into(),
        Builtin::Divide => (a / b).into(),
        Builtin::Equal => (a == b).into(),
        Builtin::Less => (a < b).into(),
        Builtin::Greater => (a > b).into(),
        Builtin::LessOrEqual => (a <= b).into(),
        Builtin::GreaterOrEqual => (a >= b).into(),
        _ => return None,
    })
}

/// Rounds towards zero. `None` for a divisor of zero.
#[inline(always)]
pub fn quotient(dividend: f64, divisor: f64) -> Option<f64> {
    #[inline(never)]
    fn general(dividend: f64, divisor: f64) -> Option<f64> {
        exactly(i64::checked_div, dividend, divisor)
            .or_else(|| (divisor != 0.0).then(|| (dividend / divisor).trunc()))
    }
    on_naturals(u64::checked_div, dividend, divisor).or_else(|| general(dividend, divisor))
}

/// Has the sign of the dividend. `None` for a divisor of zero.
#[inline(always)]
pub fn remainder(dividend: f64, divisor: f64) -> Option<f64> {
    #[inline(never)]
    fn general(dividend: f64, divisor: f64) -> Option<f64> {
        exactly(i64::checked_rem, dividend, divisor).or_else(|| (divisor != 0.0).then(|| dividend % divisor))
    }
    on_naturals(u64::checked_rem, dividend, divisor).or_else(|| general(dividend, divisor))
}

#[inline(always)]
fn on_naturals(operation: impl Fn(u64, u64) -> Option<u64>, a: f64, b: f64) -> Option<f64> {
    Some(operation(as_natural(a)?, as_natural(b)?)? as i64 as f64)
}

/// Arithmetic on whole numbers that gives `None` rather than round.
#[inline(always)]
pub fn exactly(operation: impl Fn(i64, i64) -> Option<i64>, a: f64, b: f64) -> Option<f64> {
    Some(in_exact_range(operation(as_whole(a)?, as_whole(b)?)?)? as f64)
}

/// A whole number from 0 to below 2⁵². Doubles from there up are one apart, so adding 2⁵² leaves it in the low
/// bits. A cast takes much longer.
#[inline(always)]
pub fn as_natural(number: f64) -> Option<u64> {
    const SHIFT: f64 = (1_u64 << 52) as f64;
    let shifted = number + SHIFT;
    let natural = shifted.to_bits() ^ SHIFT.to_bits();
    (natural >> 52 == 0 && shifted - SHIFT == number).then_some(natural)
}

#[inline(always)]
fn as_whole(number: f64) -> Option<i64> {
    in_exact_range(number as i64).filter(|&whole| whole as f64 == number)
}

#[inline(always)]
fn in_exact_range(whole: i64) -> Option<i64> {
    (-MAX_EXACT..=MAX_EXACT).contains(&whole).then_some(whole)
}
