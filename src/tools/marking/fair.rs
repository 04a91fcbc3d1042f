//! Compares a submission's answer with the model's, leaving aside what a right answer is free to do differently.

use std::collections::HashMap;
use std::ops::Range;

use crate::session::{OwnError, Printed};
use crate::text::ErrorKind;
use crate::tools::transcript::answers::agrees_by;
use crate::tools::transcript::compare::{Line, matches, pieces, split_comment};
use crate::tools::transcript::parse::Exchange;

/// A one-to-one renaming of locations, which grows as answers agree.
#[derive(Default)]
pub struct Renaming {
    to_model: HashMap<String, String>,
    from_model: HashMap<String, String>,
    /// The submission's locations that the answer being compared has paired so far.
    newly_paired: Vec<String>,
    /// How far two numbers may differ, relatively or absolutely.
    tolerance: Option<f64>,
}

impl Renaming {
    pub fn new(tolerance: Option<f64>) -> Renaming {
        Renaming { tolerance, ..Renaming::default() }
    }

    pub fn agrees(&mut self, exchange: &Exchange, printed: &[Printed]) -> bool {
        [true, false].into_iter().any(|keeps_output| {
            let parts = printed.iter().filter(|part| keeps_output || !matches!(part, Printed::Text(_)));
            self.newly_paired.clear();
            let agrees = agrees_by(&exchange.expected, parts, |line, got| self.matches(line, got));
            if !agrees {
                self.forget_new_pairs();
            }
            agrees
        })
    }

    fn forget_new_pairs(&mut self) {
        for ours in self.newly_paired.drain(..) {
            if let Some(models) = self.to_model.remove(&ours) {
                self.from_model.remove(&models);
            }
        }
    }

    fn matches(&mut self, expected: &str, (got, error): Line) -> bool {
        let bare = split_comment(expected).0.trim();
        if matches!(bare, "Error" | "Error:") {
            return error.is_some_and(|kind| {
                !matches!(kind, ErrorKind::UnknownName | ErrorKind::ArgumentCount | ErrorKind::Limit)
            });
        }
        // A submission can put any words in an `error` of its own.
        if OwnError::of(bare).is_some_and(|own| error != Some(own.kind())) {
            return false;
        }
        // The homework was recorded under another limit than the one that it is marked under.
        if is_out_of_time((bare, error)) && is_out_of_time((got, error)) {
            return true;
        }
        let got = &match self.tolerance {
            Some(tolerance) if error.is_none() => with_close_numbers_of(bare, got, tolerance),
            _ => got.to_owned(),
        };
        let mut renamed = String::new();
        let mut end = 0;
        let mut pairs = Vec::new();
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
        if self.to_model.contains_key(ours) || self.from_model.contains_key(models) {
            return self.to_model.get(ours).is_some_and(|paired| paired == models);
        }
        self.to_model.insert(ours.to_owned(), models.to_owned());
        self.from_model.insert(models.to_owned(), ours.to_owned());
        self.newly_paired.push(ours.to_owned());
        true
    }
}

/// Whether it is the error of the limit on steps or on time.
pub fn is_out_of_time((line, error): Line) -> bool {
    error == Some(ErrorKind::Limit) && OwnError::of(line) == Some(OwnError::OutOfTime)
}

/// Whether the line shows a function, which prints as its source. Two right functions seldom have the same source.
pub fn shows_function(line: &str) -> bool {
    pieces(line).any(|(at, ..)| line[at..].starts_with("(lambda (")) && !line.starts_with("Error")
}

/// The line with its locations numbered from 0, so that two lines are equal if a renaming makes them equal.
pub fn with_locations_in_order(line: &str) -> String {
    let mut numbers: HashMap<&str, usize> = HashMap::new();
    let mut text = String::new();
    let mut end = 0;
    for digits in locations(line) {
        let next = numbers.len();
        text += &line[end..digits.start];
        text += &numbers.entry(&line[digits.clone()]).or_insert(next).to_string();
        end = digits.end;
    }
    text + &line[end..]
}

/// `got`, with each number replaced by the one in the same place in `expected`, if they are close enough.
fn with_close_numbers_of(expected: &str, got: &str, tolerance: f64) -> String {
    let mut text = String::new();
    let mut end = 0;
    for ((models, wanted), (ours, number)) in numbers(expected).into_iter().zip(numbers(got)) {
        if (wanted - number).abs() <= tolerance * wanted.abs().max(1.0) {
            text += &got[end..ours.start];
            text += &expected[models];
            end = ours.end;
        }
    }
    text + &got[end..]
}

/// Each finite number that is a word of its own, outside any string.
fn numbers(line: &str) -> Vec<(Range<usize>, f64)> {
    let mut numbers = Vec::new();
    let mut start = 0;
    for (at, piece, is_string) in pieces(line).chain([(line.len(), " ", false)]) {
        if is_string || piece.starts_with(|c: char| c.is_whitespace() || "()[]{}<>,".contains(c)) {
            if let Ok(number) = line[start..at].parse::<f64>()
                && number.is_finite()
                && !line[..start].ends_with("loc: ")
            {
                numbers.push((start..at, number));
            }
            start = at + piece.len();
        }
    }
    numbers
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
    fn a_tolerance_covers_numbers_in_lists_and_nothing_else() {
        let matches = |expected, got| Renaming::new(Some(1e-3)).matches(expected, (got, None));
        assert!(matches("(0 (1000 -2.0E9))", "(5.0E-4 (1000.9 -2.001E9))"));
        assert!(!matches("1000", "1001.1") && !matches("0", "0.002") && !matches("(1 2)", "(1 2 3)"));
        assert!(!matches("\"1\"", "\"1.0001\"") && !matches("1", "NaN") && !matches("1", "Infinity"));
    }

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
