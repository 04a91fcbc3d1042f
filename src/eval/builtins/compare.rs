//! Equality and order on all kinds of value.

use std::cmp::Ordering;

use super::Site;
use crate::eval::Machine;
use crate::eval::node::Eval;
use crate::runtime::Value;
use crate::source::Diagnostic;
use crate::syntax::Builtin;

impl Machine {
    /// Shared pairs can make this take exponential time, so it spends fuel as it goes.
    pub(super) fn equal(&mut self, left: &Value, right: &Value, site: Site) -> Eval<bool> {
        self.warn_unless_numbers(left, right, site);
        let (mut next, mut later) = (Some((left, right)), Vec::new());
        while let Some(values) = next.take().or_else(|| later.pop()) {
            match values {
                (Value::Pair(a), Value::Pair(b)) => {
                    self.spend(1, &site.span)?;
                    later.push((&a.cdr, &b.cdr));
                    next = Some((&a.car, &b.car));
                }
                (a, b) if !a.same_atom(b) => return Ok(false),
                _ => {}
            }
        }
        Ok(true)
    }

    pub(super) fn ordered(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<bool> {
        let (left, right) = (&arguments[0], &arguments[1]);
        let lengths = (self.list_length(left, site)?, self.list_length(right, site)?);
        let order = match (left, right, lengths) {
            (Value::Number(a), Value::Number(b), _) => a.get().partial_cmp(&b.get()),
            (Value::Str(a), Value::Str(b), _) => {
                self.spend(a.content.len() / 64, &site.span)?;
                Some(a.content.cmp(&b.content))
            }
            (_, _, (Some(a), Some(b))) => Some(a.cmp(&b)),
            _ => {
                let (culprit, expected) = match left {
                    Value::Number(_) => (1, "a number"),
                    Value::Str(_) => (1, "a string"),
                    _ if lengths.0.is_some() => (1, "a list"),
                    _ => (0, "a number, a string or a list"),
                };
                return Err(self.wrong_kind(
                    builtin.name(),
                    expected,
                    arguments[culprit].clone(),
                    site.operand(culprit),
                ));
            }
        };
        self.warn_unless_numbers(left, right, site);
        Ok(order.is_some_and(match builtin {
            Builtin::Less => Ordering::is_lt,
            Builtin::Greater => Ordering::is_gt,
            Builtin::LessOrEqual => Ordering::is_le,
            _ => Ordering::is_ge,
        }))
    }

    fn warn_unless_numbers(&mut self, left: &Value, right: &Value, site: Site) {
        if self.options.strict && !matches!((left, right), (Value::Number(_), Value::Number(_))) {
            let warning = || Diagnostic::warning("the course's interpreter compares only numbers");
            self.warn_once(site.span, || warning().help("test a list with `null?`, and a boolean with `if`"));
        }
    }
}
