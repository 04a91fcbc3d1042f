//! Text to tokens to s-expressions.

mod balance;
mod forms;
mod lexer;
mod mistakes;
mod sexp;
mod tree;
pub mod typography;

pub use balance::Balance;
pub use forms::read;
pub use lexer::{Lexer, Token, TokenKind, is_name};
pub use mistakes::{after_prompt, looks_like_answer, transcript_mistake};
pub use sexp::{Mark, Name, Sexp, SexpKind, Text};

/// How deep brackets may nest. Later stages rely on this to recurse over syntax.
pub const MAX_NESTING: usize = 1000;
