//! Text to tokens to s-expressions.

mod brackets;
mod lexer;
mod sexp;
mod tree;

pub use brackets::{MAX_NESTING, ReadError, ReadProblem, first_problem, read, read_form};
pub use lexer::{Token, TokenKind, first_token, is_name, is_word_character, word_kind};
pub use sexp::{Mark, Name, Sexp, SexpKind, Text};
