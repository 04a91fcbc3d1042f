//! Values and their kinds, as messages name them.

use std::fmt::{self, Write};

use super::wording::{counted, shortened};
use crate::lang::runtime::print::write_looking_ahead;
use crate::lang::runtime::{Kind, Value};
use crate::lang::syntax::Arity;

/// The value in at most `width` characters, in time that does not depend on its size.
pub fn preview(value: &Value, width: usize) -> String {
    match value {
        Value::Unit => return "unit".to_owned(),
        Value::Unset => return "no value".to_owned(),
        _ => {}
    }
    let mut head = Head { text: String::new(), room: 4 * width + 4 };
    // Running out of room is the expected way to stop.
    write_looking_ahead(&mut head, value, width).ok();
    shortened(&head.text, width)
}

/// `the number 12`, for messages.
pub fn describe(value: &Value) -> String {
    let noun = match (value, value.kind()) {
        (Value::Nil, _) => return "the empty list".to_owned(),
        (_, Kind::Unit) => return "unit".to_owned(),
        (_, Kind::List) if value.list_length().is_some() => "list",
        (_, Kind::List) => "pair",
        (_, Kind::Number) => "number",
        (_, Kind::Boolean) => "boolean",
        (_, Kind::String) => "string",
        (_, Kind::Function) => "function",
        (_, Kind::Reference) => "reference",
        (_, Kind::Array) => "array",
        (_, Kind::Record) => "record",
    };
    format!("the {noun} {}", preview(value, 60))
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Number => "a number",
            Kind::Boolean => "a boolean",
            Kind::String => "a string",
            Kind::List => "a list or pair",
            Kind::Function => "a function",
            Kind::Reference => "a reference",
            Kind::Array => "an array",
            Kind::Record => "a record",
            Kind::Unit => "unit",
        }
    }
}

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Arity::Exactly(count) => f.write_str(&counted(count, "argument")),
            Arity::AtLeast(count) => write!(f, "at least {}", counted(count, "argument")),
        }
    }
}

/// Keeps the first `room` bytes, and then fails.
struct Head {
    text: String,
    room: usize,
}

impl Write for Head {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = text.floor_char_boundary(self.room - self.text.len());
        self.text.push_str(&text[..fits]);
        if fits < text.len() { Err(fmt::Error) } else { Ok(()) }
    }
}
