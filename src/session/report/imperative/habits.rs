//! What each language writes in place of a habit from C, Pascal or a neighbouring lecture.

use crate::imperative::{Language, line_comment};
use crate::lang::reader::is_word_character;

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

/// Each word or sign that the language lacks, with the help for it.
fn habits(language: Language) -> impl Iterator<Item = (&'static str, String)> {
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
            .map(move |word| (word, format!("{} has no `{word}`{origin}: {instead}", language.title())))
    })
}

/// Help for a word that is a habit, and that the program has taken as a variable.
pub fn about_word(word: &str, language: Language) -> Option<String> {
    habits(language).find(|(known, _)| *known == word).map(|(_, help)| help)
}

/// Help for the first habit that begins between `start` and `fault`, outside any string or comment.
pub fn first_habit(text: &str, start: usize, fault: usize, language: Language) -> Option<String> {
    let is_word = |c: char| is_word_character(c) || c == '_' || c == '$';
    let comment = line_comment(language);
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
        let (_, help) = known.iter().find(|(word, _)| stands_here(word) && !is_inequality)?;
        Some(help.clone())
    })
}
