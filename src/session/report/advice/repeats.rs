//! Marks the errors that would only repeat an earlier one.

use super::outline::Outline;
use super::{foreign, infix};
use crate::lang::SourceId;
use crate::text::{Diagnostic, Sources};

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
            && (has_foreign_sign
                || foreign::line(items, &|_| None).or_else(|| infix::of_line(items, &|_| None)).is_some())
    }
}
