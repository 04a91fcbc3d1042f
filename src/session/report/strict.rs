//! The words for what strict mode refuses, and for what it warns of.

use crate::lang::Span;
use crate::lang::syntax::{Builtin, is_textbook_name};
use crate::session::read::Refusal;
use crate::text::typography::plain_word;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, Sources};

pub fn word(refusal: &Refusal, span: Span, sources: &Sources) -> Diagnostic {
    let lacks = |what: &str, instead: &str| lacks(what, span, instead);
    match refusal {
        Refusal::Addition(name) => addition(name, span),
        Refusal::Encoding => {
            let message = "the course's interpreter lacks support for UTF-16 and byte-order marks";
            Diagnostic::error(ErrorKind::Syntax, message).help("save the file as plain UTF-8")
        }
        Refusal::SpecialSpace(c) => {
            lacks(&format!("the special space U+{:04X}", *c as u32), "type an ordinary space")
        }
        Refusal::TypographicQuotes => lacks("typographic quotes", "write `\"` at both ends"),
        Refusal::Typography => {
            let plain = quoted(&plain_word(sources.text(span)));
            lacks("repairs for typographic characters", &format!("retype it as {plain}"))
        }
        Refusal::Comment => lacks("this kind of comment", "write `//`"),
        Refusal::SquareBrackets => lacks("square brackets", "write `(` and `)`"),
        Refusal::SurplusBracket => {
            lacks("support for a surplus bracket: it would drop all that follows", "remove it")
        }
        Refusal::Prompt => lacks("support for `$` prompts in a file", "remove the `$`"),
        Refusal::NumberSpelling(number) => lacks("this way to write a number", &digits_advice(*number)),
        Refusal::LargeWholeNumber(number) => lacks("whole numbers past ±2147483647", &digits_advice(*number)),
        Refusal::StringEndsInBackslash => lacks(
            "strings that end in a backslash",
            "it takes the last `\\\"` for a quote inside the string; put the next string on a new line",
        ),
        Refusal::AccentedLetter(letter) => {
            lacks(&format!("the letter `{letter}` in a name"), "write it without accents")
        }
        Refusal::NameSpelling(name) => lacks(&format!("names such as {}", quoted(name)), &name_advice(name)),
        Refusal::FormAfter { expression } => lacks(
            "forms after the first expression",
            "put the definitions first, then at most one expression; `(list a b)` shows two values",
        )
        .also(*expression, "it stops reading here"),
        Refusal::ShortDefine => lacks("this short form of `define`", "write `(define f (lambda (x) …))`"),
        Refusal::SeveralExpressions => {
            lacks("several expressions in a body", "write `(let ((done first)) second)`")
        }
        Refusal::NoBindings => lacks("a `let` with no bindings", "write the body alone"),
        Refusal::RepeatedInLetrec => lacks(
            "a way to bind one name twice in a `letrec`",
            "it would use the first, where this interpreter uses the last; keep one",
        ),
        Refusal::ReservedName(name) => {
            lacks(&format!("a way to rebind its keyword `{name}`"), "choose another name")
        }
        Refusal::FormAsValue { name, number_after } => {
            lacks(&format!("`{name}` as a value"), &value_advice(name, *number_after))
        }
        Refusal::Negation => lacks("`(- e)`", "write `(- 0 e)`"),
        Refusal::OperandCount(builtin) => {
            lacks(&format!("this use of `{}`", builtin.name()), &format!("give it {}", builtin.arity()))
        }
    }
}

fn lacks(what: &str, span: Span, instead: impl Into<String>) -> Diagnostic {
    Diagnostic::syntax(format!("the course's interpreter lacks {what}"), span).help(instead)
}

/// The refusal for a form, built-in or prelude function that the textbook does not have.
pub fn addition(name: &str, span: Span) -> Diagnostic {
    let instead = match name {
        "begin" => "put steps in order with `let`: `(let ((done first)) second)`",
        "let*" | "let-local" => "nest one `let` inside another",
        "cond" | "else" => "nest one `if` inside another",
        "and" => "write `(if a b #f)`",
        "or" => "write `(if a #t b)`",
        "not" => "write `(if a #f #t)`",
        "while" | "block" | "leave" => "write a recursive function",
        "<=" => "write `(if (> a b) #f #t)`",
        ">=" => "write `(if (< a b) #f #t)`",
        "display" | "newline" | "fresh-line" | "error" => "make the text the program's value",
        _ if name.starts_with("array") || name.starts_with("record") => "use a list of references",
        _ => "define it yourself, with a name of letters, digits, `_` and `$`",
    };
    lacks(&quoted(name), span, instead)
}

fn digits_advice(number: f64) -> String {
    let fraction = if number.abs() > f64::from(i32::MAX) && number.fract() == 0.0 { ".0" } else { "" };
    format!("write digits: {}", quoted(&format!("{number}{fraction}")))
}

fn name_advice(name: &str) -> String {
    if let Some(word) = name.split_inclusive(['?', '!']).next().filter(|word| is_textbook_name(word)) {
        return format!(
            "put a space after `{word}`: {}",
            quoted(&name.replacen(word, &format!("{word} "), 1))
        );
    }
    let suggestion = name.trim_end_matches(['?', '!']).replace(|c| "-?!*<>=".contains(c), "_");
    format!("a name has letters, digits, `_` and `$`: write {}", quoted(&suggestion))
}

fn value_advice(name: &str, number_after: Option<f64>) -> String {
    if let Some(number) = number_after.filter(|_| name == "-") {
        return format!("for a negative number, leave out the space: `-{number}`");
    }
    let parameters = if Builtin::named(name).is_some_and(|it| it.arity().admits(2)) { "a b" } else { "a" };
    format!("wrap it: `(lambda ({parameters}) ({name} {parameters}))`")
}

pub fn comparison_warning(span: Span) -> Diagnostic {
    Diagnostic::warning("the course's interpreter compares only numbers")
        .at(span, "")
        .help("test a list with `null?`, and a boolean with `if`")
}

/// For a call of `read` or `require`.
pub fn file_warning(function: Builtin, span: Span) -> Diagnostic {
    let help = if function == Builtin::Require {
        "paste the file's definitions here before you hand it in"
    } else {
        "put the text in the program before you hand it in"
    };
    let message = format!("the course's interpreter cannot open a file with `{}`", function.name());
    Diagnostic::warning(message).at(span, "").help(help)
}
