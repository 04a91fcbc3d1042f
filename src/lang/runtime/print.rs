//! Values to text, as the textbook's interpreter prints them.

use std::fmt::{self, Write};

use super::{Pending, Value};
use crate::lang::syntax::number;

/// What is left to print. A stack of these takes the place of recursion.
enum Task<'a> {
    Value(&'a Value),
    /// The items of a list after its first, and its closing bracket.
    Rest(&'a Value),
    /// The second half of a pair whose chain does not end in the empty list, and the closing bracket.
    Improper(&'a Value),
    Close,
}

/// Stops as soon as `out` fails, which is how a long print is interrupted.
pub fn write(out: &mut impl Write, value: &Value) -> fmt::Result {
    write_looking_ahead(out, value, usize::MAX)
}

/// A chain of pairs that is longer than `lookahead` is taken to be a list, so that the start of a long one is quick to print.
pub fn write_looking_ahead(out: &mut impl Write, value: &Value, lookahead: usize) -> fmt::Result {
    let mut tasks = Pending::default();
    tasks.push(Task::Value(value));
    while let Some(task) = tasks.pop() {
        match task {
            Task::Value(chain @ Value::Pair(pair)) => {
                let end = chain.pairs().take(lookahead).last().map(|last| &last.cdr);
                let is_list = matches!(end, Some(Value::Nil | Value::Pair(_)));
                let rest = if is_list { Task::Rest(&pair.cdr) } else { Task::Improper(&pair.cdr) };
                tasks.push(rest);
                tasks.push(Task::Value(&pair.car));
                out.write_char('(')?;
            }
            Task::Value(atom) => write_atom(out, atom)?,
            Task::Rest(Value::Pair(pair)) => {
                tasks.push(Task::Rest(&pair.cdr));
                tasks.push(Task::Value(&pair.car));
                out.write_char(' ')?;
            }
            Task::Improper(Value::Pair(pair)) => {
                tasks.push(Task::Close);
                tasks.push(Task::Improper(&pair.cdr));
                tasks.push(Task::Value(&pair.car));
                out.write_str(" (")?;
            }
            Task::Improper(atom) => {
                out.write_char(' ')?;
                write_atom(out, atom)?;
                out.write_char(')')?;
            }
            Task::Rest(_) | Task::Close => out.write_char(')')?,
        }
    }
    Ok(())
}

fn write_atom(out: &mut impl Write, atom: &Value) -> fmt::Result {
    match atom {
        Value::Number(value) => out.write_str(&number::as_value(value.get())),
        Value::True => out.write_str("#t"),
        Value::False => out.write_str("#f"),
        Value::Nil => out.write_str("()"),
        Value::Str(text) => write!(out, "\"{}\"", text.spelling()),
        Value::Closure(closure) => write!(out, "{}", closure.lambda),
        Value::Builtin(function) => write!(out, "#<built-in {}>", function.builtin.name()),
        Value::Ref(reference) => write!(out, "{reference}"),
        Value::Members(members) => {
            out.write_char('[')?;
            for (index, cell) in members.cells.iter().enumerate() {
                out.write_str(if index == 0 { "" } else { " " })?;
                if let Some(name) = members.names().get(index) {
                    write!(out, "{}=", name.spelling())?;
                }
                write_atom(out, cell)?;
            }
            out.write_char(']')
        }
        Value::Unit | Value::Unset | Value::Pair(_) => Ok(()),
    }
}
