//! Equality and order on all kinds of value.

use std::cmp::Ordering;

use super::Site;
use crate::lang::machine::{Fallible, Machine};
use crate::lang::runtime::{Pending, Value};
use crate::lang::syntax::Builtin;

/// Shared pairs can make this take exponential time, so it counts steps as it goes, and a limit can stop it.
pub fn equal(machine: &mut Machine, site: &Site, left: &Value, right: &Value) -> Fallible<bool> {
    warn_unless_numbers(machine, site, left, right);
    let (mut next, mut later) = (Some((left, right)), Pending::default());
    while let Some(values) = next.take().or_else(|| later.pop()) {
        match values {
            (Value::Pair(a), Value::Pair(b)) => {
                machine.spend(1, &site.span)?;
                later.push((&a.cdr, &b.cdr));
                next = Some((&a.car, &b.car));
            }
            (Value::Str(a), Value::Str(b)) => {
                machine.spend(a.content.len().min(b.content.len()) / 64, &site.span)?;
                if a.content != b.content {
                    return Ok(false);
                }
            }
            (a, b) if !a.same_atom(b) => return Ok(false),
            _ => {}
        }
    }
    Ok(true)
}

pub fn ordered(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<bool> {
    let (left, right) = (&arguments[0], &arguments[1]);
    let lengths = (list_length(machine, site, left)?, list_length(machine, site, right)?);
    let order = match (left, right, lengths) {
        (Value::Number(a), Value::Number(b), _) => a.get().partial_cmp(&b.get()),
        (Value::Str(a), Value::Str(b), _) => {
            machine.spend(a.content.len() / 64, &site.span)?;
            Some(a.content.cmp(&b.content))
        }
        (_, _, (Some(a), Some(b))) => Some(a.cmp(&b)),
        (Value::Number(_), ..) => return Err(site.wrong_kind(1, "a number", right)),
        (Value::Str(_), ..) => return Err(site.wrong_kind(1, "a string", right)),
        (_, _, (Some(_), _)) => return Err(site.wrong_kind(1, "a list", right)),
        _ => return Err(site.wrong_kind(0, "a number, a string or a list", left)),
    };
    warn_unless_numbers(machine, site, left, right);
    Ok(order.is_some_and(match site.builtin {
        Builtin::Less => Ordering::is_lt,
        Builtin::Greater => Ordering::is_gt,
        Builtin::LessOrEqual => Ordering::is_le,
        _ => Ordering::is_ge,
    }))
}

/// `None` unless it is a proper list.
pub fn list_length(machine: &mut Machine, site: &Site, value: &Value) -> Fallible<Option<usize>> {
    machine.spend(value.pairs().count(), &site.span)?;
    Ok(value.list_length())
}

fn warn_unless_numbers(machine: &mut Machine, site: &Site, left: &Value, right: &Value) {
    if machine.is_strict(site.span.source) && !matches!((left, right), (Value::Number(_), Value::Number(_))) {
        let help = "test a list with `null?`, and a boolean with `if`";
        machine.warn_once(site.span, "the course's interpreter compares only numbers", help);
    }
}
