//! Warnings for top-level lines that are legal RefLang, and are most unlikely to mean what they do.

use super::outline::{self, Spot};
use super::{COMMENT_HELP, foreign, infix, rewrites};
use crate::lang::Span;
use crate::lang::reader::Sexp;
use crate::session::read::{Items, Reading};
use crate::text::{Diagnostic, Sources, looks_like_answer};

const MOST: usize = 20;
const MAX_LINE: usize = 200;

/// The warnings for these top-level forms, in order.
pub fn stray_lines(items: &Items<Sexp>, sources: &Sources, reading: Reading) -> Vec<Diagnostic> {
    let forms: Vec<&Sexp> = items.iter().flatten().collect();
    let is_on_one_line = |a: &&Sexp, b: &&Sexp| !sources.text(a.span.closing().to(b.span)).contains('\n');
    let mut may_have_answer = false;
    let warning = |line: &[&Sexp]| {
        let span = line[0].span.to(line[line.len() - 1].span);
        let before = &sources.get(span.source).text[..sources.range(span).start];
        let is_prompted = before.trim_end_matches([' ', '\t']).ends_with('$');
        let is_answer =
            std::mem::replace(&mut may_have_answer, !is_prompted && line[0].head() != Some("define"));
        if reading != Reading::Input && is_prompted && is_answer && looks_like_answer(sources.text(span)) {
            let warning = Diagnostic::warning("this line looks like a pasted answer, and runs as code");
            return Some(warning.at(span, "").help("remove it, or make it a comment: start it with `//`"));
        }
        // Whole forms may stand before the line's stray part, as in `(define total 1) total = 8`.
        let first_word = line.iter().position(|form| form.items().is_none())?;
        let after_definitions =
            line.iter().rposition(|form| form.head() == Some("define")).map_or(0, |last| last + 1);
        let from = |start: usize| about_line(line.get(start)?.span.to(span), sources);
        from(after_definitions).or_else(|| from(first_word))
    };
    forms.chunk_by(is_on_one_line).filter_map(warning).take(MOST).collect()
}

fn about_line(line: Span, sources: &Sources) -> Option<Diagnostic> {
    let items = outline::items(Some(sources.text(line)).filter(|text| text.len() <= MAX_LINE)?);
    let is_divider =
        items.windows(3).any(|three| three.iter().all(infix::is_operator) && three[0].touches(&three[1]));
    let help = if is_divider {
        COMMENT_HELP.to_owned()
    } else {
        foreign::line(&items)
            .or_else(|| foreign::word(&Spot::find(&items, 0)?))
            .or_else(|| Some(infix::help(&infix::statement(&items)?)))?
    };
    if items.len() < 2 || !rewrites::is_sound(&help) {
        return None;
    }
    let message = format!("this line is {} separate expressions, not one", items.len());
    Some(Diagnostic::warning(message).at(line, "").help(help))
}
