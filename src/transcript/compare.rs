//! Decides whether an answer is the expected one.

use super::parse::Expected;
use crate::reader::typography::{is_blank, is_invisible, plain, string_literal};
use crate::session::Printed;
use crate::shell::{is_wildcard, unescaped};
use crate::source::ErrorKind;
use crate::syntax::number;

pub fn is_any_answer(expected: &[Expected]) -> bool {
    matches!(expected, [only] if is_wildcard(&only.text))
}

/// Whether each line of `answer` is there in order, and nothing else is.
pub fn agrees(expected: &[Expected], answer: &[Printed]) -> bool {
    agrees_by(expected, answer.iter(), matches)
}

pub fn agrees_by<'a>(
    expected: &[Expected],
    answer: impl Iterator<Item = &'a Printed> + Clone,
    mut matches: impl FnMut(&str, Line) -> bool,
) -> bool {
    let mut got = lines(answer.clone()).peekable();
    if is_any_answer(expected) {
        return got.all(|(_, error)| error.is_none());
    }
    let mut warnings = answer.filter(|part| **part == Printed::Warning);
    let mut may_be_explained = false;
    for (index, Expected { text, .. }) in expected.iter().enumerate() {
        // A program may print a line like this too, and then it must be there.
        let mut is_our_warning = || {
            let shows_place =
                expected.get(index + 1).is_some_and(|next| next.text.trim_start().starts_with("--> "));
            text.starts_with("Warning:") && (warnings.next().is_some() || shows_place)
        };
        match got.next_if(|line| matches(text, *line)) {
            Some((_, error)) => may_be_explained = error.is_some(),
            None if is_our_warning() => may_be_explained = true,
            None if may_be_explained && is_explanation(text) => {}
            None => return false,
        }
    }
    got.next().is_none()
}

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
                Some(_) if expected.contains(TYPED_HEAP_MESSAGE) => got.contains("the typed heap expects"),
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
    line.starts_with(is_blank)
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

/// The answer, and the `//` comment after it with the blanks before that. The `//` of a URL is no comment.
pub fn split_comment(line: &str) -> (&str, &str) {
    let opens_comment = |at: usize| line[at..].starts_with("//") && !line[..at].ends_with([':', '/']);
    let comment = pieces(line).find(|&(at, _, is_string)| !is_string && opens_comment(at));
    line.split_at(comment.map_or(line.len(), |(at, ..)| line[..at].trim_end_matches(is_blank).len()))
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
        if at < skip_to || (piece.starts_with(is_blank) && text.ends_with("loc:")) {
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
                    .map(|c| if is_blank(c) && !c.is_ascii() { ' ' } else { plain(c) }),
            );
        }
    }
    text
}
