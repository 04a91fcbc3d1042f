//! Marks an interpreter that a student wrote, by typing the homework's inputs at its prompt.

use std::time::Duration;

use super::homework::{Homework, Part, is_check};
use super::marks::{Check, Marks, QuestionMarks};
use super::submission::Submission;
use crate::lang::machine::Options;
use crate::session::Printed;
use crate::text::wording::shortened;
use crate::text::{Diagnostic, Sources};
use crate::tools::external::External;
use crate::tools::external::replay::{is_left_out, replay};
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::{Answer, Preload};

/// The error is a mistake in the homework. An interpreter that does not start earns nothing, and its marks say why.
pub fn mark_interpreter(
    homework: &Homework,
    external: &mut External,
    options: &Options,
    preloads: &[Preload],
) -> Result<Marks, Diagnostic> {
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
    Ok(marks)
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
