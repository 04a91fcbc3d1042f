//! Top-level lines that are legal RefLang, and are most unlikely to mean what they do.

use super::hint::Hint;
use super::outline::{Item, Outline, Spot, range_of};
use super::scene::{Scene, Symptom};
use super::{foreign, infix};
use crate::lang::Span;
use crate::lang::reader::{Sexp, TokenKind};
use crate::session::check::User;
use crate::session::read::{Items, Reading};
use crate::session::state::MachineState;
use crate::text::{Diagnostic, Sources, looks_like_answer};

const MAX_LINES: usize = 30;
const MAX_LINE_BYTES: usize = 200;
const COMMENT_HELP: &str = "if this line is a label or a remark, make it a comment: start it with `//`";

pub enum StrayLine {
    Answer(Span),
    /// Several expressions, of which some are bare words.
    Words(Span),
}

/// The lines of these top-level forms that may deserve a warning, in order.
pub fn stray_lines(items: &Items<Sexp>, sources: &Sources, reading: Reading) -> Vec<StrayLine> {
    let forms: Vec<&Sexp> = items.iter().flatten().collect();
    let is_on_one_line = |a: &&Sexp, b: &&Sexp| !sources.text(a.span.closing().to(b.span)).contains('\n');
    let mut may_have_answer = false;
    let stray = |line: &[&Sexp]| {
        let span = line[0].span.to(line[line.len() - 1].span);
        let before = &sources.get(span.source).text[..sources.range(span).start];
        let is_prompted = before.trim_end_matches([' ', '\t']).ends_with('$');
        let is_answer =
            std::mem::replace(&mut may_have_answer, !is_prompted && line[0].head() != Some("define"));
        if reading != Reading::Input && is_prompted && is_answer && looks_like_answer(sources.text(span)) {
            return Some(StrayLine::Answer(span));
        }
        (line.len() > 1 && line.iter().any(|form| form.name().is_some())).then_some(StrayLine::Words(span))
    };
    forms.chunk_by(is_on_one_line).filter_map(stray).take(MAX_LINES).collect()
}

pub fn stray_warnings(lines: Vec<StrayLine>, state: MachineState) -> Vec<Diagnostic> {
    let warning = |line| match line {
        StrayLine::Answer(span) => {
            let warning = Diagnostic::warning("this line looks like a pasted answer, and runs as code");
            Some(warning.at(span, "").help("remove it, or make it a comment: start it with `//`"))
        }
        StrayLine::Words(span) => {
            let outline = Outline::around(span, state.sources());
            let scene = Scene::new(Symptom::StrayLine, span, &outline, None, state)?;
            let rest = &scene.spot.siblings[scene.spot.index..];
            let line =
                &rest[..rest.iter().take_while(|item| outline.span(item.range()).end <= span.end).count()];
            // Whole forms may stand before the line's stray part, as in `(define total 1) total = 8`.
            let first_word = line.iter().position(|item| !item.is_list())?;
            let after_definitions =
                line.iter().rposition(|item| item.defined_name().is_some()).map_or(0, |last| last + 1);
            about_words(&line[after_definitions..], &scene)
                .or_else(|| about_words(&line[first_word..], &scene))
        }
    };
    lines.into_iter().filter_map(warning).collect()
}

fn about_words(items: &[Item], scene: &Scene) -> Option<Diagnostic> {
    let range = items.get(1).map(|_| range_of(items)).filter(|range| range.len() <= MAX_LINE_BYTES)?;
    let names = &|name: &str| scene.known(name);
    let is_divider =
        items.windows(3).any(|three| three.iter().all(infix::is_sign) && three[0].touches(&three[1]));
    let hint = is_divider
        .then(|| Hint::new(COMMENT_HELP))
        .or_else(|| foreign::line(items, names))
        .or_else(|| foreign::word(&Spot { siblings: items, index: 0, around: None }, names))
        .or_else(|| infix::of_line(items, names))
        .filter(|hint| scene.is_cured_by(&hint.edits))?;
    let warning = Diagnostic::warning(format!("this line is {} separate expressions, not one", items.len()));
    // The line's error will have the same help.
    let is_repeat = scene.faults().iter().any(|fault| range.contains(&fault.range.start));
    Some(Diagnostic { is_repeat, ..hint.added_to(warning.at(scene.outline.span(range), "")) })
}

/// `1-----`, `2b`, `Part (a) -`
pub fn label(scene: &Scene) -> Option<Hint> {
    let is_label = match (scene.spot.line(), scene.symptom) {
        ([only], Symptom::Text(_)) => {
            let rest = only.text.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_part = rest.len() == 1 && rest.starts_with(char::is_alphabetic);
            matches!(only.kind, TokenKind::Unknown)
                && rest.len() < only.text.len()
                && (is_part || rest.ends_with(['-', '=', '*', '_']))
        }
        ([first, _, ..], Symptom::UnknownName(_) | Symptom::WrongKind { user: User::Call, .. }) => {
            first.text.starts_with(char::is_uppercase)
                && scene.is_unknown(first)
                && scene.known(&first.text.to_lowercase()).is_none()
        }
        _ => false,
    };
    is_label.then(|| Hint::new(COMMENT_HELP))
}
