//! Reads a line that another interpreter has printed. Its errors have no mark, so a line is known by its shape: it is
//! a value, or else a message.

use crate::text::ErrorKind;
use crate::text::typography::string_literal;
use crate::tools::transcript::compare::textbook_kinds;

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Open,
    Close,
    Number(f64),
    Location(&'t str),
    /// A boolean or a string.
    Literal(&'t str),
    Word(&'t str),
}

/// The number of the location that `text` starts with, as in `loc:0`, `loc: 0` or `loc 0`, and the text after it.
fn location(text: &str) -> Option<(&str, &str)> {
    let rest = ["location", "Location", "loc", "Loc"].iter().find_map(|word| text.strip_prefix(word))?;
    let number = rest.trim_start_matches([':', ' ']);
    let length = number.find(|c: char| !c.is_ascii_digit()).unwrap_or(number.len());
    (length > 0 && number.len() < rest.len()).then(|| number.split_at(length))
}

/// The token that `text` starts with, and the text after it.
fn first_token(text: &str) -> Option<(Token<'_>, &str)> {
    if let Some((number, rest)) = location(text) {
        return Some((Token::Location(number), rest));
    }
    let length = match text.chars().next()? {
        '(' => return Some((Token::Open, &text[1..])),
        ')' => return Some((Token::Close, &text[1..])),
        '"' => string_literal(text).map_or(text.len(), |(_, length)| length),
        _ => text.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(text.len()),
    };
    let (word, rest) = text.split_at(length);
    let token = match word {
        "#t" | "true" => Token::Literal("#t"),
        "#f" | "false" => Token::Literal("#f"),
        _ if word.starts_with('"') => Token::Literal(word),
        _ => word.parse().map_or(Token::Word(word), Token::Number),
    };
    Some((token, rest))
}

fn tokens(mut line: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    while let Some((token, rest)) = first_token(line.trim_start()) {
        tokens.push(token);
        line = rest;
    }
    tokens
}

/// A list that holds words is no value: there an error was passed on, as in `(1 Null pointer at loc:1)`.
pub fn is_value(line: &str) -> bool {
    match tokens(line)[..] {
        [only] => !matches!(only, Token::Word(_) | Token::Open | Token::Close),
        [Token::Open, ref inside @ .., Token::Close] => {
            inside.contains(&Token::Word("lambda")) || !inside.iter().any(|it| matches!(it, Token::Word(_)))
        }
        _ => false,
    }
}

/// The kind of error, if the line is known to be one. Java puts an exception's class before its message.
pub fn error_kind(line: &str) -> Option<ErrorKind> {
    let message = line.split_once("Exception: ").map_or(line, |(_, message)| message);
    let is_marked = line.starts_with("Error") || message != line;
    textbook_kinds(message).first().copied().or(is_marked.then_some(ErrorKind::Other))
}

/// Whether two lines are one value, apart from spacing and the spelling of numbers and locations.
pub fn is_respelling(ours: &str, theirs: &str) -> bool {
    is_value(ours) && tokens(ours) == tokens(theirs)
}

/// The same, but the locations may also be renamed, one to one. A location may be spelled as a bare number.
pub fn is_renaming(ours: &str, theirs: &str) -> bool {
    let ours = tokens(ours);
    let theirs = tokens(theirs);
    let mut pairs: Vec<(Token, Token)> = Vec::new();
    ours.len() == theirs.len()
        && ours.into_iter().zip(theirs).all(|pair| match pair {
            (Token::Location(_), Token::Location(_) | Token::Number(_)) => {
                pairs.push(pair);
                pairs.iter().all(|earlier| (earlier.0 == pair.0) == (earlier.1 == pair.1))
            }
            (ours, theirs) => ours == theirs,
        })
}

pub fn has_location(line: &str) -> bool {
    tokens(line).iter().any(|token| matches!(token, Token::Location(_)))
}

/// What the lines of one kind of message have in common: their first two words, without numbers and signs.
pub fn opening_words(line: &str) -> String {
    let words = line.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 1);
    words.take(2).collect::<Vec<&str>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_no_value() {
        let values = ["342.0", "loc 0", "(loc: 0 #t ())", "\"a b\"", "(lambda ( x ) x)", "-1.0E10"];
        assert_eq!(values.map(is_value), [true; 6]);
        let messages =
            ["null", "Null pointer at loc:1", "(1 Null pointer at loc:1)", "loc:0 = 5", "(", "0: 1"];
        assert_eq!(messages.map(is_value), [false; 6]);
    }

    #[test]
    fn locations_are_renamed_one_to_one() {
        assert!(is_renaming("(loc:0 loc:1 loc:0 2)", "(loc 7 loc 3 loc 7 2.0)"));
        assert!(
            !is_renaming("(loc:0 loc:1)", "(loc:7 loc:7)") && !is_renaming("(loc:0 loc:0)", "(loc:7 loc:8)")
        );
        assert!(!is_renaming("0", "loc:0") && !is_respelling("loc:0", "loc:1"));
    }
}
