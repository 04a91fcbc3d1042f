//! Compares a submission's answer with the model's, leaving aside what a right answer is free to do differently.

use std::collections::HashMap;
use std::ops::Range;

use crate::lang::source::ErrorKind;
use crate::session::Printed;
use crate::tools::transcript::answers::agrees_by;
use crate::tools::transcript::compare::{Line, matches, pieces, split_comment};
use crate::tools::transcript::parse::Exchange;

/// A one-to-one renaming of locations, which grows as answers agree.
#[derive(Clone, Default)]
pub struct Renaming {
    to_model: HashMap<String, String>,
    from_model: HashMap<String, String>,
}

impl Renaming {
    pub fn agrees(&mut self, exchange: &Exchange, printed: &[Printed]) -> bool {
        [true, false].into_iter().any(|keeps_output| {
            let parts = printed.iter().filter(|part| keeps_output || !matches!(part, Printed::Text(_)));
            let mut grown = self.clone();
            let agrees = agrees_by(&exchange.expected, parts, |line, got| grown.matches(line, got));
            if agrees {
                *self = grown;
            }
            agrees
        })
    }

    fn matches(&mut self, expected: &str, (got, error): Line) -> bool {
        let bare = split_comment(expected).0.trim();
        if matches!(bare, "Error" | "Error:") {
            return error
                .is_some_and(|kind| !matches!(kind, ErrorKind::UnknownName | ErrorKind::ArgumentCount));
        }
        // A submission can put any words in an `error` of its own.
        if own_error_kind(bare).is_some_and(|kind| error != Some(kind)) {
            return false;
        }
        // The homework was recorded under a time limit.
        if bare.starts_with(TIMED_OUT) && error == Some(ErrorKind::Limit) && got.ends_with(" steps") {
            return true;
        }
        let (mut renamed, mut end, mut pairs) = (String::new(), 0, Vec::new());
        for (models, ours) in locations(bare).zip(locations(got)) {
            renamed += &got[end..ours.start];
            renamed += &bare[models.clone()];
            end = ours.end;
            pairs.push((&got[ours], &bare[models]));
        }
        matches(expected, (&(renamed + &got[end..]), error))
            && pairs.into_iter().all(|(ours, models)| self.pair(ours, models))
    }

    fn pair(&mut self, ours: &str, models: &str) -> bool {
        self.to_model.entry(ours.to_owned()).or_insert_with(|| models.to_owned()) == models
            && self.from_model.entry(models.to_owned()).or_insert_with(|| ours.to_owned()) == ours
    }
}

const TIMED_OUT: &str = "Error: timed out";

/// The kind of error, if the line is the first of one that only the interpreter gives.
fn own_error_kind(line: &str) -> Option<ErrorKind> {
    const OPENINGS: [(&str, ErrorKind); 10] = [
        ("Error: timed out after ", ErrorKind::Limit),
        ("Error: stopped at the limit of ", ErrorKind::Limit),
        ("Error: recursion too deep: ", ErrorKind::Limit),
        ("Error: out of memory: the ", ErrorKind::Limit),
        ("Error:null", ErrorKind::UseAfterFree),
        ("Error: dangling pointer: ", ErrorKind::UseAfterFree),
        ("Error: double free of ", ErrorKind::DoubleFree),
        ("Error: unknown name `", ErrorKind::UnknownName),
        ("Error: a call expects a function", ErrorKind::NotAFunction),
        ("Error: the typed heap expects ", ErrorKind::WrongKind),
    ];
    if line == TIMED_OUT {
        return Some(ErrorKind::Limit);
    }
    OPENINGS.iter().find(|(opening, _)| line.starts_with(opening)).map(|(_, kind)| *kind)
}

/// The number of each `loc:N` outside a string.
fn locations(line: &str) -> impl Iterator<Item = Range<usize>> {
    pieces(line).filter_map(move |(at, ..)| {
        let rest = line[at..].strip_prefix("loc:")?.trim_start();
        let length = rest.len() - rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '-').len();
        Some(line.len() - rest.len()..line.len() - rest.len() + length).filter(|digits| !digits.is_empty())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_renaming_is_one_to_one_and_leaves_strings_alone() {
        let mut renaming = Renaming::default();
        let mut matches = |expected, got| renaming.matches(expected, (got, None));
        assert!(matches("(loc:0 loc:1 loc:0)", "(loc:7 loc:0 loc:7)"));
        assert!(matches("loc: 1", "loc:0"));
        assert!(!matches("loc:2", "loc:7") && !matches("loc:0", "loc:8"));
        assert!(!matches("\"loc:0\"", "\"loc:7\""));
    }
}
