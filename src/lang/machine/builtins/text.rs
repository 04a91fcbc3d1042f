//! Joins strings, takes them apart, and converts between strings and numbers.

use std::borrow::Cow;

use super::{Site, numbers};
use crate::lang::machine::{Fallible, Machine, Wanted};
use crate::lang::runtime::{Kind, Value};
use crate::lang::syntax::number;

/// `(text-join part …)`, of strings and whole numbers.
pub(super) fn join(machine: &mut Machine, site: &Site, parts: &[Value]) -> Fallible<Value> {
    let mut pieces: Vec<Cow<str>> = Vec::with_capacity(parts.len());
    for (index, part) in parts.iter().enumerate() {
        pieces.push(match part {
            Value::Str(part) => Cow::Borrowed(&part.content),
            _ => Cow::Owned(numbers::whole_number(site, index, part)?.to_string()),
        });
    }
    let length: usize = pieces.iter().map(|piece| piece.len()).sum();
    machine.afford(length, site.span)?;
    machine.spend(length / 4, &site.span)?;
    Ok(pieces.concat().into())
}

/// `(text-slice string start count)`
pub(super) fn slice(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    let text = site.string(0, &arguments[0])?;
    let size = |index: usize| {
        let whole = numbers::whole_number(site, index, &arguments[index])?;
        if whole < 0 {
            Err(site.wrong_kind(index, Wanted::NotNegative, &arguments[index]))
        } else {
            Ok(whole.min(text.content.len() as i64) as usize)
        }
    };
    let rest = text.after(size(1)?);
    let count = size(2)?.min(rest.len());
    machine.afford(count, site.span)?;
    machine.spend(count / 4, &site.span)?;
    Ok(rest.chars().take(count).collect::<String>().into())
}

/// `(text-position part string)`
pub(super) fn position(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    let part = &site.string(0, &arguments[0])?.content;
    let text = &site.string(1, &arguments[1])?.content;
    machine.spend((part.len() + text.len()) / 16, &site.span)?;
    Ok(text.find(&**part).map_or(-1.0, |at| text[..at].chars().count() as f64).into())
}

/// `(text-number string)`
pub(super) fn to_number(machine: &mut Machine, site: &Site, text: &Value) -> Fallible<Value> {
    let text = &site.string(0, text)?.content;
    machine.spend(text.len() / 16, &site.span)?;
    Ok(text.parse::<f64>().ok().filter(|number| number.is_finite()).map_or(Value::False, Value::from))
}

/// `(real-text number)`
pub(super) fn of_real(site: &Site, value: &Value) -> Fallible<Value> {
    let real = value.as_number().ok_or_else(|| site.wrong_kind(0, Wanted::Kind(Kind::Number), value))?;
    Ok(number::with_point(real).into())
}
