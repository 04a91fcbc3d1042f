//! Equality and order on all kinds of value.

use std::cmp::Ordering;

use super::Site;
use crate::lang::machine::{Fallible, Machine, Notice, Wanted};
use crate::lang::runtime::{Kind, Pending, Value};
use crate::lang::syntax::Builtin;

/// Shared pairs can make this take exponential time, so it counts steps as it goes, and a limit can stop it.
pub fn equal(machine: &mut Machine, site: &Site, left: &Value, right: &Value) -> Fallible<bool> {
    notice_other_kinds(machine, site, left, right)?;
    for (index, one, other) in [(0, left, right), (1, right, left)] {
        // A link is rightly compared with the empty list, so only numbers, strings and booleans count.
        if let Value::Ref(reference) = one
            && matches!(other.kind(), Kind::Number | Kind::String | Kind::Boolean)
            && machine.heap.get(reference.key).is_some_and(|content| content.kind() == other.kind())
        {
            notice_reference(machine, site, index)?;
        }
    }
    let mut next = Some((left, right));
    let mut later = Pending::default();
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

pub fn is_null(machine: &mut Machine, site: &Site, value: &Value) -> Fallible<bool> {
    if machine.heap.leads_to_empty_list(value) {
        notice_reference(machine, site, 0)?;
    }
    Ok(matches!(value, Value::Nil))
}

/// The operand at `index` is a reference, and a `deref` around it was probably meant.
fn notice_reference(machine: &mut Machine, site: &Site, index: usize) -> Fallible<()> {
    let Some(operand) = site.operands.get(index) else { return Ok(()) };
    machine.notice(Notice::TestOfReference { test: site.builtin, operand })
}

pub fn ordered(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<bool> {
    let left = &arguments[0];
    let right = &arguments[1];
    let lengths = (list_length(machine, site, left)?, list_length(machine, site, right)?);
    let order = match (left, right, lengths) {
        (Value::Number(a), Value::Number(b), _) => a.get().partial_cmp(&b.get()),
        (Value::Str(a), Value::Str(b), _) => {
            machine.spend(a.content.len() / 64, &site.span)?;
            Some(a.content.cmp(&b.content))
        }
        (_, _, (Some(a), Some(b))) => Some(a.cmp(&b)),
        (Value::Number(_), ..) => return Err(site.wrong_kind(1, Wanted::Kind(Kind::Number), right)),
        (Value::Str(_), ..) => return Err(site.wrong_kind(1, Wanted::Kind(Kind::String), right)),
        (_, _, (Some(_), _)) => return Err(site.wrong_kind(1, Wanted::List, right)),
        _ => return Err(site.wrong_kind(0, Wanted::Ordered, left)),
    };
    notice_other_kinds(machine, site, left, right)?;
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

fn notice_other_kinds(machine: &mut Machine, site: &Site, left: &Value, right: &Value) -> Fallible<()> {
    if machine.options.strict && !matches!((left, right), (Value::Number(_), Value::Number(_))) {
        machine.notice(Notice::ComparisonOfOtherKinds(site.span))?;
    }
    Ok(())
}
