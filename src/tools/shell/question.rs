//! The line that starts a question of a homework.

use std::fmt;

use crate::lang::reader::Text;
use crate::text::typography::{is_space, plain, plain_word, string_literal};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

const SHAPE: &str = r#":question "NAME" [points=N] [defines=a,b] [hidden] [manual] [no-leaks] [frees-all] [without=a,b] [tolerance=N] [given="TEXT"]"#;

#[derive(Clone, Default)]
pub struct Question {
    pub name: String,
    pub points: Option<f64>,
    pub is_hidden: bool,
    /// A person scores it.
    pub is_manual: bool,
    pub forbids_leaks: bool,
    /// Whether every cell that its inputs make must be freed. That forbids leaks too.
    pub frees_all: bool,
    /// The only names that the checks take from the submission. If it is empty, they take all.
    pub defines: Vec<String>,
    pub tolerance: Option<f64>,
    pub without: Vec<String>,
    pub given: String,
}

impl Question {
    pub fn parse(mut text: &str) -> Result<Question, Diagnostic> {
        let name = Some(word(&mut text)?).filter(|name| !name.trim().is_empty());
        let mut question =
            Question { name: name.ok_or_else(|| expected("a name", text))?, ..Question::default() };
        while !text.is_empty() && !text.starts_with("//") {
            let option = word(&mut text)?;
            match option.split_once('=').unwrap_or((&option, "")) {
                ("hidden", "") => question.is_hidden = true,
                ("no-leaks", "") => question.forbids_leaks = true,
                ("frees-all", "") => {
                    question.forbids_leaks = true;
                    question.frees_all = true;
                }
                ("points", number) => {
                    let points = number.parse().ok().filter(|points| (0.0..1e9).contains(points));
                    question.points = Some(points.ok_or_else(|| expected("a number of points", &option))?);
                }
                ("manual", "") => question.is_manual = true,
                ("tolerance", number) => {
                    let tolerance = number.parse().ok().filter(|it: &f64| *it >= 0.0 && it.is_finite());
                    question.tolerance =
                        Some(tolerance.ok_or_else(|| expected("a number, such as `1e-9`", &option))?);
                }
                ("defines", list) if names(list).is_empty() => {
                    return Err(expected("at least one name", &option));
                }
                ("defines", list) => question.defines.extend(names(list)),
                ("without", list) => question.without.extend(names(list)),
                ("given", code) => question.given += &format!("{code}\n"),
                _ => return Err(expected("one of its options", &option)),
            }
        }
        Ok(question)
    }
}

/// As a `:question` line.
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ":question \"{}\"", Text::from_content(&self.name).spelling)?;
        for (option, number) in [("points", self.points), ("tolerance", self.tolerance)] {
            if let Some(number) = number {
                write!(f, " {option}={number}")?;
            }
        }
        for (option, names) in [("defines", &self.defines), ("without", &self.without)] {
            if !names.is_empty() {
                write!(f, " {option}={}", names.join(","))?;
            }
        }
        let leak_option = if self.frees_all { "frees-all" } else { "no-leaks" };
        for (option, is_on) in
            [("hidden", self.is_hidden), ("manual", self.is_manual), (leak_option, self.forbids_leaks)]
        {
            if is_on {
                write!(f, " {option}")?;
            }
        }
        if !self.given.is_empty() {
            write!(f, " given=\"{}\"", Text::from_content(self.given.trim_end()).spelling)?;
        }
        Ok(())
    }
}

fn names(list: &str) -> Vec<String> {
    list.split([',', ' ']).filter(|name| !name.is_empty()).map(|name| plain_word(name).into_owned()).collect()
}

/// Takes the next word, in which a string may stand for its content.
fn word(text: &mut &str) -> Result<String, Diagnostic> {
    let (bare, mut rest) = text.split_at(text.find(|c| is_space(c) || plain(c) == '"').unwrap_or(text.len()));
    let mut word = bare.to_owned();
    if rest.starts_with(|c| plain(c) == '"') {
        let (string, length) = string_literal(rest).ok_or_else(|| expected("a closing quote", rest))?;
        word += &string.content;
        rest = &rest[length..];
    }
    *text = rest.trim_start_matches(is_space);
    Ok(word)
}

fn expected(what: &str, got: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, format!("`:question` expects {what}, got {}", quoted(got)))
        .help(format!("its shape is `{SHAPE}`"))
}
