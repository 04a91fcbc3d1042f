//! Puts each run-time failure into words.

use super::advice::{Symptom, advised};
use super::memory::{self, Accident};
use super::{FileProblem, limits, names, translated};
use crate::lang::Span;
use crate::lang::machine::{Failure, Reason, Wanted};
use crate::lang::reader::TokenKind;
use crate::lang::runtime::Value;
use crate::session::check::User;
use crate::session::state::MachineState;
use crate::text::values::{describe, preview};
use crate::text::wording::{closest, listed, quoted, shortened};
use crate::text::{Diagnostic, ErrorKind, Lexer};

pub fn explain(failure: &Failure, state: MachineState) -> Diagnostic {
    let sources = state.sources();
    let is_translated = sources.is_translated(failure.span);
    let own_words = is_translated.then(|| translated::explain(failure, sources)).flatten();
    let own_words = own_words.map(|error| match &failure.reason {
        Reason::UseAfterFree(cell) => memory::with_successor(error, cell, Accident::Use, state),
        Reason::DoubleFree(cell) => memory::with_successor(error, cell, Accident::Free, state),
        _ => error,
    });
    let mut diagnostic = own_words.unwrap_or_else(|| in_reflang_words(failure, state));
    if let Some(symptom) = symptom(failure, state) {
        diagnostic = advised(diagnostic, symptom, failure.calls.calls.first(), state);
    }
    if failure.was_in_prelude && !is_translated {
        // The function that failed may be a helper, whose name would mean nothing to the user.
        let called = match Lexer::new(sources.text(failure.span)).nth(1).map(|token| token.kind) {
            Some(TokenKind::Name(name)) => quoted(&name),
            _ => "this function".to_owned(),
        };
        let note = format!("this happened inside {called}, which comes from the prelude");
        diagnostic = diagnostic.notes_before_help([note]);
    }
    diagnostic
}

/// `None` if the text around the failure cannot show what was meant.
fn symptom<'f>(failure: &'f Failure, state: MachineState) -> Option<Symptom<'f>> {
    let wrong_kind = |user: User, got: &Value| {
        if failure.was_in_prelude {
            Symptom::InPrelude(got.kind())
        } else {
            Symptom::WrongKind { user, got: got.kind() }
        }
    };
    Some(match &failure.reason {
        Reason::NotAFunction(got) => wrong_kind(User::Call, got),
        Reason::NotABoolean { form, got } => wrong_kind(User::Test(*form), got),
        Reason::WrongKind { function, got, .. } => wrong_kind(User::Builtin(*function), got),
        Reason::ArgumentCount { .. } if failure.was_in_prelude => return None,
        Reason::ArgumentCount { defined, .. } => Symptom::ArgumentCount { defined: *defined },
        Reason::UnknownName(name) if !names::is_withheld(name, failure.span, state) => {
            Symptom::UnknownName(name)
        }
        Reason::KeywordAsValue(_) => Symptom::KeywordAsValue,
        _ => return None,
    })
}

fn in_reflang_words(failure: &Failure, state: MachineState) -> Diagnostic {
    let span = failure.span;
    let error = |kind: ErrorKind, message: String| Diagnostic::error(kind, message).at(span, "");
    let other = |message: String| error(ErrorKind::Other, message);
    match &failure.reason {
        Reason::UnknownName(name) => names::unknown(name, span, state),
        Reason::KeywordAsValue(keyword) => {
            error(ErrorKind::Syntax, format!("expected a value, found the form `{}`", keyword.name()))
                .help(format!("it goes straight after a bracket: `{}`", keyword.shape()))
        }
        Reason::Malformed(keyword) => {
            error(ErrorKind::Syntax, format!("`{}` expects the shape `{}`", keyword.name(), keyword.shape()))
        }
        Reason::UnknownLabel(label) => {
            other(format!("`leave` expects to be inside a `block` named {}", quoted(label)))
                .help("the `block` must be in the same function")
        }
        Reason::NotAFunction(got) => {
            error(ErrorKind::NotAFunction, format!("a call expects a function, got {}", describe(got)))
        }
        Reason::ArgumentCount { function, expected, got, defined } => {
            let error = error(
                ErrorKind::ArgumentCount,
                format!("{} expects {expected}, got {got}", quoted(function)),
            );
            defined.iter().fold(error, |error, defined| error.also(*defined, "the function is made here"))
        }
        Reason::NotABoolean { form, got } => error(
            ErrorKind::NotABoolean,
            format!("`{}` expects a boolean test, got {}", form.name(), describe(got)),
        ),
        Reason::WrongKind { function, expected, got } => {
            let message =
                format!("`{}` expects {}, got {}", function.name(), wanted(*expected), describe(got));
            error(ErrorKind::WrongKind, message)
        }
        Reason::DivisionByZero(builtin) => {
            other(format!("`{}` expects a divisor other than zero, got 0", builtin.name()))
        }
        Reason::IntegerOverflow(builtin) => {
            other(format!("`{}` expects a result within ±2^53, and this one is past it", builtin.name()))
        }
        Reason::IndexOutOfRange { index, size: 0 } => {
            other(format!("index {index} is out of range: the array is empty"))
                .help("an empty array has no item to read, change or remove; test `(array-size items)` first")
        }
        Reason::IndexOutOfRange { index, size } => {
            other(format!("index {index} is out of range: expected 0 to {}", size - 1))
        }
        Reason::UnknownField { field, fields } => unknown_field(field, fields, span),
        Reason::RepeatedField(field) => {
            other(format!("`record` expects distinct fields, got {} twice", preview(field, 40)))
        }

        Reason::UseAfterFree(cell) => memory::use_after_free(cell, span, state),
        Reason::DoubleFree(cell) => memory::double_free(cell, span, state),
        Reason::NeverAllocated(cell) => memory::segmentation_fault(cell, span, state),
        Reason::HeapFull(capacity) => memory::heap_full(*capacity, span, state),
        Reason::NoValueYet(cell) => other(format!("expected a value in {cell}, but it has none yet"))
            .also(cell.made, "allocated here")
            .help("give it one with `set!` first"),
        Reason::Pinned(cell) => other(format!("`free` expects a cell that is not pinned, got {cell}"))
            .also(cell.made, "allocated here"),
        Reason::CellKind { cell, holds, got } => error(
            ErrorKind::WrongKind,
            format!("the typed heap expects {} in {cell}, got {}", holds.noun(), describe(got)),
        )
        .also(cell.made, format!("{cell} was made here, and holds {}", holds.noun()))
        .note("with a typed heap, a cell keeps the kind of its first value"),
        Reason::FreeUnderGc => {
            other("`free` is not allowed: the garbage collector manages the heap".to_owned())
                .note("a cell goes by itself once nothing can reach it, so no reference can dangle")
                .help("remove the `free`, or turn `gc` off")
        }

        Reason::Raised(arguments) => other(raised(arguments)),
        Reason::Limit(limit) => limits::limit_reached(*limit, span, state.options()),
        Reason::Output(cause) => {
            Diagnostic::error(ErrorKind::Limit, format!("cannot write the output: {cause}"))
        }
        Reason::File(problem) => {
            problem.downcast_ref::<FileProblem>().expect("a session's host gives no other kind").word(span)
        }
    }
}

pub(super) fn wanted(wanted: Wanted) -> &'static str {
    match wanted {
        Wanted::Kind(kind) => kind.noun(),
        Wanted::Pair => "a pair",
        Wanted::List => "a list",
        Wanted::WholeNumber => "a whole number",
        Wanted::NotNegative => "0 or more",
        Wanted::Ordered => "a number, a string or a list",
        Wanted::ValueAfterField => "a value after each field's name",
    }
}

/// The text of `(error "message" value …)`.
fn raised(arguments: &[Value]) -> String {
    let part = |(index, value): (usize, &Value)| match value {
        Value::Str(text) if index == 0 => shortened(&text.content, 400),
        other => preview(other, 60),
    };
    arguments.iter().take(10).enumerate().map(part).collect::<Vec<_>>().join(" ")
}

fn unknown_field(field: &Value, fields: &[Value], span: Span) -> Diagnostic {
    fn text(value: &Value) -> &str {
        if let Value::Str(text) = value { &text.content } else { "" }
    }
    let shown: Vec<String> = fields.iter().take(8).map(|field| preview(field, 30)).collect();
    let has = if fields.is_empty() {
        "it has no fields".to_owned()
    } else {
        format!("it has {}", listed(&shown, fields.len()))
    };
    Diagnostic::error(ErrorKind::Other, format!("the record has no field {}: {has}", preview(field, 40)))
        .at(span, "")
        .help_if(
            closest(text(field), fields.iter().map(text)).map(|guess| format!("did you mean \"{guess}\"?")),
        )
}
