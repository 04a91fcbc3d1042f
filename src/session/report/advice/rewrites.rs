//! Keeps a hint from showing code that does not parse.

use crate::lang::SourceId;
use crate::lang::reader::read;
use crate::lang::syntax::parse;
use crate::text::{Diagnostic, FooterKind};

/// Drops each help whose code, the bracketed text between backquotes, is not RefLang.
pub fn checked(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.footers.retain(|footer| footer.kind == FooterKind::Note || is_sound(&footer.text));
    diagnostic
}

pub fn is_sound(help: &str) -> bool {
    help.split('`').skip(1).step_by(2).filter(|code| *code != "(" && code.starts_with('(')).all(parses)
}

/// `…` stands for any expression.
fn parses(code: &str) -> bool {
    let sexps = read(&code.replace(" …", " x"), SourceId::default());
    sexps.is_ok_and(|sexps| sexps.len() == 1 && parse(&sexps).is_ok())
}
