//! Recognises the prompts and answers that get pasted along with a program.

use super::typography::is_space;
use crate::lang::reader::{Token, TokenKind};

/// Whether `token` is a `$` prompt that was pasted along with the input after it.
pub fn is_prompt(token: &Token, next: Option<&Token>) -> bool {
    matches!(&token.kind, TokenKind::Name(name) if &**name == "$")
        && token.starts_line
        && next.is_some_and(|next| !next.starts_line)
}

/// The line without its leading spaces and any pasted `$` prompt.
pub fn after_prompt(line: &str) -> &str {
    let line = line.trim_start_matches(is_space);
    let after = line.strip_prefix('$').filter(|rest| rest.starts_with(|c| is_space(c) || c == ':'));
    after.map_or(line, |rest| rest.trim_start_matches(is_space))
}

/// Whether the line starts as a printed value or an error does.
pub fn looks_like_answer(line: &str) -> bool {
    let inside = line.trim_start_matches('(');
    ["loc:", "array@", "record@", "#<", "Error", "lambda ( ", "\"", "#t", "#f", ")"]
        .iter()
        .any(|start| inside.starts_with(start))
        || inside.strip_prefix('-').unwrap_or(inside).starts_with(|c: char| c.is_ascii_digit())
            && !line.starts_with("(-")
}
