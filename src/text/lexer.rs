//! RefLang's tokens, in text that a word processor or a PDF may have changed.
//!
//! The language's own lexer reads a plain copy of the text. Each token then gets its range in the text as it was
//! typed, so that a report points at what the user sees.

use std::borrow::Cow;
use std::rc::Rc;

use super::typography::{
    is_invisible, is_line_end, is_space, plain, plain_word, shebang_length, string_literal,
};
use crate::lang::reader::{Token, TokenKind, first_token, word_kind};

pub struct Lexer<'a> {
    typed: &'a str,
    plain: PlainCopy<'a>,
    /// Where the last token ended, in the typed text.
    end: usize,
    follows_open: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(typed: &'a str) -> Self {
        Lexer { typed, plain: PlainCopy::of(typed), end: 0, follows_open: false }
    }

    /// The token at this offset of the typed text, and the offset of its end.
    fn token_at(&self, start: usize) -> Option<(TokenKind, usize)> {
        let rest = &self.typed[start..];
        if start == 0 && shebang_length(rest) > 0 {
            return Some((TokenKind::Comment, shebang_length(rest)));
        }
        // A string keeps the characters that were typed in it.
        if rest.starts_with(|c| plain(c) == '"') {
            return Some(match string_literal(rest) {
                Some((text, length)) => (TokenKind::Text(Rc::new(text)), start + length),
                None => (TokenKind::UnclosedText, start + rest.find('\n').unwrap_or(rest.len())),
            });
        }
        let plain_start = self.plain.plain_offset(start);
        let (kind, length) = first_token(&self.plain.text[plain_start..], self.follows_open)?;
        let word = &self.plain.text[plain_start..plain_start + length];
        let mut typed = &self.typed[start..self.plain.typed_offset(plain_start + length)];
        // An invisible character after a word is part of the word, and one after a sign is a space.
        if !word.contains(char::is_alphanumeric) {
            typed = typed.trim_end_matches(is_invisible);
        }
        let kind = match kind {
            TokenKind::Name(_) | TokenKind::Unknown if !word.is_ascii() => word_kind(&plain_word(word)),
            _ => kind,
        };
        Some((kind, start + typed.len()))
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let start = self.typed.len() - self.typed[self.end..].trim_start_matches(is_space).len();
        let starts_line = self.end == 0 || self.typed[self.end..start].contains('\n');
        let (kind, end) = self.token_at(start)?;
        self.end = end;
        if !matches!(kind, TokenKind::Comment) {
            self.follows_open = matches!(kind, TokenKind::Open { .. });
        }
        Some(Token { kind, range: start..end, starts_line })
    }
}

/// A text with ASCII in place of its typographic signs, and without its invisible characters.
struct PlainCopy<'a> {
    text: Cow<'a, str>,
    /// After each character that was changed, the offsets in both texts.
    changes: Vec<Offsets>,
}

#[derive(Clone, Copy, Default)]
struct Offsets {
    typed: u32,
    plain: u32,
}

impl<'a> PlainCopy<'a> {
    fn of(typed: &'a str) -> PlainCopy<'a> {
        let mut changes = Vec::new();
        if typed.bytes().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace()) {
            return PlainCopy { text: typed.into(), changes };
        }
        let mut text = String::with_capacity(typed.len());
        for (at, c) in typed.char_indices() {
            let length_before = text.len();
            match c {
                '≤' => text.push_str("<="),
                '≥' => text.push_str(">="),
                _ if is_invisible(c) => {}
                _ if is_line_end(c) && c != '\n' => text.push('\r'),
                _ => text.push(plain(c)),
            }
            if text.len() - length_before != c.len_utf8() {
                changes.push(Offsets { typed: (at + c.len_utf8()) as u32, plain: text.len() as u32 });
            }
        }
        PlainCopy { text: text.into(), changes }
    }

    fn plain_offset(&self, typed: usize) -> usize {
        let change = self.last_change(|change| change.typed as usize <= typed);
        change.plain as usize + (typed - change.typed as usize)
    }

    fn typed_offset(&self, plain: usize) -> usize {
        let change = self.last_change(|change| change.plain as usize <= plain);
        change.typed as usize + (plain - change.plain as usize)
    }

    fn last_change(&self, is_before: impl Fn(&Offsets) -> bool) -> Offsets {
        self.changes[..self.changes.partition_point(is_before)].last().copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_repaired_and_keeps_its_typed_range() {
        let text = "（≤ deﬁ\u{200b}ne −1 “a−b”）\u{200b}";
        let tokens: Vec<Token> = Lexer::new(text).collect();
        let typed: Vec<&str> = tokens.iter().map(|token| &text[token.range.clone()]).collect();
        assert_eq!(typed, ["（", "≤", "deﬁ\u{200b}ne", "−1", "“a−b”", "）"]);
        assert!(matches!(&tokens[2].kind, TokenKind::Name(name) if &**name == "define"));
        assert!(matches!(tokens[3].kind, TokenKind::Number(-1.0)));
        assert!(matches!(&tokens[4].kind, TokenKind::Text(text) if &*text.content == "a−b"));
    }

    #[test]
    fn any_mixture_of_signs_is_cut_at_whole_characters() {
        let signs: Vec<char> = "(=<≤≥-−/*∗#'\"“a1.é \n\u{b}\u{200b}\u{2028}".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let text: String = (0..6).map(|_| signs[rng.usize(..signs.len())]).collect();
            let kept: String = Lexer::new(&text).map(|token| &text[token.range]).collect();
            assert_eq!(kept.replace(is_space, ""), text.replace(is_space, ""), "{text:?}");
        }
    }
}
