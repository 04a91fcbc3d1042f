//! Compares what a student types with a program's answer, or with a belief's. Notation is forgiven.

use crate::session::Printed;
use crate::tools::transcript::compare::{self, pieces};

/// The answer on one line, as a student would be told it.
pub fn written(answer: &[Printed]) -> String {
    let lines: Vec<&str> = compare::lines(answer).map(|(line, _)| line).collect();
    if lines.is_empty() { "nothing".to_owned() } else { lines.join(" ") }
}

pub fn is_right(typed: &str, answer: &[Printed]) -> bool {
    match compare::lines(answer).find(|(_, error)| error.is_some()) {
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
    use crate::text::ErrorKind;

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
