//! Equality and order on all kinds of value.

use std::cmp::Ordering;

use super::Site;
use crate::lang::machine::{Fallible, Machine};
use crate::lang::runtime::{Kind, Pending, Value};
use crate::lang::syntax::Builtin;

/// Shared pairs can make this take exponential time, so it counts steps as it goes, and a limit can stop it.
pub fn equal(machine: &mut Machine, site: &Site, left: &Value, right: &Value) -> Fallible<bool> {
    warn_unless_numbers(machine, site, left, right);
    for (index, one, other) in [(0, left, right), (1, right, left)] {
        // A link is rightly compared with the empty list, so only numbers, strings and booleans count.
        if let Value::Ref(reference) = one
            && matches!(other.kind(), Kind::Number | Kind::String | Kind::Boolean)
            && machine.heap.get(reference.key).is_some_and(|content| content.kind() == other.kind())
        {
            warn_of_missing_deref(machine, site, index);
        }
    }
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

pub fn is_null(machine: &mut Machine, site: &Site, value: &Value) -> bool {
    if machine.heap.leads_to_empty_list(value) {
        warn_of_missing_deref(machine, site, 0);
    }
    matches!(value, Value::Nil)
}

/// The operand at `index` is a reference to just the kind of value that the test is about.
#[cold]
fn warn_of_missing_deref(machine: &mut Machine, site: &Site, index: usize) {
    let Some(operand) = site.operands.get(index) else { return };
    if site.span.in_library()
        || machine.sources.is_translated(site.span)
        || machine.output.warned_at.contains(&operand.span)
    {
        return;
    }
    let warning = format!(
        "`{}` gives #f here: it tests the reference, and not the value in its cell",
        site.builtin.name()
    );
    let help = match operand.name() {
        Some(name) => format!("to test the value, write `(deref {name})`"),
        None => "to test the value, use `deref`".to_owned(),
    };
    machine.warn_once(operand.span, &warning, &help);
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
