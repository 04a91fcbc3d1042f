//! Recognises what a beginner meant: another language's habits, a later chapter's forms, a label or a pasted answer.
//!
//! Advice changes no answer and no error's first line. Where the text does not show what was meant, there is none.

mod chapters;
mod habits;
mod infix;
mod outline;
mod stray;

pub use habits::habit;
use outline::{Item, Spot};
pub use stray::warnings;

use crate::lang::reader::TokenKind;
use crate::lang::source::{Diagnostic, ErrorKind, Sources};

/// Says whether a name has a meaning.
pub type IsKnown<'a> = &'a dyn Fn(&str) -> bool;

const COMMENT_HELP: &str = "if this line is a label or a remark, make it a comment: start it with `//`";

/// The error with better help, if the text around it shows what was meant.
pub fn advised(mut error: Diagnostic, sources: &Sources, is_known: IsKnown) -> Diagnostic {
    let (Some(kind), Some(span)) = (error.kind, error.span()) else { return error };
    let is_refusal = error.headline.contains("course's interpreter");
    if is_refusal || sources.is_translated(span) {
        return error;
    }
    let (text, at) = outline::window(&sources.get(span.source).text, sources.range(span).start);
    let items = outline::items(text);
    let help = Spot::find(&items, at).and_then(|spot| {
        chapters::advice(&spot, kind)
            .or_else(|| habits::foreign_operator(&spot))
            .or_else(|| habits::other_lisp(&spot))
            .or_else(|| infix::advice(&spot, kind, &error.headline))
            .or_else(|| is_label(&spot, kind, is_known).then(|| COMMENT_HELP.to_owned()))
    });
    if let Some(help) = help {
        error.notes.retain(|(heading, _)| *heading != "help");
        error = error.help(help);
    }
    error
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
