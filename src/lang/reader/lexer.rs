//! Text to tokens. It never fails: what it cannot read becomes a token that says so.

use std::ops::Range;
use std::rc::Rc;

use super::typography::{
    is_invisible, is_space, is_word_character, line_length, plain, plain_word, shebang_length, string_literal,
};
use super::{Name, Text};

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
    /// Only spaces stand before it on its line.
    pub starts_line: bool,
}

#[derive(Clone, Debug)]
pub enum TokenKind {
    Open { square: bool },
    Close { square: bool },
    Number(f64),
    Boolean(bool),
    Text(Rc<Text>),
    Name(Name),
    Comment,
    UnclosedComment,
    UnclosedText,
    Unknown,
}

pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    after_open: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Lexer { text, at: 0, after_open: false }
    }

    /// The token that opens `rest`, and its length.
    fn token(&self, first: char, rest: &str) -> (TokenKind, usize) {
        let width = first.len_utf8();
        let after = &rest[width..];
        let second = after.chars().next();
        match (plain(first), second.map(plain)) {
            (c @ ('(' | '['), _) => (TokenKind::Open { square: c == '[' }, width),
            (c @ (')' | ']'), _) => (TokenKind::Close { square: c == ']' }, width),
            ('"', _) => match string_literal(rest) {
                Some((text, length)) => (TokenKind::Text(Rc::new(text)), length),
                None => (TokenKind::UnclosedText, rest.find('\n').unwrap_or(rest.len())),
            },
            (';', _) | ('/', Some('/')) => (TokenKind::Comment, line_length(rest)),
            ('/', Some('*')) => {
                let opening = width + second.map_or(0, char::len_utf8);
                match comment_length(&rest[opening..]) {
                    Some(length) => (TokenKind::Comment, opening + length),
                    None => (TokenKind::UnclosedComment, rest.len()),
                }
            }
            ('#', _) if second.is_none_or(char::is_whitespace) => (TokenKind::Comment, line_length(rest)),
            ('#', _) if self.at == 0 && shebang_length(rest) > 0 => (TokenKind::Comment, line_length(rest)),
            ('-', _) if !self.after_open && starts_with_digits(after) => word(rest, width),
            ('<' | '>', Some('=')) => operator(rest, width + second.map_or(0, char::len_utf8)),
            ('+' | '-' | '*' | '/' | '<' | '=' | '>' | '≤' | '≥', _) => operator(rest, width),
            ('\'' | '`' | ',', _) => (TokenKind::Unknown, width),
            _ => word(rest, width),
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let starts_line = self.at == 0 || self.text[self.at..start].contains('\n');
        let (kind, length) = self.token(rest.chars().next()?, rest);
        self.at = start + length;
        if !matches!(kind, TokenKind::Comment) {
            self.after_open = matches!(kind, TokenKind::Open { .. });
        }
        Some(Token { kind, range: start..self.at, starts_line })
    }
}

/// How far it is to the end of the next `*/`.
pub(super) fn comment_length(text: &str) -> Option<usize> {
    let mut after_star = false;
    let closes =
        |&(_, c): &(usize, char)| std::mem::replace(&mut after_star, plain(c) == '*') && plain(c) == '/';
    text.char_indices().find(closes).map(|(at, c)| at + c.len_utf8())
}

fn starts_with_digits(text: &str) -> bool {
    let text = text.trim_start_matches(is_invisible);
    text.strip_prefix('.').unwrap_or(text).starts_with(|c| plain(c).is_ascii_digit())
}

fn operator(rest: &str, length: usize) -> (TokenKind, usize) {
    (TokenKind::Name(plain_word(&rest[..length]).into()), length)
}

/// Everything up to the next delimiter is one word, so `2x` is refused and not read as two tokens.
fn word(rest: &str, first_width: usize) -> (TokenKind, usize) {
    let ends_word = |&(at, c): &(usize, char)| match plain(c) {
        '(' | ')' | '[' | ']' | '"' | '#' | ';' => true,
        '/' => rest[at + c.len_utf8()..].starts_with(|next| matches!(plain(next), '/' | '*')),
        _ => c.is_whitespace(),
    };
    let length =
        rest.char_indices().skip(1).find(ends_word).map_or(rest.len(), |(at, _)| at).max(first_width);
    let word = plain_word(&rest[..length]);
    let kind = match &*word {
        "#t" => TokenKind::Boolean(true),
        "#f" => TokenKind::Boolean(false),
        name if is_name(name) => TokenKind::Name(name.into()),
        other => number(other).map_or(TokenKind::Unknown, TokenKind::Number),
    };
    (kind, length)
}

/// Whether `word` is a name, other than an operator.
pub fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$')
        && word.chars().all(|c| is_word_character(c) || "_$-?!*<>=".contains(c))
}

fn number(word: &str) -> Option<f64> {
    // Rust's parser rounds correctly, but also takes `inf` and `1.`.
    let digits_after_point = word.split_once('.').is_none_or(|(_, rest)| starts_with_digits(rest));
    (starts_with_digits(word.strip_prefix('-').unwrap_or(word)) && digits_after_point)
        .then(|| word.parse().ok())?
}
