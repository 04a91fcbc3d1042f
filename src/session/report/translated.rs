//! Run-time errors in the words of the other languages: variables and pointers, not cells and references.

use super::imperative::habits::about_word;
use crate::imperative::{cell_name, language_at, shown_name};
use crate::lang::machine::{Failure, Reason, Wanted};
use crate::lang::runtime::{Fate, Kind, RefVal, Value};
use crate::text::values::describe;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, Sources};

/// `None` where RefLang's own words will do.
pub fn explain(failure: &Failure, sources: &Sources) -> Option<Diagnostic> {
    let span = failure.span;
    let error = |kind: ErrorKind, message: &str| Diagnostic::error(kind, message).at(span, "");
    let variable = |cell: &RefVal| cell_name(cell, sources).map(quoted);
    Some(match &failure.reason {
        Reason::UseAfterFree(cell) | Reason::DoubleFree(cell) => {
            let Fate::Freed(end) = cell.fate() else { return None };
            let (kind, message) = match (variable(cell), &failure.reason) {
                (Some(name), _) => {
                    let message = format!("dangling pointer: the variable {name} no longer exists");
                    return Some(
                        Diagnostic::error(ErrorKind::UseAfterFree, message)
                            .at(span, "used here")
                            .also(cell.made, format!("{name} declared here"))
                            .also(end, "its scope ended here")
                            .help("a cell from `alloc` outlives the block that makes it"),
                    );
                }
                (None, Reason::DoubleFree(_)) => {
                    (ErrorKind::DoubleFree, "double free of a cell from `alloc`")
                }
                (None, _) => (ErrorKind::UseAfterFree, "dangling pointer: its cell has been freed"),
            };
            Diagnostic::error(kind, message)
                .at(span, "used here")
                .also(cell.made, "allocated here")
                .also(end, "freed here")
        }
        Reason::NoValueYet(cell) => {
            let Some(name) = variable(cell) else {
                let error = error(ErrorKind::Other, "the cell from `malloc` has no value yet");
                return Some(error.also(cell.made, "allocated here").help("assign to it first"));
            };
            let error = Diagnostic::error(ErrorKind::Other, format!("the variable {name} has no value yet"))
                .at(span, "read here");
            let error = if cell.made == span {
                error
            } else {
                error.also(cell.made, format!("{name} is introduced here"))
            };
            let habit =
                language_at(span, sources).and_then(|language| about_word(sources.text(span), language));
            error.help(habit.unwrap_or_else(|| "assign to it first".to_owned()))
        }
        Reason::Pinned(cell) => {
            let message = format!("`free` expects a cell from `alloc`, got the variable {}", variable(cell)?);
            error(ErrorKind::Other, &message).also(cell.made, "declared here")
        }
        Reason::DivisionByZero(_) => error(ErrorKind::Other, "division by zero"),
        Reason::IntegerOverflow(_) => error(ErrorKind::Other, "integer overflow: the result is past ±2^53"),
        Reason::NotABoolean { got, .. } => {
            error(ErrorKind::NotABoolean, &format!("expected a boolean, got {}", found(got)))
        }
        Reason::WrongKind { expected, got, .. } => {
            let expected = match *expected {
                Wanted::Kind(Kind::Reference) => "a pointer",
                Wanted::Kind(Kind::String) => "a string",
                _ => "an integer",
            };
            error(ErrorKind::WrongKind, &format!("expected {expected}, got {}", found(got)))
        }
        Reason::UnknownName(name) => {
            let name = quoted(shown_name(name, span, sources));
            error(ErrorKind::UnknownName, &format!("unknown name {name}"))
                .help("its declaration failed or has not run")
        }
        _ => return None,
    })
}

fn found(value: &Value) -> String {
    match value {
        Value::True => "the boolean true".to_owned(),
        Value::False => "the boolean false".to_owned(),
        Value::Number(integer) => format!("the integer {}", integer.get()),
        Value::Ref(_) => "a pointer".to_owned(),
        other => describe(other),
    }
}
