//! Values, written as the other languages write them.

use super::facts::cell_name;
use super::types::Type;
use crate::lang::runtime::{Heap, RefVal, Role, Value};
use crate::lang::syntax::number::with_point;
use crate::text::Sources;
use crate::text::values::preview;
use crate::text::wording::shortened;

/// An object that is shared is written each time, so without a limit an answer could fill all memory.
const MAX_ANSWER_CHARACTERS: usize = 1 << 20;
/// The one field of the record that a CLU variant is.
const VARIANT_FIELD: &str = "tag, value";

/// The answer to an input.
pub fn as_answer(value: &Value, of: &Type, heap: &Heap) -> String {
    match value {
        Value::Str(text) => text.content.to_string(),
        _ => written(value, of, heap, MAX_ANSWER_CHARACTERS),
    }
}

/// The value in at most `width` characters. CLU's objects are `[1, 2]`, `{x: 1.0}` and `<tag: 1>`, and a pointer is
/// `-> 5`.
pub fn written(value: &Value, of: &Type, heap: &Heap, width: usize) -> String {
    let mut text = String::new();
    push(&mut text, value, of, heap, width);
    shortened(&text, width)
}

/// Adds the value to `text`. The recursion is only as deep as the value's type, which has a limit.
fn push(text: &mut String, value: &Value, of: &Type, heap: &Heap, width: usize) {
    if let Some(object) = Object::of(value, of, heap, width) {
        let (opening, closing) = match object.family {
            "record" | "struct" => ('{', '}'),
            "variant" | "oneof" => ('<', '>'),
            _ => ('[', ']'),
        };
        text.push(opening);
        for (index, Part { label, value, of }) in object.parts.into_iter().enumerate() {
            if text.len() > 4 * width {
                break;
            }
            *text += if index > 0 { ", " } else { "" };
            if opening != '[' {
                *text += &format!("{label}: ");
            }
            push(text, value, &of, heap, width);
        }
        return text.push(closing);
    }
    *text += &match value {
        Value::True | Value::False => matches!(value, Value::True).to_string(),
        Value::Number(real) if of.family() == "real" => with_point(real.get()),
        Value::Number(number) => (number.get() + 0.0).to_string(),
        Value::Unset => "undefined".to_owned(),
        Value::Nil => if of.family() == "null" { "nil" } else { "[]" }.to_owned(),
        Value::Str(name) if of.family() == "stream" => name.content.to_string(),
        Value::Ref(pointer) => match heap.cell(pointer).map(|cell| &cell.value) {
            None => "-> dangling".to_owned(),
            Some(Value::Number(number)) => format!("-> {}", number.get() + 0.0),
            Some(Value::Unset) => "-> undefined".to_owned(),
            Some(other) => format!("-> {}", preview(other, 40)),
        },
        _ => preview(value, width),
    };
}

/// What to call a cell that a translation has made: its variable's name, or else what kind of thing it is.
pub fn cell_title(cell: &RefVal, heap: &Heap, sources: &Sources) -> String {
    match (cell_name(cell, sources), cell.role) {
        (Some(name), _) => shortened(name, 24),
        // The number of its location would also count the variables, which the user does not see as cells.
        (None, Role::Plain) => format!("cell from line {}", sources.line(cell.made).0),
        (None, _) => Object::of(&Value::Ref(cell.clone()), &Type::Unknown, heap, 1)
            .map_or("object", |it| it.family)
            .to_owned(),
    }
}

/// One of CLU's objects, taken apart as its type says. `clu/operations.rs` says how each is stored.
pub struct Object<'v> {
    pub family: &'static str,
    pub parts: Vec<Part<'v>>,
}

pub struct Part<'v> {
    /// An index, a field or a tag.
    pub label: String,
    pub value: &'v Value,
    pub of: Type,
}

impl<'v> Object<'v> {
    /// The object, with at most `max_parts` of its parts. A list of unknown type is taken for a sequence.
    pub fn of(value: &'v Value, of: &Type, heap: &'v Heap, max_parts: usize) -> Option<Object<'v>> {
        match value {
            Value::Ref(reference) => Object::in_cell(reference, of, heap, max_parts),
            Value::Pair(_) if of.family() == "oneof" => Object::tagged("oneof", value, of),
            Value::Pair(_) => {
                let values = value.pairs().take(max_parts).map(|pair| &pair.car);
                let names = of.fields().iter().map(|(name, _)| &**name).collect();
                Some(Object::new(
                    if of.family() == "struct" { "struct" } else { "sequence" },
                    values,
                    names,
                    of,
                ))
            }
            _ => None,
        }
    }

    /// An array, a record or a variant.
    pub fn in_cell(reference: &RefVal, of: &Type, heap: &'v Heap, max_parts: usize) -> Option<Object<'v>> {
        let Value::Members(members) = heap.get(reference.key)? else { return None };
        let mut values =
            members.cells.iter().take(max_parts).filter_map(|member| heap.get(member.as_reference()?.key));
        let names: Vec<&str> = members.names().iter().map(|name| &*name.content).collect();
        match (reference.role, &names[..]) {
            (Role::Record, [VARIANT_FIELD]) => Object::tagged("variant", values.next()?, of),
            (Role::Record, _) => {
                // The order in which a constructor named the fields is no part of the value.
                let mut record = Object::new("record", values, names, of);
                record.parts.sort_by(|a, b| a.label.cmp(&b.label));
                Some(record)
            }
            _ => Some(Object::new("array", values, names, of)),
        }
    }

    fn new(
        family: &'static str,
        values: impl Iterator<Item = &'v Value>,
        names: Vec<&str>,
        whole: &Type,
    ) -> Object<'v> {
        let part = |(index, value): (usize, &'v Value)| {
            let label = names.get(index).map_or((index + 1).to_string(), |name| (*name).to_owned());
            let of = match whole {
                Type::Of(_, element) => (**element).clone(),
                _ => whole.field(&label).map_or(Type::Unknown, |(_, of)| of),
            };
            Part { label, value, of }
        };
        Object { family, parts: values.enumerate().map(part).collect() }
    }

    fn tagged(family: &'static str, tag_and_value: &'v Value, whole: &Type) -> Option<Object<'v>> {
        let pair = tag_and_value.as_pair()?;
        let Value::Str(tag) = &pair.car else { return None };
        Some(Object::new(family, [&pair.cdr.as_pair()?.car].into_iter(), vec![&tag.content], whole))
    }
}
