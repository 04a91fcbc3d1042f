//! What follows `:drill`, `:belief` and `:rule`, and the options that a drill runs under.

use crate::lang::machine::Options;
use crate::lang::reader::TokenKind;
use crate::text::{Diagnostic, ErrorKind, Lexer};

/// For each top-level form. A drill that loops must not hold up its lesson.
const MAX_STEPS: u64 = 10_000_000;
/// This limit and the next are the playground's, so that a drill gives the same answer there.
const MAX_CALLS: usize = 100_000;
const MAX_MEMORY_MIB: usize = 256;

/// What every drill starts with, wherever it runs. Only its own `:set` changes that.
pub fn drill_options() -> Options {
    Options {
        max_steps: Some(MAX_STEPS),
        max_calls: Some(MAX_CALLS),
        max_memory_mib: MAX_MEMORY_MIB,
        ..Options::default()
    }
}

/// `:drill "id" at=LINE:N fails`
pub struct DrillHeading {
    pub id: String,
    /// The picture is of the moment when this line of the program is about to run for the Nth time.
    pub at: Option<(usize, usize)>,
    /// Whether the teacher means the program's errors, even those that look like slips.
    pub is_meant_to_fail: bool,
}

/// `:belief ANSWER name=NAME "explanation"`
pub struct Belief {
    pub answer: String,
    /// If there is none, it is the drill's id.
    pub name: Option<String>,
    pub explanation: String,
}

fn expected(shape: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, format!("expected `{shape}`"))
}

/// The text before the last string, and that string's content. Only a comment may follow it.
fn split_at_last_string(argument: &str) -> Option<(&str, String)> {
    let last = Lexer::new(argument).filter(|token| !matches!(token.kind, TokenKind::Comment)).last()?;
    let TokenKind::Text(text) = last.kind else { return None };
    Some((argument[..last.range.start].trim(), text.content.to_string()))
}

/// `LINE` or `LINE:N`
pub fn line_and_count(text: &str) -> Option<(usize, usize)> {
    let (line, count) = text.split_once(':').unwrap_or((text, "1"));
    let positive = |text: &str| text.parse().ok().filter(|number| *number > 0);
    positive(line).zip(positive(count))
}

impl DrillHeading {
    pub fn parse(argument: &str) -> Result<DrillHeading, Diagnostic> {
        let malformed =
            || expected(":drill \"id\"").help("`at=LINE` or `at=LINE:N` may follow the id, and then `fails`");
        let argument = argument.split(" //").next().unwrap_or_default().trim();
        let is_meant_to_fail = argument.ends_with(" fails");
        let argument = argument.strip_suffix(" fails").unwrap_or(argument).trim_end();
        let (id, at) = match argument.rsplit_once(" at=") {
            Some((id, at)) => (id.trim(), Some(line_and_count(at).ok_or_else(malformed)?)),
            None => (argument, None),
        };
        let id = match split_at_last_string(id) {
            Some(("", id)) => id,
            None if !id.contains([' ', '"']) => id.to_owned(),
            _ => return Err(malformed()),
        };
        if id.trim().is_empty() { Err(malformed()) } else { Ok(DrillHeading { id, at, is_meant_to_fail }) }
    }
}

impl Belief {
    pub fn parse(argument: &str) -> Result<Belief, Diagnostic> {
        let parts = split_at_last_string(argument).filter(|(answer, _)| !answer.is_empty());
        let (before, explanation) = parts.ok_or_else(|| expected(":belief ANSWER \"explanation\""))?;
        let (answer, name) = match before.rsplit_once(" name=").filter(|(_, name)| !name.contains([' ', '"']))
        {
            Some((answer, name)) => (answer.trim(), Some(name.to_owned())),
            None => (before, None),
        };
        Ok(Belief { answer: answer.to_owned(), name, explanation })
    }
}

pub fn parse_rule(argument: &str) -> Result<String, Diagnostic> {
    split_at_last_string(argument)
        .filter(|(before, _)| before.is_empty())
        .map(|(_, rule)| rule)
        .ok_or_else(|| expected(":rule \"text\""))
}
