//! The words for what `check` finds.

use super::advice::{Symptom, advised};
use super::failure::{in_reflang_words, wanted};
use crate::lang::Span;
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin;
use crate::session::check::{Finding, Mistake, Need, User};
use crate::session::state::MachineState;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

pub fn finding(Finding { kind: mistake, span }: Finding, state: MachineState) -> Diagnostic {
    let subject = |span: Span| quoted(&state.sources().excerpt(span, 30));
    let name = Some(state.sources().text(span)).filter(|it| crate::lang::reader::is_name(it));
    let mut seen = None;
    let report = match mistake {
        Mistake::Failure(reason) => in_reflang_words(&reason.at(span), state),
        Mistake::WrongKind { need, got } => {
            seen = Some(got);
            let noun = if got == Kind::List { "a list or a pair" } else { got.noun() };
            let help = match (name, got) {
                (Some(name), Kind::Reference) => {
                    Some(format!("for the value in its cell, write `(deref {name})`"))
                }
                _ if need.kinds[0] == Kind::Reference => {
                    Some("a reference comes from `ref`, as in `(ref 1)`".to_owned())
                }
                _ if need.user == User::Call => {
                    Some("brackets mean a call, with the function first. A list is `(list 1 2)`".to_owned())
                }
                _ => None,
            };
            Diagnostic::error(
                error_kind(need),
                format!("{}, but {} is {noun}", expectation(need), subject(span)),
            )
            .at(span, "")
            .help_if(help)
        }
        Mistake::EmptyList(function) => {
            let message =
                format!("`{}` expects a pair, but {} is the empty list", function.name(), subject(span));
            Diagnostic::error(ErrorKind::WrongKind, message).at(span, "")
        }
        Mistake::TwoKinds { need, other_need, other_use } => {
            let message = format!(
                "{} cannot be both {} and {}",
                subject(span),
                wanted(other_need.wanted),
                wanted(need.wanted)
            );
            Diagnostic::error(error_kind(need), message)
                .at(span, expectation(need))
                .also(other_use, expectation(other_need))
        }
        Mistake::Freed { function, operand, freed } => {
            let (kind, accident) = match function {
                Builtin::Free => (ErrorKind::DoubleFree, "double free"),
                _ => (ErrorKind::UseAfterFree, "use after free"),
            };
            let message = format!("{accident}: the cell of {} has been freed", subject(operand));
            Diagnostic::error(kind, message).at(span, "used here").also(freed, "freed here")
        }
        Mistake::TestOfReference(test) => {
            let message =
                format!("`{}` always gives #f here, since {} is a reference", test.name(), subject(span));
            Diagnostic::warning(message)
                .at(span, "")
                .help(format!("to test the value in its cell, write `(deref {})`", name.unwrap_or_default()))
        }
        Mistake::Infix => {
            Diagnostic::warning(format!("this calls {} as a function", subject(span))).at(span, "")
        }
    };
    let symptom = Symptom { kind: report.kind.unwrap_or(ErrorKind::Other), got: seen };
    advised(report, symptom, state)
}

fn error_kind(need: Need) -> ErrorKind {
    match need.user {
        User::Call => ErrorKind::NotAFunction,
        User::Test(_) => ErrorKind::NotABoolean,
        User::Builtin(_) => ErrorKind::WrongKind,
    }
}

fn expectation(need: Need) -> String {
    match need.user {
        User::Call => "a call expects a function".to_owned(),
        User::Test(form) => format!("`{}` expects a boolean test", form.name()),
        User::Builtin(function) => format!("`{}` expects {}", function.name(), wanted(need.wanted)),
    }
}

pub fn too_many_findings(shown: usize) -> Diagnostic {
    Diagnostic::warning(format!("only the first {shown} mistakes are shown"))
}
