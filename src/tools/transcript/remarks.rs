//! Tells what a person wrote among a transcript's answers from what the interpreter once printed.

use super::compare::{self, is_explanation, matches};
use super::parse::{Exchange, Expected};
use crate::session::Printed;
use crate::tools::shell::{is_wildcard, takes};
use crate::tools::transcript::compare::is_value;

/// The expected lines that nothing printed, and that look like prose or labels.
pub fn remarks<'e>(exchange: &'e Exchange, printed: &[Printed]) -> Vec<&'e Expected> {
    let got: Vec<compare::Line> = compare::lines(printed).collect();
    let is_view = takes(&exchange.input.text).is_some();
    let prints_text = got.iter().any(|(line, error)| error.is_none() && !is_value(line));
    let (mut is_attached, mut may_be_explained) = (true, false);
    let is_remark = |&(index, Expected { text, follows_blank, .. }): &(usize, &Expected)| {
        is_attached &= !follows_blank;
        let is_explained = may_be_explained && is_explanation(text);
        may_be_explained = is_explained || is_report(text);
        let is_old_text = is_attached && prints_text && (is_view || index < got.len());
        let is_near_match =
            || got.iter().skip(index.saturating_sub(20)).take(40).any(|line| matches(text, *line));
        !(may_be_explained
            || is_old_text
            || is_wildcard(text.trim_start_matches('\\'))
            || is_value(text)
            || is_near_match())
    };
    exchange.expected.iter().enumerate().filter(is_remark).map(|(_, line)| line).collect()
}

fn is_report(line: &str) -> bool {
    line.starts_with("Error") || line.starts_with("Warning:") || !compare::textbook_kinds(line).is_empty()
}
