//! The report for each problem of a TinyC, While, IMP or CLU text.

pub(super) mod habits;
mod help;
mod messages;

use crate::imperative::language_at;
use crate::imperative::problem::{Feature, Found, Problem, ProblemKind, Wanted};
use crate::text::{Diagnostic, ErrorKind, Sources};

/// The errors or warnings of a front end, in words and with advice.
pub fn front_end_problems(problems: &[Problem], sources: &Sources) -> Vec<Diagnostic> {
    problems.iter().map(|problem| word(problem, sources)).collect()
}

fn word(problem: &Problem, sources: &Sources) -> Diagnostic {
    let Problem { kind, span, open } = problem;
    let language = language_at(*span, sources).expect("a front end has read this source");
    let message = messages::message(kind, language);
    let help = help::for_kind(kind, language);
    let mut error = match kind {
        ProblemKind::MainNeverCalled | ProblemKind::InequalityAsComment => {
            return Diagnostic::warning(message).at(*span, "").help_if(help);
        }
        ProblemKind::Repeated { first, .. } | ProblemKind::RepeatedCase { first } => {
            Diagnostic::error(ErrorKind::Syntax, message).at(*span, "again here").also(*first, "first here")
        }
        _ => Diagnostic::syntax(message, *span),
    };
    // A habit from another language is the real cause, so its help replaces all other advice.
    let habit = help::for_habit(problem, language, sources);
    if let ProblemKind::Expected { wanted, found } = kind {
        error = match wanted {
            Wanted::Semicolon { after } if habit.is_none() && !matches!(found, Found::End) => {
                error.also(*after, "add `;` after this")
            }
            Wanted::VariableArgument { parameter } | Wanted::ValueArgument { parameter } => {
                error.also(*parameter, "for this parameter")
            }
            Wanted::NameAfterEnd { heading, .. } => error.also(*heading, "it starts here"),
            _ => error,
        };
    }
    if let Some(opener) = open {
        error = error.also(opener.span, format!("this `{}` is still open", opener.word));
    }
    if let Some(habit) = habit {
        return error.help(habit);
    }
    if let ProblemKind::NotInLanguage(Feature::CalledOperation { .. }) = kind {
        error = error.note("CLU has it, but reflang runs only the part that the lecture describes");
    }
    let lost_closer = open.as_ref().filter(|opener| opener.lacks_closer).map(|opener| {
        let closer = if opener.word == "{" { "}" } else { "end" };
        format!("it seems to lack its own `{closer}`, and has taken the next one")
    });
    error.help_if(help).help_if(lost_closer)
}
