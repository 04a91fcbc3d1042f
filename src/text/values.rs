//! Values and their kinds, as messages name them.

use std::fmt::{self, Write};

use super::wording::{counted, shortened};
use crate::lang::runtime::print::write_looking_ahead;
use crate::lang::runtime::{Closure, Kind, Value};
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

/// The value with the variables inside its closures in sight, like
/// `(1 λ(op) {fst = 1, snd = loc:0})`, in at most `width` characters.
pub fn summary(value: &Value, width: usize) -> String {
    let mut text = String::new();
    push(&mut text, value, width);
    shortened(&text, width)
}

/// `λ(x y)`
pub fn signature(closure: &Closure) -> String {
    let parameters = closure.lambda.parameters.iter().take(12);
    format!("λ({})", parameters.map(|name| shortened(name, 20)).collect::<Vec<_>>().join(" "))
}

/// Each level adds a character, so `width` also bounds the recursion.
fn push(text: &mut String, value: &Value, width: usize) {
    let is_full = |text: &str| text.chars().nth(width).is_some();
    match value {
        _ if is_full(text) => {}
        Value::Pair(pair) => {
            let end = value.pairs().take(width).last().map(|last| &last.cdr);
            let items: Vec<&Value> = match end {
                Some(Value::Nil | Value::Pair(_)) => {
                    value.pairs().take(width).map(|pair| &pair.car).collect()
                }
                _ => vec![&pair.car, &pair.cdr],
            };
            for (index, item) in items.into_iter().enumerate() {
                text.push(if index == 0 { '(' } else { ' ' });
                push(text, item, width);
            }
            text.push(')');
        }
        Value::Closure(closure) => {
            text.push_str(&signature(closure));
            for (index, (name, captured)) in closure.variables().take(width).enumerate() {
                text.push_str(&format!("{}{} = ", if index == 0 { " {" } else { ", " }, shortened(name, 20)));
                push(text, captured, width);
            }
            text.extend(closure.variables().next().map(|_| '}'));
        }
        atom => text.push_str(&preview(atom, width)),
    }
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
