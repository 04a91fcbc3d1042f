//! The C that TinyC lacks, and what to write for it.

use crate::lang::reader::typography::is_word_character;
use crate::lang::source::{Diagnostic, Sources};

const LACKS: [(&str, &str); 17] = [
    ("++", "write `x = x + 1`"),
    ("--", "write `x = x - 1`"),
    ("+=", "write `x = x + e`"),
    ("-=", "write `x = x - e`"),
    ("*=", "write `x = x * e`"),
    ("[", "there are no arrays; use variables, or cells from `alloc`"),
    ("#include", "`print`, `alloc`, `malloc` and `free` need none"),
    ("break", "leave the loop by its test, or with `return`"),
    ("continue", "put the rest of the body under an `if`"),
    ("for", "write `i = 0; while (i < n) { … i = i + 1; }`"),
    ("do", "write the body, and then a `while` loop"),
    ("printf", "write `print(e)`"),
    ("NULL", "there is no null; a pointer has no value until it is given one"),
    ("(void)", "write `()`"),
    ("char", "the types are `int` and `int *`"),
    ("float", "the types are `int` and `int *`"),
    ("double", "the types are `int` and `int *`"),
];

/// Names the first such thing in the statement at fault, as far as the error.
pub fn advised(mut error: Diagnostic, sources: &Sources) -> Diagnostic {
    let Some(span) = error.span() else { return error };
    let (text, fault) = (&sources.get(span.source).text, sources.range(span).start);
    let earliest = text.ceil_char_boundary(fault.saturating_sub(200));
    let start = text[earliest..fault].rfind([';', '{', '}', '\n']).map_or(earliest, |at| earliest + at + 1);
    let is_word = |c: char| is_word_character(c) || c == '_';
    let stands_at = |at: usize, word: &str| {
        let is_whole = || !text[..at].ends_with(is_word) && !text[at + word.len()..].starts_with(is_word);
        text[at..].starts_with(word) && (!word.ends_with(is_word) || is_whole())
    };
    let mut places = (start..=fault).filter(|&at| text.is_char_boundary(at));
    // A name that is not declared is at fault by itself.
    let is_local = !error.headline.starts_with("Error: expected") && !error.headline.contains("strings");
    let lack = places
        .find_map(|at| LACKS.iter().find(|(word, _)| (at == fault || !is_local) && stands_at(at, word)));
    if let Some((word, instead)) = lack {
        error.notes = vec![("help", format!("TinyC has no `{word}`: {instead}"))];
    }
    error
}
