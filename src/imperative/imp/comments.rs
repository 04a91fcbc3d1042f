//! A comment that was probably meant as "not equal".

use crate::imperative::problem::{Problem, ProblemKind};
use crate::lang::{SourceId, Span};
use crate::text::Sources;

/// Where the line's comment starts, if that is with `!=` and after some code.
pub fn inequality_in(line: &str) -> Option<usize> {
    line.find('!').filter(|&at| {
        line[at..].starts_with("!=") && !line[at..].starts_with("!==") && !line[..at].trim().is_empty()
    })
}

/// In IMP, `b := a != 1` is legal, and means `b := a`.
pub fn inequality_as_comment(source: SourceId, sources: &Sources) -> Option<Problem> {
    let mut start = 0;
    for line in sources.get(source).text.split_inclusive('\n') {
        if let Some(at) = inequality_in(line) {
            return Some(Problem::new(
                ProblemKind::InequalityAsComment,
                Span::new(source, start + at..start + at + 2),
            ));
        }
        start += line.len();
    }
    None
}
