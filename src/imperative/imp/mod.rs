//! IMP: parameters by value, result, value-result, reference and constant.

mod commands;
mod declarations;
mod expressions;
mod parse;

use crate::reader::Sexp;
use crate::source::{Diagnostic, SourceId};

pub fn translate(text: &str, source: SourceId) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    commands::translate(&parse::program(text, source).map_err(|error| vec![error])?)
}
