//! Recognises what a beginner meant: another language's habits, a later chapter's forms, a label or a pasted answer.
//!
//! Advice changes no answer and no error's first line. Where the text does not show what was meant, there is none.

mod brackets;
mod chapters;
mod foreign;
mod habits;
mod infix;
mod outline;
mod repeats;
mod rewrites;
pub mod scope;
mod stray;

pub use habits::habit;
use outline::{Item, Outline, Spot};
pub use repeats::ForeignLines;
pub use stray::stray_lines;

use crate::lang::reader::TokenKind;
use crate::lang::runtime::Kind;
use crate::session::state::MachineState;
use crate::text::{Diagnostic, ErrorKind, FooterKind};

/// Says whether a name has a meaning.
pub type IsKnown<'a> = &'a dyn Fn(&str) -> bool;

const COMMENT_HELP: &str = "if this line is a label or a remark, make it a comment: start it with `//`";

/// What advice is chosen by.
#[derive(Clone, Copy)]
pub struct Symptom {
    pub kind: ErrorKind,
    /// The kind of the value that was wrong, if a value was.
    pub got: Option<Kind>,
}

impl Symptom {
    pub const SYNTAX: Symptom = Symptom { kind: ErrorKind::Syntax, got: None };
}

/// The error with better help, if the text around it shows what was meant.
pub fn advised(mut error: Diagnostic, symptom: Symptom, state: MachineState) -> Diagnostic {
    let Some(span) = error.span().filter(|_| error.is_error()) else { return error };
    let kind = symptom.kind;
    let sources = state.sources();
    let globals = state.globals();
    let is_known =
        &|name: &str| globals.find(globals.scope_of(span.source), name).is_some() || globals.provides(name);
    if sources.is_translated(span) {
        return error;
    }
    let outline = Outline::around(span, sources);
    let Some(spot) = outline.spot(span) else {
        return rewrites::checked(error);
    };
    let is_about_notation = matches!(
        kind,
        ErrorKind::Syntax | ErrorKind::UnknownName | ErrorKind::NotAFunction | ErrorKind::ArgumentCount
    ) || symptom.got == Some(Kind::Function);
    let words = chapters::advice(&spot, kind)
        .or_else(|| {
            if is_about_notation {
                foreign::line(spot.line()).or_else(|| foreign::word(&spot))
            } else {
                foreign::indexing(spot.siblings, spot.index)
            }
        })
        .or_else(|| habits::foreign_operator(&spot))
        .or_else(|| habits::other_lisp(&spot))
        .or_else(|| swapped_operands(&spot, kind))
        .or_else(|| infix::advice(&spot, symptom))
        .or_else(|| is_label(&spot, kind, is_known).then(|| COMMENT_HELP.to_owned()));
    if let Some(help) = words.filter(|help| rewrites::is_sound(help)) {
        error = error.without_help().help(help);
    } else if let Some(hint) = brackets::hint(&spot, kind, &outline) {
        // A form's shape still helps beside the misplaced bracket.
        error.footers.retain(|footer| footer.kind != FooterKind::Help);
        error = hint.added_to(error);
    }
    rewrites::checked(error)
}

/// `(set! 5 r)`
fn swapped_operands(spot: &Spot, kind: ErrorKind) -> Option<String> {
    let [_, value, target] = spot.siblings else { return None };
    let is_value = value.is_literal()
        || value.head().is_some_and(|name| ["+", "-", "*", "/", "cons", "list"].contains(&name));
    let name = target.name().filter(|_| {
        kind == ErrorKind::WrongKind && spot.form() == Some("set!") && spot.index == 1 && is_value
    })?;
    Some(format!("the operands are swapped; the reference comes first: `(set! {name} {})`", value.text))
}

/// `1-----`, `2b`, `Part (a) -`
fn is_label(spot: &Spot, kind: ErrorKind, is_known: IsKnown) -> bool {
    let is_heading = |word: &Item| {
        word.name().is_some_and(|name| name.starts_with(char::is_uppercase) && !is_known(name))
            && !word.name().is_some_and(|name| is_known(&name.to_lowercase()))
    };
    match (spot.line(), kind) {
        ([only], ErrorKind::Syntax) => {
            let rest = only.text.trim_start_matches(|c: char| c.is_ascii_digit());
            let is_part = rest.len() == 1 && rest.starts_with(char::is_alphabetic);
            matches!(only.kind, TokenKind::Unknown)
                && rest.len() < only.text.len()
                && (is_part || rest.ends_with(['-', '=', '*', '_']))
        }
        ([first, _, ..], ErrorKind::UnknownName | ErrorKind::NotAFunction) => is_heading(first),
        _ => false,
    }
}
