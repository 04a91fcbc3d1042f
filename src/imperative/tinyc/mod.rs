//! TinyC: blocks, functions and pointers.

mod expressions;
mod parse;
mod statements;
mod translator;

use crate::reader::Sexp;
use crate::source::{Diagnostic, SourceId};

pub fn translate(text: &str, source: SourceId) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    statements::translate(&parse::program(text, source).map_err(|error| vec![error])?)
}
