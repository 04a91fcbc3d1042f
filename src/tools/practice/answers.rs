//! Compares what a student types with a program's answer, or with a belief's. Notation is forgiven.

use crate::session::Printed;
use crate::text::ErrorKind;
use crate::tools::transcript::compare::{self, pieces};

/// What students call the errors that have a name. The first name of a kind is ours.
const ERROR_NAMES: [(&str, ErrorKind); 10] = [
    ("use after free", ErrorKind::UseAfterFree),
    ("null", ErrorKind::UseAfterFree),
    ("null pointer", ErrorKind::UseAfterFree),
    ("dangling pointer", ErrorKind::UseAfterFree),
    ("dangling reference", ErrorKind::UseAfterFree),
    ("double free", ErrorKind::DoubleFree),
    ("unknown name", ErrorKind::UnknownName),
    ("unbound name", ErrorKind::UnknownName),
    ("unbound variable", ErrorKind::UnknownName),
    ("not defined", ErrorKind::UnknownName),
];
const SMALL_NUMBERS: [&str; 7] = ["zero", "one", "two", "three", "four", "five", "six"];

/// The answer on one line, as the prompt prints it.
fn written(answer: &[Printed]) -> String {
    let lines: Vec<&str> = compare::lines(answer).map(|(line, _)| line).collect();
    if lines.is_empty() { "nothing".to_owned() } else { lines.join(" ") }
}

/// The answer as a student is told it. The textbook's `Error:null` does not say what went wrong, so this adds that.
pub fn told(answer: &[Printed]) -> String {
    let is_use_after_free =
        first_error(answer).is_some_and(|(_, kind)| kind == Some(ErrorKind::UseAfterFree));
    written(answer) + if is_use_after_free { " (a use after free)" } else { "" }
}

fn first_error(answer: &[Printed]) -> Option<compare::Line<'_>> {
    compare::lines(answer).find(|(_, error)| error.is_some())
}

/// `an error`, `use after free`, `none` or `'(1 2)`, in the prompt's notation. Words that name an error become
/// `error`, unless the program gives another kind of error.
pub fn in_notation(typed: &str, answer: &[Printed]) -> String {
    let typed = typed.trim_end_matches(['.', '!']).trim_matches('`');
    let words = words_of(typed, &["it", "is", "its", "s", "gives", "a", "an", "the", "runtime", "error"]);
    let is_about_error = words_of(typed, &[]).iter().any(|word| word == "error");
    let named = ERROR_NAMES.iter().find(|(name, _)| *name == words.join(" ")).map(|(_, kind)| *kind);
    let error = first_error(answer);
    let fits_error = match (named, error) {
        (Some(named), Some((_, kind))) => kind == Some(named),
        (Some(_), None) => true,
        (None, _) if words.is_empty() => is_about_error,
        (None, error) => error.is_some_and(|(line, _)| words_of(line, &["a", "an", "the", "error"]) == words),
    };
    match &*words.join(" ") {
        _ if fits_error => "error".to_owned(),
        "none" | "no value" | "void" => "nothing".to_owned(),
        _ => typed.trim_start_matches(['\'', '‘', '’']).to_owned(),
    }
}

/// `1 cell`, `two are lost` or `none`, as a number.
pub fn as_count(typed: &str) -> String {
    let words = words_of(typed.trim_end_matches('.'), &["cell", "cells", "is", "are", "lost"]).join(" ");
    match SMALL_NUMBERS.iter().position(|name| *name == words) {
        Some(count) => count.to_string(),
        None if ["none", "no", "nothing"].contains(&&*words) => "0".to_owned(),
        None if !typed.starts_with('-') => words,
        None => typed.to_owned(),
    }
}

/// The words in lower case, without those that are `left_out`.
fn words_of(text: &str, left_out: &[&str]) -> Vec<String> {
    let words = text.split([' ', ':', '-', ',', '`', '\'', '(', ')']).map(str::to_lowercase);
    words.filter(|word| !word.is_empty() && !left_out.contains(&word.as_str())).collect()
}

pub fn is_right(typed: &str, answer: &[Printed]) -> bool {
    match first_error(answer) {
        Some(error) => {
            compare::matches(&capitalised(typed), error) || is_error(typed) && is_same(typed, error.0)
        }
        None => !is_error(typed) && is_same(typed, &written(answer)) || typed == written(answer),
    }
}

/// Whether the two are one answer. A bare `error` is the same as any error.
pub fn is_same(a: &str, b: &str) -> bool {
    if is_error(a) && is_error(b) {
        let [a, b] = [a, b].map(|error| error.to_lowercase().replace([' ', ':'], ""));
        return a.starts_with(&b) || b.starts_with(&a);
    }
    let (a, b) = (plain(a), plain(b));
    compare::matches(&a, (&b, None)) || compare::matches(&b, (&a, None))
}

fn is_error(answer: &str) -> bool {
    answer.split([' ', ':']).next().is_some_and(|word| word.eq_ignore_ascii_case("error"))
}

fn capitalised(typed: &str) -> String {
    if is_error(typed) { format!("Error{}", &typed["error".len()..]) } else { typed.to_owned() }
}

/// With one spelling for spaces, commas, brackets, booleans and the lack of a value. Strings stay as they are.
fn plain(answer: &str) -> String {
    let mut words = vec![String::new()];
    for (_, piece, is_string) in pieces(answer) {
        match piece {
            _ if is_string => words.extend([piece.to_owned(), String::new()]),
            "(" | "[" => words.extend(["(".to_owned(), String::new()]),
            ")" | "]" => words.extend([")".to_owned(), String::new()]),
            _ if piece == "," || piece.trim().is_empty() => words.push(String::new()),
            _ => words.last_mut().expect("there is always a word").push_str(piece),
        }
    }
    let spelled = |word: String| match &*word.to_lowercase() {
        "true" | "#t" => "#t".to_owned(),
        "false" | "#f" => "#f".to_owned(),
        "unit" | "nothing" => "nothing".to_owned(),
        _ => word,
    };
    let words: Vec<String> = words.into_iter().filter(|word| !word.is_empty()).map(spelled).collect();
    words.join(" ").replace("( list ", "( ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notation_is_forgiven_and_nothing_else() {
        let value = |text: &str| [Printed::Value(text.to_owned())];
        for (typed, answer) in [
            ("8.0", "8"),
            ("[2, 5,5]", "(2 5 5)"),
            ("(list 1)", "(1)"),
            ("True", "#t"),
            ("loc: 0", "loc:0"),
            ("−3", "-3"),
            ("1, 2", "1\n2\n"),
            ("unit", ""),
        ] {
            assert!(is_right(typed, &value(answer)), "{typed}");
        }
        for (typed, answer) in [
            ("...", "8"),
            ("error", "8"),
            ("25", "2 5"),
            ("2 5", "(2 5)"),
            ("\"a  b\"", "\"a b\""),
            ("// 8", "8"),
            ("#t", "#f"),
        ] {
            assert!(!is_right(typed, &value(answer)), "{typed}");
        }
        let error = [Printed::Error {
            kind: ErrorKind::UseAfterFree,
            headline: "Error:null".to_owned(),
            place: None,
            report: String::new(),
        }];
        assert!(
            ["error", "ERROR", "Error: null", "Null pointer at loc:0"]
                .iter()
                .all(|typed| is_right(typed, &error))
        );
        assert!(["8", "e", "errors", "Error: unknown name"].iter().all(|typed| !is_right(typed, &error)));
    }
}
