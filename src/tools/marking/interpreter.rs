//! Marks an interpreter that a student wrote, by typing the homework's inputs at its prompt.

use std::time::Duration;

use super::homework::{Homework, Part, is_check};
use super::marks::{Check, Marks, QuestionMarks};
use super::submission::Submission;
use crate::lang::machine::Options;
use crate::session::Printed;
use crate::text::wording::{quoted, shortened};
use crate::text::{Diagnostic, Sources};
use crate::tools::external::External;
use crate::tools::external::replay::{expects_error, is_left_out, replay, unmarked_line};
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::{Answer, Preload};

pub struct MarkedInterpreter {
    pub marks: Marks,
    /// What was expected and what came, for each visible check that failed.
    pub failures: String,
    /// The answers that may have been marked too kindly.
    pub doubts: Vec<String>,
}

/// The error is a mistake in the homework. An interpreter that does not start earns nothing, and its marks say why.
pub fn mark_interpreter(
    homework: &Homework,
    external: &mut External,
    options: &Options,
    preloads: &[Preload],
) -> Result<MarkedInterpreter, Diagnostic> {
    homework.parts.iter().try_for_each(|part| refuse_what_needs_reflang(homework, part))?;
    let mut marks = Marks {
        submission: shortened(&external.setup.command, 4096),
        copy_note: homework.copy_note.clone(),
        ..Marks::default()
    };
    let answers = match replay(homework.transcript, external, options, preloads) {
        Ok(replay) => {
            // A hidden question's `given` may be what failed, so the student is not shown the errors.
            if !replay.load_errors.is_empty() {
                marks.warn(
                    "your interpreter gave an error for a definition that the homework makes".to_owned(),
                );
            }
            replay.answers
        }
        Err(error) => {
            let prefix = error.prefix;
            let report = error.without_help().render(&Sources::default(), false);
            marks.unreadable = Some(report.trim_start_matches(prefix).trim_end().to_owned());
            let unanswered =
                |exchange| Answer { exchange, printed: Vec::new(), is_right: false, time: Duration::ZERO };
            homework.transcript.exchanges.iter().map(unanswered).collect()
        }
    };
    marks.questions = homework.parts.iter().map(|part| mark_question(homework, part, &answers)).collect();
    let is_hidden = |answer: &Answer| {
        let line = answer.exchange.input.first_line;
        let has_it = |part: &&Part| part.exchanges.iter().any(|it| it.input.first_line == line);
        homework.parts.iter().find(has_it).is_some_and(|part| part.hides(answer.exchange))
    };
    let failed = answers.iter().filter(|it| is_check(it.exchange) && !it.is_right && !is_hidden(it));
    let failures = failed.filter(|_| marks.unreadable.is_none()).map(failure_text).collect();
    let doubts = answers.iter().filter_map(doubt).collect();
    Ok(MarkedInterpreter { marks, failures, doubts })
}

fn failure_text(answer: &Answer) -> String {
    let has_value = answer.printed.iter().any(|part| matches!(part, Printed::Value(_)));
    let help = match unmarked_line(answer).filter(|_| has_value) {
        Some(_) => "  help:     extra lines count as wrong; remove them, or drop them with `--ignore`\n",
        None => "",
    };
    format!("line {}:\n{}{help}", answer.exchange.input.first_line, answer.comparison())
}

/// An interpreter's errors have no mark, so a line in the student's own words has two readings.
fn doubt(answer: &Answer) -> Option<String> {
    let printed = quoted(&shortened(unmarked_line(answer)?, 60));
    let line = answer.exchange.input.first_line;
    if expects_error(answer.exchange) && answer.is_right {
        Some(format!("line {line} expects an error, and {printed} was taken for one"))
    } else if !is_check(answer.exchange) && !answer.is_right {
        Some(format!("line {line} is no check, and printed {printed}, which was not taken for an error"))
    } else {
        None
    }
}

fn refuse_what_needs_reflang(homework: &Homework, part: &Part) -> Result<(), Diagnostic> {
    let question = &part.question;
    let needs = [
        ("the option `no-leaks` or `frees-all`", question.forbids_leaks),
        ("the option `defines`", !question.defines.is_empty()),
        ("the option `without`", !question.without.is_empty()),
        ("the option `tolerance`", question.tolerance.is_some()),
        (
            "a check that is one of reflang's commands",
            part.exchanges.iter().any(|it| is_left_out(it) && is_check(it)),
        ),
    ];
    match needs.iter().find(|(_, is_needed)| *is_needed) {
        Some((what, _)) => {
            Err(homework.mistake(part, &format!("has {what}, which `--interpreter` cannot mark")))
        }
        None => Ok(()),
    }
}

fn mark_question(homework: &Homework, part: &Part, answers: &[Answer]) -> QuestionMarks {
    let mut marks = QuestionMarks::of(part);
    if part.question.is_manual {
        return marks;
    }
    let opening = homework.opening.unwrap_or_default();
    let answer_to = |exchange: &Exchange| {
        let at = answers.binary_search_by_key(&exchange.input.first_line, |it| it.exchange.input.first_line);
        at.ok().map(|at| &answers[at])
    };
    for (index, exchange) in opening.iter().chain(part.exchanges).enumerate() {
        let Some(answer) = answer_to(exchange) else { continue };
        let check = Check::of(answer, &Submission::default(), homework.line_for_students(exchange));
        let check = Check { is_hidden: part.hides(exchange), doubt: None, ..check };
        let has_failed = !answer.is_right && answer.printed.iter().any(Printed::is_error);
        if index >= opening.len() && is_check(exchange) {
            marks.checks.push(check);
        } else if has_failed && homework.has_questions() {
            marks.obstacle.get_or_insert(check);
        } else if has_failed {
            marks.failed_inputs.push(check);
        }
    }
    for check in &mut marks.checks {
        check.has_passed &= marks.obstacle.is_none();
    }
    marks
}
