//! Chooses the help for a problem, by its kind and by the user's text around it.

use super::habits::first_habit;
use crate::imperative::problem::{Feature, Found, Member, Problem, ProblemKind, Wanted};
use crate::imperative::types::POINTER;
use crate::imperative::{Language, inequality_in};
use crate::text::Sources;

/// How far before a problem a habit is looked for.
const MAX_BYTES_BEFORE: usize = 200;

const NOT_EQUAL: &str = "`!` starts a comment, which runs to the end of the line; \"not equal\" is `\\=`";
const WHILE_DECREMENT: &str = "write `x--` as a statement of its own, or `x := x - 1`";

pub fn for_kind(kind: &ProblemKind, language: Language) -> Option<String> {
    use ProblemKind::*;
    let help: &str = match kind {
        Expected { wanted, found } => for_expected(wanted, found, language)?,
        Undeclared { name, .. } if language == Language::TinyC && &**name == "malloc" => {
            "TinyC has only `malloc(sizeof(int))`, and `alloc(0)` for a cell with a first value"
        }
        Undeclared { similar: Some(similar), .. } => &format!("did you mean `{similar}`?"),
        DecrementInExpression if language == Language::While => WHILE_DECREMENT,
        DecrementInExpression => "write `x = x - 1`",
        FunctionWithoutBody(_) => "TinyC has no prototypes: write the whole function above its first call",
        EndsWithoutPointer(_) => "`return` a pointer on every path",
        MainNeverCalled => "a TinyC program runs its statements; end it with `main();`",
        GotoWithoutLabel(_) => {
            "the label must be in this sequence or one around it: a jump into a block is refused"
        }
        InequalityAsComment => NOT_EQUAL,
        NoStartUp => "add `start_up = proc() … end start_up`",
        NotInLanguage(Feature::LowBoundInConstructor) => "leave the bound out",
        NotInLanguage(Feature::SeveralResults) => "give a `struct`",
        NotInLanguage(Feature::SeveralInitialValues) => "declare one variable with each `:=`",
        NoSuchMember { member: Member::Operation(name), .. }
            if matches!(&**name, "elements" | "indexes" | "from_to" | "from_to_by") =>
        {
            "an iterator goes after `for … in`"
        }
        _ => return None,
    };
    Some(help.to_owned())
}

fn for_expected(wanted: &Wanted, found: &Found, language: Language) -> Option<&'static str> {
    Some(match (language, wanted, found) {
        (Language::TinyC, Wanted::Statement, Found::Token("int" | "void")) => {
            "a declaration stands in a block or in the program; put braces round it"
        }
        (Language::TinyC, Wanted::Type(wanted), _) if *wanted == POINTER => {
            "a pointer comes from `&x` or `alloc(e)`"
        }
        (Language::TinyC, Wanted::Type(_), _) => {
            "`*p` is the value that `p` points at; there is no null and no pointer arithmetic"
        }
        (Language::TinyC, Wanted::AliasArgument, _) => "write the variable's name alone, with no `&`",
        (Language::While, _, Found::Decrement) => WHILE_DECREMENT,
        (Language::Clu, Wanted::ProcOrEquate, _) => "statements go inside `start_up = proc() … end start_up`",
        (Language::Clu, Wanted::Statement, Found::Word(_)) => {
            "assignment is `:=`, and an equate goes at the head of its body"
        }
        _ => return None,
    })
}

/// Help for a habit from another language, if the statement with the problem shows one.
pub fn for_habit(problem: &Problem, language: Language, sources: &Sources) -> Option<String> {
    use ProblemKind::*;
    let text = &sources.get(problem.span.source).text;
    let fault = sources.range(problem.span).start;
    let earliest = text.ceil_char_boundary(fault.saturating_sub(MAX_BYTES_BEFORE));
    let before = &text[earliest..fault];
    if let Some(help) = misplaced_sign(&problem.kind, before, &text[fault..], language) {
        return Some(help.to_owned());
    }
    let start = match problem.kind {
        // These may show only some tokens after the habit, so the search starts where the statement does.
        Expected { .. } | NotInLanguage(_) | NoSuchMember { .. } => {
            earliest + before.trim_end().rfind([';', '{', '}', '\n']).map_or(0, |at| at + 1)
        }
        _ => fault,
    };
    first_habit(text, start, fault, language)
}

/// Habits that use the language's own signs in the wrong place. The problem lies between `before` and `after`.
fn misplaced_sign(kind: &ProblemKind, before: &str, after: &str, language: Language) -> Option<&'static str> {
    use Language::{Clu, Imp, TinyC, While};
    let last_word = before.split_whitespace().last().unwrap_or_default();
    let starts_with_any = |words: &[&str]| words.iter().any(|word| after.starts_with(word));
    match language {
        Imp if after.trim_start().starts_with("!=") || has_inequality(after.lines().next()) => {
            return Some(NOT_EQUAL);
        }
        Clu if last_word == "return" => return Some("a result goes in brackets: `return (x)`"),
        Clu if after.starts_with('{') && !before.ends_with('$') => {
            return Some("write `if e then … end` or `while e do … end`, with no braces");
        }
        _ => {}
    }
    let ProblemKind::Expected { wanted, found } = kind else { return None };
    let is_lone_equals =
        after.starts_with('=') && !after.starts_with("==") && !before.ends_with(['=', '!', '+', '-', '*']);
    Some(match (language, wanted, found) {
        (TinyC, Wanted::Semicolon { .. }, Found::Token(",")) => {
            "declare one variable at a time: `int x = 1; int y = 2;`"
        }
        (TinyC, Wanted::Name, Found::Token("&")) => {
            "only a parameter can be `int &x`; here, use a pointer: `int *p = &x;`"
        }
        (While, ..) if is_lone_equals => "to compare, write `==`; a single `=` assigns",
        (While, Wanted::Token("do"), Found::Token("{")) => {
            "write `while e do { … }`, or put the test in brackets"
        }
        (Imp, ..) if has_inequality(before.trim_end().lines().last()) => NOT_EQUAL,
        (Imp, Wanted::Semicolon { .. }, Found::Token(":=")) => {
            "a variable is declared with no value; assign to it in the body, after `in`"
        }
        (Imp, Wanted::Token(":="), Found::Token("=")) => "assignment is `:=`",
        (Imp, Wanted::Token("~"), _) => {
            "`~` stands between a declaration and its value or body: `const k ~ 1`"
        }
        (Imp, Wanted::Token("else"), _) if last_word != "fi" && !after.starts_with("fi") => {
            "every `if` has an `else`, if only `else skip`, with no `;` before it"
        }
        (Imp, Wanted::OneOf(["value", ..]), _) if starts_with_any(&["proc", "func"]) => {
            "IMP has no `proc` or `func` parameters, which are Triangle's"
        }
        (Imp, Wanted::OneOf(["value", ..]), _) => {
            "each parameter states its mode; Triangle's bare `n : Integer` is `const n : int` here"
        }
        (Imp, Wanted::Command, _)
            if ["else", "then", "do"].contains(&last_word) && !after.starts_with('{') =>
        {
            "IMP has no empty command, which is Triangle's: write `skip`"
        }
        (Clu, Wanted::Statement, _) if starts_with_any(&["int ", "real ", "bool ", "string "]) => {
            "the type follows the name: `x: int := e`"
        }
        _ => return None,
    })
}

/// Whether the line ends in an IMP comment that starts with `!=`.
fn has_inequality(line: Option<&str>) -> bool {
    line.and_then(inequality_in).is_some()
}
