//! The line that starts a question of a homework.

use crate::lang::reader::typography::{is_space, plain, string_literal};
use crate::lang::source::wording::quoted;
use crate::lang::source::{Diagnostic, ErrorKind};

const SHAPE: &str = r#":question "NAME" [points=N] [hidden] [no-leaks] [without=a,b] [given="TEXT"]"#;

#[derive(Clone, Default)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only marking reads a question"))]
pub struct Question {
    pub name: String,
    pub points: Option<f64>,
    pub is_hidden: bool,
    pub forbids_leaks: bool,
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
                ("points", number) => {
                    let points = number.parse().ok().filter(|points| (0.0..1e9).contains(points));
                    question.points = Some(points.ok_or_else(|| expected("a number of points", &option))?);
                }
                ("without", names) => question
                    .without
                    .extend(names.split([',', ' ']).filter(|it| !it.is_empty()).map(str::to_owned)),
                ("given", code) => question.given += &format!("{code}\n"),
                _ => return Err(expected("one of its options", &option)),
            }
        }
        Ok(question)
    }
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
