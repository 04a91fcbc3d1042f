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
    pub(in crate::eval) fn check_term(&mut self, builtin: Builtin, value: &Value, span: Span) -> Eval<()> {
        match (builtin, value) {
            (_, Value::Number(_)) => Ok(()),
            (Builtin::Add | Builtin::Subtract, Value::Ref(_)) if self.options.ref_arithmetic => Ok(()),
            (Builtin::Add | Builtin::Subtract | Builtin::Multiply | Builtin::Divide, _) => {
                self.number(builtin, value, span).map(drop)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn arithmetic(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<Value> {
        if let [only] = arguments {
            return Ok((-self.number(builtin, only, site.operand(0))?).into());
        }
        self.check_term(builtin, &arguments[0], site.operand(0))?;
        let mut result = arguments[0].clone();
        for (index, term) in arguments.iter().enumerate().skip(1) {
            self.check_term(builtin, term, site.operand(index))?;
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
                return Ok(Value::from(match builtin {
                    Builtin::Add => a + b,
                    Builtin::Subtract => a - b,
                    Builtin::Multiply => a * b,
                    _ => a / b,
                }));
            }
        };
        let loc = reference.loc + sign * self.whole_number(builtin, offset, operand)?;
        let loc = self.exact(builtin, Some(loc), call)?;
        Ok(Value::Ref(self.heap.reference_to(loc, call)))
    }

    /// `quotient` rounds towards zero, and `remainder` has the sign of the dividend.
    pub(super) fn division(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<Value> {
        let dividend = self.number(builtin, &arguments[0], site.operand(0))?;
        let divisor = self.number(builtin, &arguments[1], site.operand(1))?;
        if divisor == 0.0 {
            return Err(self.raise(Fault::DivisionByZero(builtin), site.span));
        }
        Ok(Value::from(match (builtin, as_whole(dividend).zip(as_whole(divisor))) {
            (Builtin::Quotient, Some((a, b))) => (a / b) as f64,
            (Builtin::Quotient, None) => (dividend / divisor).trunc(),
            (_, Some((a, b))) => (a % b) as f64,
            (_, None) => dividend % divisor,
        }))
    }

    /// Arithmetic that fails rather than round.
    pub(super) fn exact_arithmetic(
        &mut self,
        builtin: Builtin,
        arguments: &[Value],
        site: Site,
    ) -> Eval<Value> {
        let a = self.whole_number(builtin, &arguments[0], site.operand(0))?;
        let b = self.whole_number(builtin, &arguments[1], site.operand(1))?;
        let result = match builtin {
            Builtin::IntAdd => a.checked_add(b),
            Builtin::IntSubtract => a.checked_sub(b),
            _ => a.checked_mul(b),
        };
        Ok((self.exact(builtin, result, site.span)? as f64).into())
    }

    fn exact(&mut self, builtin: Builtin, result: Option<i64>, span: Span) -> Eval<i64> {
        let in_range = result.filter(|result| (-MAX_EXACT..=MAX_EXACT).contains(result));
        in_range.ok_or_else(|| self.raise(Fault::IntegerOverflow(builtin), span))
    }

    fn number(&mut self, builtin: Builtin, value: &Value, span: Span) -> Eval<f64> {
        value.clone().into_number().map_err(|got| self.wrong_kind(builtin.name(), "a number", got, span))
    }

    pub(super) fn whole_number(&mut self, builtin: Builtin, value: &Value, span: Span) -> Eval<i64> {
        let whole = value.clone().into_number().ok().and_then(as_whole);
        whole.ok_or_else(|| self.wrong_kind(builtin.name(), "a whole number", value.clone(), span))
    }
}

fn as_whole(number: f64) -> Option<i64> {
    let whole = number as i64;
    (whole as f64 == number && (-MAX_EXACT..=MAX_EXACT).contains(&whole)).then_some(whole)
}
