//! Rewrites a transcript's wrong answers. A remark among them becomes a comment, and all else stays.

use std::collections::HashMap;

use super::compare::{self, matches, split_comment};
use super::markdown::fence;
use super::markers::check_markers;
use super::parse::{Expected, Transcript};
use super::remarks::remarks;
use super::replay::{Answer, Replay};
use crate::host::write;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES};
use crate::tools::shell::answer_lines;
use crate::tools::transcript::answers::is_any_answer;

/// Saves the file in the encoding and with the line ends that it had.
pub fn update(replay: &Replay) -> Result<(), Diagnostic> {
    let transcript = replay.transcript;
    check_markers(transcript)?;
    let refusal = |cause: String| {
        Diagnostic::error(ErrorKind::File, format!("cannot update `{}`: {cause}", transcript.path.display()))
    };
    if let Some(Answer { exchange, .. }) =
        replay.mismatches().find(|answer| !answer.exchange.input.is_complete)
    {
        return Err(refusal(format!("the input on line {} is never closed", exchange.input.first_line)));
    }
    for Answer { exchange, printed, .. } in replay.mismatches() {
        let line = exchange.input.first_line;
        let is_error = |(_, error): compare::Line| error.is_some();
        if exchange.expected.first().is_some_and(is_any) && compare::lines(printed).any(is_error) {
            return Err(refusal(format!(
                "the input on line {line} gives an error, and `...` stands for none"
            )));
        }
        if transcript.is_markdown && compare::lines(printed).any(|(text, _)| fence(text).is_some()) {
            return Err(refusal(format!("the answer to line {line} would end its fenced block")));
        }
    }
    let bytes = transcript.encoding.encode(&updated_text(replay));
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(refusal("it would be larger than the limit of 16 MiB".to_owned()));
    }
    if Transcript::read(&transcript.path)?.lines != transcript.lines {
        let error = refusal("it was changed while its inputs ran".to_owned());
        return Err(error.help("nothing was written; run `reflang test --update` again"));
    }
    write::write_whole(&transcript.path, &bytes)
}

fn is_any(line: &Expected) -> bool {
    is_any_answer(std::slice::from_ref(line))
}

fn updated_text(replay: &Replay) -> String {
    let lines = &replay.transcript.lines;
    let split_end = |line: &'_ str| line.trim_end_matches(['\r', '\n']).len();
    let usual_end =
        lines.first().map(|line| &line[split_end(line)..]).filter(|end| !end.is_empty()).unwrap_or("\n");
    // What stands in the place of each line that changes.
    let mut changes: HashMap<usize, Vec<String>> = HashMap::new();
    for answer in replay.mismatches() {
        let indented = |line: String| format!("{}{line}", answer.exchange.indent);
        for Expected { line, text, .. } in remarks(answer.exchange, &answer.printed) {
            changes.insert(*line, vec![indented(format!("// {text}"))]);
        }
        let old: Vec<_> =
            answer.exchange.expected.iter().filter(|it| !changes.contains_key(&it.line)).collect();
        if old.first().copied().is_some_and(is_any) {
            changes.extend(old.iter().filter(|it| !is_any(it)).map(|it| (it.line, Vec::new())));
            continue;
        }
        let mut new = new_lines(&old, answer).into_iter().map(indented);
        for line in &old {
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
fn new_lines(old: &[&Expected], answer: &Answer) -> Vec<String> {
    let mut old = old.iter().map(|line| line.text.as_str());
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
