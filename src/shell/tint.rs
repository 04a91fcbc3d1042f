//! Which parts of a program an editor should set off, and as what.

use std::ops::Range;

use crate::imperative::lexer;
use crate::reader::{Lexer, TokenKind};
use crate::source::Language;
use crate::syntax::{Builtin, Keyword};

#[derive(Clone, Copy, Debug)]
pub enum Tint {
    Constant,
    Text,
    Comment,
    Keyword,
    Builtin,
}

impl Tint {
    fn of(kind: &TokenKind) -> Option<Tint> {
        match kind {
            TokenKind::Number(_) | TokenKind::Boolean(_) => Some(Tint::Constant),
            TokenKind::Text(_) | TokenKind::UnclosedText => Some(Tint::Text),
            TokenKind::Comment | TokenKind::UnclosedComment => Some(Tint::Comment),
            TokenKind::Name(name) if Keyword::named(name).is_some() => Some(Tint::Keyword),
            TokenKind::Name(name) => Builtin::named(name).map(|_| Tint::Builtin),
            _ => None,
        }
    }
}

/// In order.
pub fn tints(text: &str, language: Option<Language>) -> Vec<(Range<usize>, Tint)> {
    let Some(language) = language else {
        return Lexer::new(text).filter_map(|it| Some((it.range, Tint::of(&it.kind)?))).collect();
    };
    let (mut tints, mut end) = (Vec::new(), 0);
    for token in crate::imperative::readable_tokens(language, text) {
        let (gap, range) =
            (end..token.span.start as usize, token.span.start as usize..token.span.end as usize);
        end = range.end;
        tints.extend((!text[gap.clone()].trim().is_empty()).then_some((gap, Tint::Comment)));
        tints.push(match token.kind {
            lexer::TokenKind::Integer(_) | lexer::TokenKind::Real(_) => (range, Tint::Constant),
            lexer::TokenKind::Text(_) => (range, Tint::Text),
            lexer::TokenKind::Fixed(word) if word.starts_with(char::is_alphabetic) => (range, Tint::Keyword),
            _ => continue,
        });
    }
    tints
}
