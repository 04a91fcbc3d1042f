//! The words for what `check` finds.

use super::advice::{Symptom, advised, deref_help};
use super::failure::{explain, wanted};
use crate::lang::Span;
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin;
use crate::session::check::{Finding, Mistake, Need, User};
use crate::session::state::MachineState;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

pub fn finding(Finding { kind: mistake, span }: Finding, state: MachineState) -> Diagnostic {
    let subject = |span: Span| quoted(&state.sources().excerpt(span, 30));
    let (report, symptom) = match mistake {
        Mistake::Failure(reason) => return explain(&reason.at(span), state),
        Mistake::WrongKind { need, got } => {
            let noun = if got == Kind::List { "a list or a pair" } else { got.noun() };
            let message = format!("{}, but {} is {noun}", expectation(need), subject(span));
            (
                Diagnostic::error(error_kind(need), message).at(span, ""),
                Symptom::WrongKind { user: need.user, got },
            )
        }
        Mistake::EmptyList(function) => {
            let message =
                format!("`{}` expects a pair, but {} is the empty list", function.name(), subject(span));
            let report = Diagnostic::error(ErrorKind::WrongKind, message).at(span, "");
            (report, Symptom::WrongKind { user: User::Builtin(function), got: Kind::List })
        }
        Mistake::TwoKinds { need, other_need, other_use } => {
            let message = format!(
                "{} cannot be both {} and {}",
                subject(span),
                wanted(other_need.wanted),
                wanted(need.wanted)
            );
            let mut report = Diagnostic::error(error_kind(need), message).at(span, expectation(need));
            if other_need.user == User::Builtin(Builtin::Assign) {
                report = report
                    .note("`set!` changes a cell, not a variable, so its first operand must come from `ref`");
            }
            (
                report.also(other_use, expectation(other_need)),
                Symptom::WrongKind { user: need.user, got: other_need.kinds[0] },
            )
        }
        Mistake::Infix => {
            let report =
                Diagnostic::warning(format!("this calls {} as a function", subject(span))).at(span, "");
            (report, Symptom::InfixCall)
        }
        Mistake::Freed { function, operand, freed } => {
            let (kind, accident) = match function {
                Builtin::Free => (ErrorKind::DoubleFree, "double free"),
                _ => (ErrorKind::UseAfterFree, "use after free"),
            };
            let message = format!("{accident}: the cell of {} has been freed", subject(operand));
            return Diagnostic::error(kind, message).at(span, "used here").also(freed, "freed here");
        }
        Mistake::TestOfReference(test) => {
            let message =
                format!("`{}` always gives #f here, since {} is a reference", test.name(), subject(span));
            return Diagnostic::warning(message).at(span, "").help(deref_help(state.sources().text(span)));
        }
    };
    advised(report, symptom, None, state)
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
