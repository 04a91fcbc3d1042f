//! TinyC, While and IMP, translated to RefLang s-expressions.
//!
//! Each piece of a translation carries the span of the text that it came from. So errors, traces and pictures
//! point into the user's own file, and the evaluator needs to know nothing of these languages.

mod emit;
mod errors;
mod expression;
mod imp;
mod layout;
mod lexer;
mod tinyc;
mod tokens;
mod whilelang;

use std::path::Path;

pub use emit::{is_users, users_name};
pub use layout::listing;

use crate::reader::{MAX_NESTING, Sexp};
use crate::source::{Diagnostic, SourceId, Sources, Span, path};

/// RefLang functions that translations call.
pub const SUPPORT: &str = include_str!("support.scm");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    TinyC,
    While,
    Imp,
}

impl Language {
    pub fn of_path(path: &Path) -> Option<Language> {
        match path::ending(path).as_str() {
            "tc" => Some(Language::TinyC),
            "while" => Some(Language::While),
            "imp" => Some(Language::Imp),
            _ => None,
        }
    }
}

/// Whether the file's ending is that of RefLang or of one of these.
pub fn is_program(file: &Path) -> bool {
    Language::of_path(file).is_some() || path::ending(file) == "scm"
}

/// The top-level forms, or else the syntax error or every static error.
pub fn translate(
    language: Language,
    sources: &Sources,
    source: SourceId,
) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    let text = &sources.get(source).text;
    let forms = match language {
        Language::TinyC => tinyc::translate(text, source),
        Language::While => whilelang::translate(text, source),
        Language::Imp => imp::translate(text, source),
    }?;
    match forms.iter().find_map(|form| too_deep(form, MAX_NESTING)) {
        Some(span) => Err(vec![tokens::nested_too_deeply(span)]),
        None => Ok(forms),
    }
}

fn too_deep(sexp: &Sexp, room: usize) -> Option<Span> {
    let items = sexp.items()?;
    if room == 0 { Some(sexp.span) } else { items.iter().find_map(|item| too_deep(item, room - 1)) }
}
