//! Decides whether a printed line is the expected one.

use crate::lang::reader::TokenKind;
use crate::lang::syntax::number;
use crate::session::{OwnError, Printed};
use crate::text::typography::{is_invisible, is_space, plain, string_literal};
use crate::text::{ErrorKind, Lexer, looks_like_answer};
use crate::tools::shell::{is_wildcard, unescaped};

/// A printed line, and the kind of error if it is the first line of one.
pub type Line<'a> = (&'a str, Option<ErrorKind>);

pub fn lines<'a>(answer: impl IntoIterator<Item = &'a Printed>) -> impl Iterator<Item = Line<'a>> {
    answer.into_iter().flat_map(|part| {
        let kind = if let Printed::Error { kind, .. } = part { Some(*kind) } else { None };
        part.lines().map(move |line| (line, kind))
    })
}

pub fn matches(expected: &str, (got, error): Line) -> bool {
    // Sessions that were saved before the wildcard was escaped hold a printed `\...` as it is.
    if expected == got && is_wildcard(got.trim_start_matches('\\')) {
        return true;
    }
    let expected = unescaped(expected);
    let got_loosely = || loosened(got, false);
    expected == got
        || [expected, split_comment(expected).0].into_iter().any(|expected| {
            let spellings = [loosened(expected, false), loosened(expected, true)];
            spellings.iter().any(|expected| match error {
                Some(_) if expected.starts_with("Error") && got_loosely().starts_with(expected) => true,
                Some(_) if expected.contains(TYPED_HEAP_MESSAGE) => {
                    OwnError::of(got) == Some(OwnError::TypedHeap)
                }
                Some(kind) => textbook_kinds(expected).contains(&kind),
                None => *expected == got_loosely(),
            })
        })
}

const TYPED_HEAP_MESSAGE: &str = "Assigning a value of an incompatible type";

/// The kinds of error that a message of the textbook's interpreter stands for.
pub fn textbook_kinds(message: &str) -> &'static [ErrorKind] {
    const OPENINGS: [(&str, &[ErrorKind]); 7] = [
        (TYPED_HEAP_MESSAGE, &[ErrorKind::WrongKind]),
        ("Illegal deallocation of ref value", &[ErrorKind::DoubleFree]),
        ("Null pointer at loc", &[ErrorKind::UseAfterFree]),
        ("No binding found for name", &[ErrorKind::UnknownName]),
        ("Operator not a function in call", &[ErrorKind::NotAFunction]),
        ("Argument mismatch in call", &[ErrorKind::ArgumentCount]),
        ("Condition not a boolean in expression", &[ErrorKind::NotABoolean]),
    ];
    let message = message.strip_prefix("Error:").unwrap_or(message).trim_start();
    let known = OPENINGS.iter().find(|(opening, _)| message.starts_with(opening)).map(|(_, kinds)| *kinds);
    known.unwrap_or(if message.contains(" cannot be cast to ") { &[ErrorKind::WrongKind] } else { &[] })
}

/// Whether the line is drawn like those under an error's first.
pub fn is_explanation(line: &str) -> bool {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    line.starts_with(is_space)
        || after_number.starts_with(" |")
        || ["...", "-->", "|", "= ", "help:", "note:"].iter().any(|start| line.starts_with(start))
}

/// Each string, quotes included, and each character outside one: where it starts, its text, and whether it is a string.
pub fn pieces(line: &str) -> impl Iterator<Item = (usize, &str, bool)> {
    let (mut at, mut may_open_string) = (0, true);
    std::iter::from_fn(move || {
        let first = line[at..].chars().next()?;
        let is_quote = may_open_string && plain(first) == '"';
        let string = is_quote.then(|| string_literal(&line[at..])).flatten();
        may_open_string &= !is_quote || string.is_some();
        let (start, length) = (at, string.as_ref().map_or(first.len_utf8(), |(_, length)| *length));
        at += length;
        Some((start, &line[start..at], string.is_some()))
    })
}

/// The answer, and the `//` comment after it with the spaces before that. The `//` of a URL is no comment.
pub fn split_comment(line: &str) -> (&str, &str) {
    let opens_comment = |at: usize| line[at..].starts_with("//") && !line[..at].ends_with([':', '/']);
    let comment = pieces(line).find(|&(at, _, is_string)| !is_string && opens_comment(at));
    line.split_at(comment.map_or(line.len(), |(at, ..)| line[..at].trim_end_matches(is_space).len()))
}

/// The number that opens `text`, and its length, if it has so many digits that Java 17 may have spelled it otherwise.
fn long_double(text: &str) -> Option<(f64, usize)> {
    let length = text.bytes().take(32).take_while(|byte| b"0123456789.E-".contains(byte)).count();
    let is_long = length > 16 && length < 32 && text[..length].contains('.');
    Some((text[..length].parse().ok().filter(|_| is_long)?, length))
}

/// The line with `loc:0` for `loc: 0` and `342` for `342.0`. If `repairs`, also without a word processor's signs.
fn loosened(line: &str, repairs: bool) -> String {
    let mut text = String::with_capacity(line.len());
    let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut skip_to = 0;
    for (at, piece, is_string) in pieces(line) {
        let ends_whole_number = || {
            let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
            before.len() < text.len() && !before.ends_with(is_word) && !line[at + 2..].starts_with(is_word)
        };
        if at < skip_to || (piece.starts_with(is_space) && text.ends_with("loc:")) {
            continue;
        } else if let Some((number, length)) = long_double(&line[at..]).filter(|_| !text.ends_with(is_word)) {
            text += &number::as_value(number);
            skip_to = at + length;
        } else if line[at..].starts_with(".0") && ends_whole_number() {
            skip_to = at + 2;
        } else if !repairs {
            text += piece;
        } else if is_string {
            let mut inside = piece.chars();
            inside.next().and(inside.next_back());
            text += &format!("\"{}\"", inside.as_str());
        } else {
            text.extend(
                piece
                    .chars()
                    .filter(|&c| !is_invisible(c))
                    .map(|c| if is_space(c) && !c.is_ascii() { ' ' } else { plain(c) }),
            );
        }
    }
    text
}

/// Whether the whole line is one value, as the prompt prints it.
pub fn is_value(line: &str) -> bool {
    let line = split_comment(line).0.trim();
    let is_one_word = || {
        let mut tokens = Lexer::new(line);
        tokens.next().is_some_and(|token| !matches!(token.kind, TokenKind::Unknown))
            && tokens.next().is_none()
    };
    let is_compound =
        line.starts_with('(') && line.ends_with(')') || line.contains("loc:") || line.starts_with("#<");
    looks_like_answer(line) && (is_compound || is_one_word())
        || ["NaN", "Infinity", "-Infinity"].contains(&line)
}
