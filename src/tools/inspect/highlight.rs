//! Which parts of a program an editor should set off, and as what.

use std::ops::Range;

use crate::imperative::{Language, lexer};
use crate::lang::reader::TokenKind;
use crate::lang::syntax::{Builtin, Keyword};
use crate::text::Lexer;

#[derive(Clone, Copy)]
pub enum Highlight {
    Constant,
    Text,
    Comment,
    Keyword,
    Builtin,
}

impl Highlight {
    /// What the pages call it, in `theme.css` and in the playground's editor.
    pub fn name(self) -> &'static str {
        match self {
            Highlight::Constant => "Constant",
            Highlight::Text => "Text",
            Highlight::Comment => "Comment",
            Highlight::Keyword => "Keyword",
            Highlight::Builtin => "Builtin",
        }
    }

    fn of(kind: &TokenKind) -> Option<Highlight> {
        match kind {
            TokenKind::Number(_) | TokenKind::Boolean(_) => Some(Highlight::Constant),
            TokenKind::Text(_) | TokenKind::UnclosedText => Some(Highlight::Text),
            TokenKind::Comment | TokenKind::UnclosedComment => Some(Highlight::Comment),
            TokenKind::Name(name) if Keyword::named(name).is_some() => Some(Highlight::Keyword),
            TokenKind::Name(name) => Builtin::named(name).map(|_| Highlight::Builtin),
            _ => None,
        }
    }
}

/// In order.
pub fn highlights(text: &str, language: Option<Language>) -> Vec<(Range<usize>, Highlight)> {
    let Some(language) = language else {
        return Lexer::new(text).filter_map(|it| Some((it.range, Highlight::of(&it.kind)?))).collect();
    };
    let mut highlights = Vec::new();
    let mut end = 0;
    for token in crate::imperative::readable_tokens(language, text) {
        let gap = end..token.span.start as usize;
        let range = token.span.start as usize..token.span.end as usize;
        end = range.end;
        if !text[gap.clone()].trim().is_empty() {
            highlights.push((gap, Highlight::Comment));
        }
        highlights.push(match token.kind {
            lexer::TokenKind::Integer(_) | lexer::TokenKind::Real(_) => (range, Highlight::Constant),
            lexer::TokenKind::Text(_) => (range, Highlight::Text),
            lexer::TokenKind::Fixed(word) if word.starts_with(char::is_alphabetic) => {
                (range, Highlight::Keyword)
            }
            _ => continue,
        });
    }
    highlights
}
