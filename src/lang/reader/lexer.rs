//! Text to tokens. It never fails: what it cannot read becomes a token that says so.

use std::ops::Range;
use std::rc::Rc;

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

pub fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut end = 0;
    let mut follows_open = false;
    loop {
        let start = text.len() - text[end..].trim_start().len();
        let Some((kind, length)) = first_token(&text[start..], follows_open) else { return tokens };
        if !matches!(kind, TokenKind::Comment) {
            follows_open = matches!(kind, TokenKind::Open { .. });
        }
        let starts_line = end == 0 || text[end..start].contains('\n');
        end = start + length;
        tokens.push(Token { kind, range: start..end, starts_line });
    }
}

/// The token that `text` starts with, and its length. Straight after an opening bracket, `-1` is an operator and a
/// number, so `(-1 2)` is a subtraction.
pub fn first_token(text: &str, follows_open: bool) -> Option<(TokenKind, usize)> {
    let mut chars = text.chars();
    let first = chars.next()?;
    let after_first = chars.as_str();
    let line_length = || text.find(['\n', '\r']).unwrap_or(text.len());
    Some(match (first, chars.next()) {
        ('(' | '[', _) => (TokenKind::Open { square: first == '[' }, 1),
        (')' | ']', _) => (TokenKind::Close { square: first == ']' }, 1),
        ('"', _) => string(text),
        (';', _) | ('/', Some('/')) => (TokenKind::Comment, line_length()),
        ('#', second) if second.is_none_or(char::is_whitespace) => (TokenKind::Comment, line_length()),
        ('/', Some('*')) => match text[2..].find("*/") {
            Some(inside) => (TokenKind::Comment, 2 + inside + 2),
            None => (TokenKind::UnclosedComment, text.len()),
        },
        ('-', _) if !follows_open && starts_with_digits(after_first) => word(text),
        ('<' | '>', Some('=')) => (TokenKind::Name(text[..2].into()), 2),
        ('+' | '-' | '*' | '/' | '<' | '=' | '>', _) => (TokenKind::Name(text[..1].into()), 1),
        ('\'' | '`' | ',', _) => (TokenKind::Unknown, 1),
        _ => word(text),
    })
}

/// A string ends on the line where it starts.
fn string(text: &str) -> (TokenKind, usize) {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        match c {
            '\n' => return (TokenKind::UnclosedText, at),
            '"' if !is_escaped => {
                return (TokenKind::Text(Rc::new(Text::from_spelling(&text[1..at]))), at + 1);
            }
            _ => is_escaped = c == '\\' && !is_escaped,
        }
    }
    (TokenKind::UnclosedText, text.len())
}

/// Everything up to the next delimiter is one word, so `2x` is refused and not read as two tokens.
fn word(text: &str) -> (TokenKind, usize) {
    let is_delimiter = |&(at, c): &(usize, char)| match c {
        '(' | ')' | '[' | ']' | '"' | '#' | ';' => true,
        '/' => text[at + 1..].starts_with(['/', '*']),
        _ => c.is_whitespace(),
    };
    let length = text.char_indices().skip(1).find(is_delimiter).map_or(text.len(), |(at, _)| at);
    (word_kind(&text[..length]), length)
}

pub fn word_kind(word: &str) -> TokenKind {
    match word {
        "#t" => TokenKind::Boolean(true),
        "#f" => TokenKind::Boolean(false),
        _ if is_name(word) => TokenKind::Name(word.into()),
        _ => number(word).map_or(TokenKind::Unknown, TokenKind::Number),
    }
}

/// Whether `word` is a name, other than an operator.
pub fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$')
        && word.chars().all(|c| is_word_character(c) || "_$-?!*<>=".contains(c))
}

/// Whether `c` is a letter, a digit or an accent, in any script.
pub fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c)
}

fn number(word: &str) -> Option<f64> {
    // Rust's parser rounds correctly, but it also takes `inf` and `1.`, which are not RefLang numbers.
    let has_digits = starts_with_digits(word.strip_prefix('-').unwrap_or(word));
    let has_digits_after_point = word.split_once('.').is_none_or(|(_, rest)| starts_with_digits(rest));
    if has_digits && has_digits_after_point { word.parse().ok() } else { None }
}

fn starts_with_digits(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<&str> {
        tokens(text).into_iter().map(|token| &text[token.range]).collect()
    }

    #[test]
    fn an_operator_ends_at_once_but_a_name_runs_to_a_delimiter() {
        assert_eq!(words("(+1 n-1)"), ["(", "+", "1", "n-1", ")"]);
        assert_eq!(words("(-1 -2)"), ["(", "-", "1", "-2", ")"]);
        assert_eq!(words(r#"list#t"a\"b"<=x//c"#), ["list", "#t", r#""a\"b""#, "<=", "x", "//c"]);
    }

    #[test]
    fn only_digits_make_a_number() {
        assert_eq!(["007", ".5", "-1e3"].map(number), [Some(7.0), Some(0.5), Some(-1000.0)]);
        assert_eq!(["inf", "1.", "2x", "-"].map(number), [None; 4]);
    }
}
