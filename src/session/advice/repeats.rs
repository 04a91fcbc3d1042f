//! Marks the errors that would only repeat an earlier one.

use std::collections::HashMap;

use super::outline::Outline;
use super::{foreign, infix};
use crate::lang::source::wording::listed_up_to;
use crate::lang::source::{Diagnostic, SourceId, Sources};

const LINES_NAMED: usize = 12;

/// Gives a line of another language one error, and not one for each of its words.
#[derive(Clone, Copy, Default)]
pub struct ForeignLines {
    last_error: Option<(SourceId, usize)>,
}

impl ForeignLines {
    pub fn is_repeat(&mut self, diagnostic: &Diagnostic, sources: &Sources) -> bool {
        let Some(span) =
            diagnostic.span().filter(|span| diagnostic.is_error() && !sources.is_translated(*span))
        else {
            return false;
        };
        let line = (span.source, sources.line(span).0);
        if self.last_error.replace(line) != Some(line) {
            return false;
        }
        let outline = Outline::around(span, sources);
        let Some(spot) = outline.spot(span) else { return false };
        let items = spot.line();
        let has_foreign_sign = items.iter().any(|item| ["=", "{", "}"].contains(&item.text))
            || items.windows(2).any(|pair| pair[0].touches(&pair[1]));
        !items[0].is_list()
            && (has_foreign_sign || foreign::line(items).is_some() || infix::statement(items).is_some())
    }
}

/// Of the refusals of strict mode that have one cause, the first lists the lines of the others.
pub fn group_refusals<'d>(diagnostics: impl Iterator<Item = &'d mut Diagnostic>, sources: &Sources) {
    let mut groups: HashMap<(String, SourceId), (&mut Diagnostic, Vec<String>)> = HashMap::new();
    for diagnostic in diagnostics {
        let Some(span) = diagnostic.span().filter(|_| is_refusal(diagnostic)) else { continue };
        let cause = diagnostic.headline.split(" such as ").next().unwrap_or_default().to_owned();
        if let Some((_, lines)) = groups.get_mut(&(cause.clone(), span.source)) {
            diagnostic.is_repeat = true;
            lines.push(sources.line(span).0.to_string());
        } else {
            groups.insert((cause, span.source), (diagnostic, Vec::new()));
        }
    }
    for (first, mut lines) in groups.into_values().filter(|(_, lines)| !lines.is_empty()) {
        lines.dedup();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let others = listed_up_to(&lines, LINES_NAMED);
        first.notes.insert(0, ("note", format!("the same goes for {noun} {others}")));
    }
}

pub fn is_refusal(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() && diagnostic.headline.contains("course's interpreter")
}
