//! The words for each problem of a TinyC, While, IMP or CLU text.

pub(super) mod habits;

use crate::imperative::language_at;
use crate::text::{Diagnostic, Sources};

/// The errors or warnings of a front end, in words and with advice.
pub fn front_end_problems(problems: &[Diagnostic], sources: &Sources) -> Vec<Diagnostic> {
    let word = |problem: &Diagnostic| match problem.span().and_then(|span| language_at(span, sources)) {
        Some(language) if problem.is_error() => habits::advised(problem.clone(), language, sources),
        _ => problem.clone(),
    };
    problems.iter().map(word).collect()
}
