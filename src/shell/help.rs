//! `:help`

use super::command::{self, COMMANDS, Command};
use crate::inspect::columns;
use crate::source::wording::{closest, quoted};
use crate::source::{Diagnostic, ErrorKind};
use crate::syntax::Keyword;

/// A paragraph for each name: its shape, what it does, and an example session.
const TOPICS: &str = include_str!("help.txt");
const LINE_WIDTH: usize = 78;

fn topics() -> impl Iterator<Item = (&'static str, &'static str)> {
    let name = |topic: &'static str| topic.split(['(', ' ', ')']).nth(1).unwrap_or_default();
    TOPICS.split("\n\n").map(move |topic| (name(topic), topic.trim_end()))
}

pub fn help(name: &str) -> Result<String, Diagnostic> {
    if name.is_empty() {
        return Ok(overview());
    }
    if let Some((_, topic)) = topics().find(|(topic, _)| *topic == name) {
        return Ok(topic.replace('\n', "\n  ") + "\n");
    }
    if let Some(keyword) = Keyword::named(name) {
        return Ok(format!("{}\n", keyword.shape()));
    }
    let command = command::find(&format!(":{}", name.trim_start_matches(':')));
    command.map(|command| columns(&[row(command)])).ok_or_else(|| {
        let guess =
            closest(name, topics().map(|(name, _)| name)).map(|guess| format!("did you mean `{guess}`?"));
        Diagnostic::error(ErrorKind::Other, format!("there is no help for {}", quoted(name)))
            .help(guess.unwrap_or_else(|| "`:help` lists the names".to_owned()))
    })
}

fn row(command: &Command) -> Vec<String> {
    vec![format!("{} {}", command.name, command.argument), command.purpose.to_owned()]
}

fn overview() -> String {
    let mut text =
        columns(&COMMANDS.iter().map(row).collect::<Vec<_>>()) + "\n`:help NAME` explains each of these:";
    let mut room = 0;
    for (name, _) in topics() {
        if name.len() >= room {
            text += "\n ";
            room = LINE_WIDTH;
        }
        text += &format!(" {name}");
        room -= name.len() + 1;
    }
    text + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Builtin;

    #[test]
    fn every_standard_function_has_a_topic() {
        let definitions =
            include_str!("../../prelude.scm").lines().filter_map(|line| line.strip_prefix("(define ("));
        let prelude = definitions.map(|rest| rest.split([' ', ')']).next().unwrap());
        for name in prelude.chain(Builtin::NAMES.iter().copied()) {
            assert!(topics().any(|(topic, text)| topic == name && text.contains("\n$ ")), "{name}");
        }
    }
}
