//! Decides whether a whole answer is the expected one.

use super::compare::{Line, is_explanation, lines, matches};
use super::parse::Expected;
use crate::session::Printed;
use crate::tools::shell::is_wildcard;

pub fn is_any_answer(expected: &[Expected]) -> bool {
    matches!(expected, [only] if is_wildcard(&only.text))
}

/// Whether each line of `answer` is there in order, and nothing else is.
pub fn agrees(expected: &[Expected], answer: &[Printed]) -> bool {
    agrees_by(expected, answer.iter(), matches)
}

pub fn agrees_by<'a>(
    expected: &[Expected],
    answer: impl Iterator<Item = &'a Printed> + Clone,
    mut matches: impl FnMut(&str, Line) -> bool,
) -> bool {
    let mut got = lines(answer.clone()).peekable();
    if is_any_answer(expected) {
        return got.all(|(_, error)| error.is_none());
    }
    let mut warnings = answer.filter(|part| **part == Printed::Warning);
    let mut may_be_explained = false;
    for (index, Expected { text, .. }) in expected.iter().enumerate() {
        // A program may print a line like this too, and then it must be there.
        let mut is_our_warning = || {
            let shows_place =
                expected.get(index + 1).is_some_and(|next| next.text.trim_start().starts_with("--> "));
            text.starts_with("Warning:") && (warnings.next().is_some() || shows_place)
        };
        match got.next_if(|line| matches(text, *line)) {
            Some((_, error)) => may_be_explained = error.is_some(),
            None if is_our_warning() => may_be_explained = true,
            None if may_be_explained && is_explanation(text) => {}
            None => return false,
        }
    }
    got.next().is_none()
}
