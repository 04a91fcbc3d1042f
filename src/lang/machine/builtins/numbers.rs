//! Arithmetic on any number of operands, on whole numbers, and on references.

use super::Site;
use crate::lang::machine::{Fallible, Machine, Reason, Wanted};
use crate::lang::runtime::{Kind, Value};
use crate::lang::syntax::Builtin;

/// Every whole number up to this is a double.
const MAX_EXACT: i64 = 1 << 53;

/// Arithmetic checks each operand as it arrives, so the operands after a wrong one do not run.
pub fn check_term(machine: &Machine, site: &Site, index: usize, value: &Value) -> Fallible<()> {
    use Builtin::{Add, Divide, Multiply, Subtract};
    match (site.builtin, value) {
        (Add | Subtract, Value::Ref(_)) if machine.options.ref_arithmetic => Ok(()),
        (Add | Subtract | Multiply | Divide, _) => number(site, index, value).map(drop),
        _ => Ok(()),
    }
}

pub(super) fn arithmetic(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    if let [only] = arguments {
        return Ok((-number(site, 0, only)?).into());
    }
    check_term(machine, site, 0, &arguments[0])?;
    let mut result = arguments[0].clone();
    for (index, term) in arguments.iter().enumerate().skip(1) {
        check_term(machine, site, index, term)?;
        result = combine(machine, site, &result, index, term)?;
    }
    Ok(result)
}

/// `left` is the result so far, and `right` the operand at `index`.
fn combine(machine: &mut Machine, site: &Site, left: &Value, index: usize, right: &Value) -> Fallible<Value> {
    let (reference, offset, sign) = match (site.builtin, left, right) {
        (Builtin::Subtract, Value::Ref(a), Value::Ref(b)) => return Ok(((a.loc - b.loc) as f64).into()),
        (Builtin::Subtract, Value::Ref(reference), offset) => (reference, offset, -1),
        (_, Value::Ref(reference), offset) | (Builtin::Add, offset, Value::Ref(reference)) => {
            (reference, offset, 1)
        }
        _ => {
            let (a, b) = (number(site, index, left)?, number(site, index, right)?);
            return Ok(Value::from(match site.builtin {
                Builtin::Add => a + b,
                Builtin::Subtract => a - b,
                Builtin::Multiply => a * b,
                _ => a / b,
            }));
        }
    };
    let loc = in_exact_range(reference.loc + sign * whole_number(site, index, offset)?);
    let loc = loc.ok_or_else(|| Reason::IntegerOverflow(site.builtin).at(site.span))?;
    Ok(Value::Ref(machine.heap.compute_reference(loc, site.span)))
}

pub(super) fn division(site: &Site, arguments: &[Value]) -> Fallible<f64> {
    let operation = if site.builtin == Builtin::Quotient { quotient } else { remainder };
    operation(number(site, 0, &arguments[0])?, number(site, 1, &arguments[1])?)
        .ok_or_else(|| Reason::DivisionByZero(site.builtin).at(site.span))
}

pub(super) fn exact_arithmetic(site: &Site, arguments: &[Value]) -> Fallible<f64> {
    let operation = match site.builtin {
        Builtin::IntAdd => i64::checked_add,
        Builtin::IntSubtract => i64::checked_sub,
        _ => i64::checked_mul,
    };
    exactly(
        operation,
        whole_number(site, 0, &arguments[0])? as f64,
        whole_number(site, 1, &arguments[1])? as f64,
    )
    .ok_or_else(|| Reason::IntegerOverflow(site.builtin).at(site.span))
}

pub(super) fn power(site: &Site, arguments: &[Value]) -> Fallible<f64> {
    Ok(number(site, 0, &arguments[0])?.powf(number(site, 1, &arguments[1])?))
}

fn number(site: &Site, index: usize, value: &Value) -> Fallible<f64> {
    value.as_number().ok_or_else(|| site.wrong_kind(index, Wanted::Kind(Kind::Number), value))
}

pub(super) fn whole_number(site: &Site, index: usize, value: &Value) -> Fallible<i64> {
    value.as_number().and_then(as_whole).ok_or_else(|| site.wrong_kind(index, Wanted::WholeNumber, value))
}

/// Rounds towards zero. `None` for a divisor of zero.
pub fn quotient(dividend: f64, divisor: f64) -> Option<f64> {
    exactly(i64::checked_div, dividend, divisor)
        .or_else(|| (divisor != 0.0).then(|| (dividend / divisor).trunc()))
}

/// Has the sign of the dividend. `None` for a divisor of zero.
pub fn remainder(dividend: f64, divisor: f64) -> Option<f64> {
    exactly(i64::checked_rem, dividend, divisor).or_else(|| (divisor != 0.0).then(|| dividend % divisor))
}

/// Arithmetic on whole numbers that gives `None` rather than round.
#[inline]
pub fn exactly(operation: impl Fn(i64, i64) -> Option<i64>, a: f64, b: f64) -> Option<f64> {
    Some(in_exact_range(operation(as_whole(a)?, as_whole(b)?)?)? as f64)
}

#[inline]
pub fn as_whole(number: f64) -> Option<i64> {
    in_exact_range(number as i64).filter(|&whole| whole as f64 == number)
}

#[inline]
fn in_exact_range(whole: i64) -> Option<i64> {
    (-MAX_EXACT..=MAX_EXACT).contains(&whole).then_some(whole)
}
