//! Writes a homework again with nothing hidden in it.

use std::collections::HashMap;

use super::homework::{ALL_ARE_HIDDEN, Homework, MORE_ARE_HIDDEN, Part, WHOLE_TOTAL, is_check};
use super::marks::number;
use crate::text::wording::shortened;
use crate::tools::shell::Question;
use crate::tools::transcript::parse::{Exchange, Transcript};

pub fn student_copy(homework: &Homework) -> String {
    copy_of(homework).text
}

/// For the first line of each input that is copied, its number in the copy. A homework that hides nothing needs no copy.
pub fn lines_in_copy(homework: &Homework) -> Option<HashMap<usize, usize>> {
    if !homework.parts.iter().any(Part::has_hidden_inputs) {
        return None;
    }
    let copy = copy_of(homework);
    let line_ends: Vec<usize> = copy.text.match_indices('\n').map(|(at, _)| at).collect();
    let number = |start: usize| line_ends.partition_point(|&end| end < start) + 1;
    Some(copy.starts.into_iter().map(|(line, start)| (line, number(start))).collect())
}

/// A comment is kept only if it stands between two visible inputs, since any other may be about a hidden one.
fn copy_of<'t>(homework: &Homework<'t>) -> Copy<'t> {
    let mut copy =
        Copy { transcript: homework.transcript, text: String::new(), last_line: Some(0), starts: Vec::new() };
    for exchange in homework.opening.into_iter().flatten() {
        copy.add(exchange);
    }
    for part in &homework.parts {
        let visible: Vec<&Exchange> =
            part.exchanges.iter().filter(|exchange| !part.hides(exchange)).collect();
        let checks = visible.iter().filter(|exchange| is_check(exchange)).count();
        if part.has_hidden_inputs() && checks == 0 {
            copy.add_title(part.line);
            let name = shortened(&part.question.name, 200);
            let [opening, middle] = ALL_ARE_HIDDEN;
            copy.text += &format!("\n{opening}{name}{middle}{}.\n", number(part.points()));
        } else {
            if homework.has_questions() {
                // Each check that is left is worth what it was.
                let kept = (checks + usize::from(part.question.forbids_leaks)) as f64
                    / part.check_count().max(1) as f64;
                let points = if part.has_hidden_inputs() {
                    number(part.points() * kept).parse().ok()
                } else {
                    part.question.points
                };
                copy.add_comments_before(part.line, "");
                // The input that frees the cells may be a hidden one.
                let frees_all = part.question.frees_all && !part.has_hidden_inputs();
                copy.text += &format!("$ {}\n", Question { points, frees_all, ..part.question.clone() });
                copy.last_line = Some(part.line);
            }
            for exchange in visible {
                copy.add(exchange);
            }
            if part.has_hidden_inputs() {
                copy.text += &format!("{MORE_ARE_HIDDEN}\n");
            }
        }
        if part.has_hidden_inputs() {
            copy.last_line = None;
        }
    }
    if homework.parts.iter().any(Part::has_hidden_inputs) {
        copy.text += &format!("\n{WHOLE_TOTAL}{}.\n", number(homework.parts.iter().map(Part::points).sum()));
    }
    copy
}

struct Copy<'t> {
    transcript: &'t Transcript,
    text: String,
    /// The number of the last line that was copied, unless something hidden came after it.
    last_line: Option<usize>,
    /// Each input's first line in the homework, and where it starts in `text`.
    starts: Vec<(usize, usize)>,
}

impl Copy<'_> {
    fn add(&mut self, exchange: &Exchange) {
        self.add_comments_before(exchange.input.first_line, &exchange.indent);
        self.starts.push((exchange.input.first_line, self.text.len()));
        let last = exchange.expected.last().map_or(exchange.last_line, |expected| expected.line);
        self.add_lines(exchange.input.first_line..last + 1, &exchange.indent);
        self.last_line = Some(last);
    }

    /// In Markdown the text between two inputs holds fences, and is left out.
    fn add_comments_before(&mut self, line: usize, indent: &str) {
        match self.last_line {
            None => self.text.push('\n'),
            Some(last) if !self.transcript.is_markdown => self.add_lines(last + 1..line, indent),
            Some(_) => {}
        }
    }

    /// The first paragraph of a homework that starts with a hidden question, up to any comment.
    fn add_title(&mut self, first_input: usize) {
        if self.last_line == Some(0) {
            let is_title = |line: &&String| !line.trim().is_empty() && !line.trim_start().starts_with("//");
            let length = self.transcript.lines[..first_input - 1].iter().take_while(is_title).count();
            self.add_comments_before(length + 1, "");
        }
    }

    fn add_lines(&mut self, numbers: std::ops::Range<usize>, indent: &str) {
        for number in numbers {
            let line = self.transcript.lines[number - 1].trim_start_matches('\u{feff}');
            self.text += line.strip_prefix(indent).unwrap_or(line).trim_end_matches(['\r', '\n']);
            self.text.push('\n');
        }
    }
}
