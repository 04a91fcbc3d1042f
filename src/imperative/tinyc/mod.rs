//! TinyC: blocks, functions and pointers.

pub mod entity;
mod expressions;
pub mod parse;
mod program;
mod statements;
mod translator;

use super::scope::Meaning;
use super::tokens::{Parsed, Tokens};
use super::{Global, Request, TranslationResult};
use crate::lang::SourceId;
use crate::text::Sources;
use entity::Entity;

pub(super) fn translate(tokens: &mut Tokens, request: Request) -> TranslationResult {
    program::translate(&parse::program(tokens, request.purpose).map_err(|error| vec![error])?, request)
}

/// For the static derivation.
pub fn syntax(sources: &Sources, id: SourceId) -> Parsed<parse::TinyCProgram> {
    let source = sources.get(id);
    parse::program(&mut Tokens::new(&source.text, id, &parse::VOCABULARY)?, source.purpose)
}

impl Global {
    /// `None` unless it is a TinyC function.
    pub fn arity(&self) -> Option<usize> {
        if let Meaning::TinyC(Entity::Function(signature)) = &self.meaning {
            Some(signature.parameters.len())
        } else {
            None
        }
    }
}
