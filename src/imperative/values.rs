//! Values, written as the other languages write them.

use crate::lang::runtime::{Heap, Kind, Value, print};

/// A boolean, a whole number or the lack of a value, as the other languages write it.
pub fn in_source_words(value: &Value) -> Option<String> {
    match value {
        Value::True | Value::False => Some(matches!(value, Value::True).to_string()),
        Value::Number(it) if it.get().fract() == 0.0 && it.get().abs() < 1e16 => {
            Some((it.get() + 0.0).to_string())
        }
        Value::Unset => Some("undefined".to_owned()),
        _ => None,
    }
}

/// The answer to an input, where that differs from RefLang's.
pub fn as_answer(value: &Value, heap: &Heap) -> Option<String> {
    match value {
        Value::Str(text) => Some(text.content.to_string()),
        Value::Ref(pointer) if value.kind() == Kind::Reference => Some(match heap.cell(pointer) {
            None => "-> dangling".to_owned(),
            Some(cell) => format!(
                "-> {}",
                in_source_words(&cell.value).unwrap_or_else(|| print::preview(&cell.value, 40))
            ),
        }),
        _ => in_source_words(value),
    }
}
