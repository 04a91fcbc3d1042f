//! What each language writes in place of a habit from C, Pascal or a neighbouring lecture.

use crate::imperative::{Language, NOT_EQUAL, inequality_in};
use crate::lang::reader::is_word_character;
use crate::text::{Diagnostic, Sources};

/// Words or signs, with spaces between them, and what to write for any of them.
type Habit = (&'static str, &'static str);

#[rustfmt::skip]
const TINYC: &[Habit] = &[
    ("++", "write `x = x + 1`"),
    ("--", "write `x = x - 1`"),
    ("+=", "write `x = x + e`"),
    ("-=", "write `x = x - e`"),
    ("*= /= %=", "write it out, as in `x = x * e`"),
    (":=", "assignment is `=`"),
    ("<>", "write `!=`"),
    ("[", "there are no arrays; use variables, or cells from `alloc`"),
    ("#include", "`print`, `alloc`, `malloc` and `free` need none"),
    ("break", "leave the loop by its test, or with `return`"),
    ("continue goto", "put the rest of the body under an `if`"),
    ("for", "write `i = 0; while (i < n) { … i = i + 1; }`"),
    ("do", "a loop is `while (e) s`"),
    ("case default", "there is no `switch`; write `if (x == 1) … else if (x == 2) … else …`"),
    ("switch ?", "write `if (x == 1) … else if (x == 2) … else …`"),
    ("printf cout", "write `print(e)`"),
    ("scanf cin", "there is no input; give the variable a value"),
    ("NULL nullptr", "there is no null; a pointer has no value until it is given one"),
    ("(void)", "write `()`"),
    ("char float double long short unsigned bool struct const var", "the types are `int` and `int *`, as in `int x = 1;`"),
    ("true false", "0 is false, and any other integer is true"),
    ("new delete", "write `alloc(e)` and `free(p)`"),
    ("begin end fi od", "braces group statements: `{ s s }`"),
    ("and or not mod", "write `&&`, `||`, `!` or `%`"),
    ("skip", "write `{}`"),
    ("elif elseif", "write `else if`"),
];

#[rustfmt::skip]
const WHILE: &[Habit] = &[
    ("begin end od fi done endif endwhile", "braces group statements: `while e do { s; s }`"),
    ("and or not mod div", "write `&&`, `||`, `!`, `%` or `/`"),
    ("<> \\=", "write `!=`"),
    ("+= -= *= /=", "write it out, as in `x := x + e`"),
    ("int bool let", "there are no declarations; `x := e` makes the variable"),
    ("proc func def function procedure return", "there are no procedures; TinyC and IMP have them"),
    ("elif elsif elseif", "write `else if`"),
    ("repeat until", "write `do s while e`"),
    ("printf println write writeln", "write `print(e)`"),
    ("to", "write `for (i in 1..n) do s`"),
    ("[", "there are no arrays"),
];

#[rustfmt::skip]
const IMP: &[Habit] = &[
    ("==", "equality is `=`"),
    ("<>", "write `\\=`"),
    ("&& || %", "write `and`, `or` or `mod`"),
    ("{ } fi od", "`begin` and `end` group commands"),
    ("/*", "a comment starts with `!`"),
    ("++ -- += -=", "write it out, as in `x := x + 1`"),
    ("for repeat", "write `while e do c`"),
    ("return", "a function's body is one expression; a procedure has `result` parameters"),
    ("procedure function void", "write `proc p(value x : int) ~ c` or `func f(value x : int) ~ e`"),
    ("integer boolean", "the types are `int` and `bool`"),
    ("elif elsif elseif", "write `else if`"),
];

/// IMP is a part of the textbook language Triangle. These belong to the rest.
#[rustfmt::skip]
const TRIANGLE: &[Habit] = &[
    ("/\\ \\/ \\", "write `and`, `or` or `not`"),
    ("//", "write `mod`; a comment starts with `!`"),
    ("array [ record . type", "the only types are `int` and `bool`"),
    ("Char ' chr ord put", "there are no characters"),
    ("puteol", "`print` and `putint` end their own lines"),
    ("get getint geteol eol eof", "there is no input; assign a value"),
    ("maxint", "write a number"),
];

#[rustfmt::skip]
const CLU: &[Habit] = &[
    ("==", "equality is `=`"),
    ("!= <> \\=", "write `~=`"),
    ("&& and or not !", "write `cand`, `cor` or `~`"),
    ("mod", "write `//`"),
    ("++ += -=", "write it out, as in `x := x + 1`"),
    ("fi od endif", "each `if`, `while` and `for` closes with `end`"),
    ("elif elsif", "write `elseif`"),
    ("print printf println writeln", "write `stream$putl(stream$primary_output(), s)`"),
    ("var let", "a declaration is `x: int := e`"),
    ("procedure function def void", "write `f = proc(a: int) returns (int) … end f`"),
    ("/*", "a comment starts with `%`"),
    ("switch case", "write `if … elseif … end`, or `tagcase` for a oneof"),
];

/// The language's habits, each with the start of the sentence that refuses it.
fn habits(language: Language) -> impl Iterator<Item = (&'static str, String, &'static str)> {
    let (own, triangle): (&[Habit], &[Habit]) = match language {
        Language::TinyC => (TINYC, &[]),
        Language::While => (WHILE, &[]),
        Language::Imp => (IMP, TRIANGLE),
        Language::Clu => (CLU, &[]),
    };
    let all = own
        .iter()
        .map(|habit| (habit, ""))
        .chain(triangle.iter().map(|habit| (habit, ", which is Triangle's")));
    all.flat_map(move |((words, instead), origin)| {
        words
            .split(' ')
            .map(move |word| (word, format!("{} has no `{word}`{origin}", language.title()), *instead))
    })
}

/// For a word that was taken as a variable.
pub fn about_word(word: &str, language: Language) -> Option<String> {
    habits(language)
        .find(|(known, ..)| *known == word)
        .map(|(_, refusal, instead)| format!("{refusal}: {instead}"))
}

/// The error with help, if the statement at fault shows a habit.
pub fn advised(mut error: Diagnostic, language: Language, sources: &Sources) -> Diagnostic {
    let Some(span) = error.span() else { return error };
    let text = &sources.get(span.source).text;
    let fault = sources.range(span).start;
    let earliest = text.ceil_char_boundary(fault.saturating_sub(200));
    let help = by_position(&error.headline(), &text[earliest..fault], &text[fault..], language)
        .map(str::to_owned)
        .or_else(|| {
            let is_syntax =
                error.headline().starts_with("Error: expected") || error.headline().contains("has no ");
            // A name that is not declared is at fault by itself. A syntax error may show only at the next token.
            let before = if is_syntax { text[earliest..fault].trim_end() } else { "" };
            let start = before.rfind([';', '{', '}', '\n']).map_or(0, |at| at + 1);
            first_habit(text, if is_syntax { earliest + start } else { fault }, fault, language)
        });
    if let Some(help) = help {
        error.footers.clear();
        error = error.help(help);
        error.labels.retain(|label| !label.text.starts_with("add `;`"));
    }
    error
}

/// The first habit that starts from `start` up to `fault`, outside any string or comment.
fn first_habit(text: &str, start: usize, fault: usize, language: Language) -> Option<String> {
    let is_word = |c: char| is_word_character(c) || c == '_' || c == '$';
    let comment = match language {
        Language::Imp => "!",
        Language::Clu => "%",
        Language::TinyC | Language::While => "//",
    };
    let mut places = (start..=fault).filter(|&at| text.is_char_boundary(at));
    let known: Vec<_> = habits(language).collect();
    places.find_map(|at| {
        let before = &text[start..at];
        if before.matches('"').count() % 2 == 1
            || before.rsplit('\n').next().is_some_and(|line| line.contains(comment))
        {
            return None;
        }
        let is_whole =
            |word: &str| !text[..at].ends_with(is_word) && !text[at + word.len()..].starts_with(is_word);
        let is_inequality = language == Language::Imp && text[at..].starts_with("\\=");
        let stands_here =
            |word: &str| text[at..].starts_with(word) && (!word.ends_with(is_word) || is_whole(word));
        let (_, refusal, instead) = known.iter().find(|(word, ..)| stands_here(word) && !is_inequality)?;
        Some(format!("{refusal}: {instead}"))
    })
}

/// Habits that use the language's own signs, in the wrong place. The fault lies between `before` and `after`.
fn by_position(headline: &str, before: &str, after: &str, language: Language) -> Option<&'static str> {
    let expected = headline.strip_prefix("Error: expected ").unwrap_or_default();
    let is_lone_equals =
        after.starts_with('=') && !after.starts_with("==") && !before.ends_with(['=', '!', '+', '-', '*']);
    let last_word = before.split_whitespace().last().unwrap_or_default();
    Some(match language {
        Language::TinyC if expected.starts_with("`;`, found `,`") => {
            "declare one variable at a time: `int x = 1; int y = 2;`"
        }
        Language::TinyC if expected.starts_with("a name, found `&`") => {
            "only a parameter can be `int &x`; here, use a pointer: `int *p = &x;`"
        }
        Language::While if is_lone_equals && !expected.is_empty() => {
            "to compare, write `==`; a single `=` assigns"
        }
        Language::While if expected.starts_with("`do`, found `{`") => {
            "write `while e do { … }`, or put the test in brackets"
        }
        Language::Imp
            if after.trim_start().starts_with("!=")
                || after.lines().next().and_then(inequality_in).is_some()
                || !expected.is_empty() && hides_inequality(before) =>
        {
            NOT_EQUAL
        }
        Language::Imp if expected.starts_with("`;`, found `:=`") => {
            "a variable is declared with no value; assign to it in the body, after `in`"
        }
        Language::Imp if expected.starts_with("`:=`, found `=`") => "assignment is `:=`",
        Language::Imp if expected.starts_with("`~`") => {
            "`~` stands between a declaration and its value or body: `const k ~ 1`"
        }
        Language::Imp if expected.starts_with("`else`") && last_word != "fi" && !after.starts_with("fi") => {
            "every `if` has an `else`, if only `else skip`, with no `;` before it"
        }
        Language::Imp
            if expected.starts_with("`value`, `result`")
                && (after.starts_with("proc") || after.starts_with("func")) =>
        {
            "IMP has no `proc` or `func` parameters, which are Triangle's"
        }
        Language::Imp if expected.starts_with("`value`, `result`") => {
            "each parameter states its mode; Triangle's bare `n : Integer` is `const n : int` here"
        }
        Language::Imp
            if expected.starts_with("a command")
                && ["else", "then", "do"].contains(&last_word)
                && !after.starts_with('{') =>
        {
            "IMP has no empty command, which is Triangle's: write `skip`"
        }
        Language::Clu if last_word == "return" => "a result goes in brackets: `return (x)`",
        Language::Clu if after.starts_with('{') && !before.ends_with('$') => {
            "write `if e then … end` or `while e do … end`, with no braces"
        }
        Language::Clu
            if expected.starts_with("a statement")
                && ["int ", "real ", "bool ", "string "].iter().any(|it| after.starts_with(it)) =>
        {
            "the type follows the name: `x: int := e`"
        }
        _ => return None,
    })
}

/// Whether the last line that holds code ends in a comment that starts with `!=`.
fn hides_inequality(before: &str) -> bool {
    before.trim_end().lines().last().and_then(inequality_in).is_some()
}
