//! Decides whether a Tab asks for a completion, or is part of the text.

use crate::lang::reader::TokenKind;
use crate::text::Lexer;
use crate::tools::shell::completion::{Names, is_delimiter, path_start};

/// `None` where a tab is just a tab.
pub fn start_of_completion(names: &Names, before: &str, is_pasted: bool) -> Option<usize> {
    let word = names.last_word(before);
    let earlier = &before[..before.len() - word.len()];
    let candidates = names.candidates(before);
    let is_whole = candidates.contains(&word)
        || earlier.trim_end().ends_with("(define")
        || earlier.split(is_delimiter).any(|it| it == word);
    let is_text = Lexer::new(before).last().is_some_and(|token| {
        matches!(token.kind, TokenKind::UnclosedText | TokenKind::Comment | TokenKind::UnclosedComment)
    });
    let is_tab = word.is_empty() || is_text || (is_pasted && (is_whole || candidates.is_empty()));
    path_start(before).or((!is_tab).then_some(earlier.len()))
}
