//! Taking strings apart, and between strings and numbers.

use super::{Site, numbers};
use crate::lang::machine::{Fallible, Machine};
use crate::lang::runtime::Value;
use crate::lang::syntax::number;

/// `(text-slice string start count)`
pub(super) fn slice(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    let text = &site.string(0, &arguments[0])?.content;
    let size = |index: usize| {
        let whole = numbers::whole_number(site, index, &arguments[index])?;
        if whole < 0 {
            Err(site.wrong_kind(index, "0 or more", &arguments[index]))
        } else {
            Ok(whole.min(text.len() as i64) as usize)
        }
    };
    let (start, count) = (size(1)?, size(2)?);
    machine.afford(count, site.span)?;
    machine.spend((start + count) / 4, &site.span)?;
    Ok(text.chars().skip(start).take(count).collect::<String>().into())
}

/// `(text-position part string)`
pub(super) fn position(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<Value> {
    let (part, text) = (&site.string(0, &arguments[0])?.content, &site.string(1, &arguments[1])?.content);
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
    let real = value.as_number().ok_or_else(|| site.wrong_kind(0, "a number", value))?;
    Ok(number::with_point(real).into())
}
