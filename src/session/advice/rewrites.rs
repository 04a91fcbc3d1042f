//! Keeps a hint from showing code that does not parse.

use std::cell::Cell;

use crate::lang::source::{Diagnostic, Source, Sources};
use crate::lang::syntax::{Context, parse_source};

/// Drops each help whose code, the bracketed text between backquotes, is not RefLang.
pub fn checked(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.notes.retain(|(heading, text)| *heading != "help" || is_sound(text));
    diagnostic
}

pub fn is_sound(help: &str) -> bool {
    help.split('`').skip(1).step_by(2).filter(|code| *code != "(" && code.starts_with('(')).all(parses)
}

/// `…` stands for any expression.
fn parses(code: &str) -> bool {
    let (mut sources, requires_later) = (Sources::default(), Cell::default());
    let source = sources.add(Source::new("", &code.replace(" …", " x")));
    matches!(parse_source(&sources, source, Context::empty(&requires_later))[..], [Ok(_)])
}
