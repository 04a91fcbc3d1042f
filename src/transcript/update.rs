//! Rewrites a transcript's wrong answers, and nothing else.

use std::collections::HashMap;

use super::compare::{self, matches, split_comment};
use super::replay::{Answer, Replay};
use crate::shell::answer_lines;
use crate::source::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, write};

/// Saves the file in the encoding and with the line ends that it had.
pub fn update(replay: &Replay) -> Result<(), Diagnostic> {
    let transcript = replay.transcript;
    let refusal = |cause: String| {
        Diagnostic::error(ErrorKind::File, format!("cannot update `{}`: {cause}", transcript.path.display()))
    };
    if let Some(Answer { exchange, .. }) =
        replay.mismatches().find(|answer| !answer.exchange.input.is_complete)
    {
        return Err(refusal(format!("the input on line {} is never closed", exchange.input.first_line)));
    }
    let bytes = transcript.encoding.encode(&updated_text(replay));
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(refusal("it would be larger than the limit of 16 MiB".to_owned()));
    }
    write::write_whole(&transcript.path, &bytes)
}

fn updated_text(replay: &Replay) -> String {
    let lines = &replay.transcript.lines;
    let split_end = |line: &'_ str| line.trim_end_matches(['\r', '\n']).len();
    let usual_end =
        lines.first().map(|line| &line[split_end(line)..]).filter(|end| !end.is_empty()).unwrap_or("\n");
    // What stands in the place of each line that changes.
    let mut changes: HashMap<usize, Vec<String>> = HashMap::new();
    for answer in replay.mismatches() {
        let (old, mut new) = (&answer.exchange.expected, new_lines(answer).into_iter());
        for line in old {
            changes.insert(line.line, new.next().into_iter().collect());
        }
        let last = old.last().map_or(answer.exchange.last_line, |line| line.line);
        changes
            .entry(last)
            .or_insert_with(|| vec![lines[last - 1][..split_end(&lines[last - 1])].to_owned()])
            .extend(new);
    }
    let rewritten = |(line, number): (&String, usize)| match changes.remove(&number) {
        Some(new) if new.is_empty() => String::new(),
        Some(new) => new.join(usual_end) + &line[split_end(line)..],
        None => line.clone(),
    };
    lines.iter().zip(1..).map(rewritten).collect()
}

/// A line that was right keeps its spelling, and a line that was wrong keeps its comment.
fn new_lines(answer: &Answer) -> Vec<String> {
    let mut old = answer.exchange.expected.iter().map(|line| line.text.as_str());
    let new_line = |(text, got): (String, compare::Line)| match old.next() {
        Some(old) if matches(old, got) => old.to_owned(),
        Some(old) => {
            Some(format!("{text}{}", split_comment(old).1)).filter(|line| matches(line, got)).unwrap_or(text)
        }
        None => text,
    };
    let mut lines: Vec<String> =
        answer_lines(&answer.printed).zip(compare::lines(&answer.printed)).map(new_line).collect();
    lines.extend(
        old.map(|line| split_comment(line).1.trim_start().to_owned()).filter(|comment| !comment.is_empty()),
    );
    lines
}
