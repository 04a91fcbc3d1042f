//! What a person must look at before the marks are final.
//!
//! A lost mark is certain only if the submission defined every name that the question takes, all of its forms loaded,
//! no file that could hold an answer went unread, and the check fails under every reading. Any other is listed.
//! Prose, and tests that cannot change an answer, do not count as forms.

use std::collections::BTreeMap;

use super::marks::{Check, Delivery, Doubt, Marks, QuestionMarks, number};
use crate::text::wording::{counted, listed_up_to, quoted, shortened};

const MAX_REASONS: usize = 10;
const MAX_ANSWERS_SHOWN: usize = 5;
/// Fewer submissions than this do not show what a question asks for.
const MIN_MAJORITY: usize = 3;

/// Each reason for a person to review it. A question that the teacher has scored gives none.
pub(super) fn reasons(marks: &Marks) -> Vec<String> {
    let open: Vec<&QuestionMarks> = marks.questions.iter().filter(|it| it.adjusted_score.is_none()).collect();
    let mut reasons = marks.doubts.clone();
    if let Some(message) = &marks.unreadable {
        reasons.splice(0..0, marks.has_lost_marks().then(|| message.clone()));
    } else {
        reasons.extend(open.iter().find_map(|question| question.rivalry.clone()));
        reasons.extend(open.iter().flat_map(|question| question.doubts.clone()));
        if marks.has_lost_marks() {
            reasons.extend(marks.doubts_about_losses.iter().cloned());
            reasons.extend(load_failure(&marks.lost_forms));
        }
        reasons.extend(missing_names(&open));
        reasons.extend(open.iter().filter_map(|question| doubtful_check(question)));
    }
    if marks.has_lost_marks() && !reasons.is_empty() {
        reasons.extend(marks.earlier_attempts.clone());
    }
    if reasons.len() > MAX_REASONS {
        let more = reasons.drain(MAX_REASONS..).count();
        reasons.push(format!("and {more} more"));
    }
    reasons.iter().map(|reason| shortened(reason, 400)).collect()
}

fn load_failure(errors: &[String]) -> Option<String> {
    let forms = if errors.len() == 1 { "a form did not load:" } else { "several forms did not load, first" };
    Some(format!("{forms} {}", errors.first()?))
}

fn missing_names(questions: &[&QuestionMarks]) -> Option<String> {
    let failed = questions.iter().filter(|question| !question.is_perfect());
    let mut names: Vec<String> = failed.flat_map(|it| &it.missing_names).map(|name| quoted(name)).collect();
    names.sort();
    names.dedup();
    (!names.is_empty()).then(|| format!("it does not define {}", listed_up_to(&names, 10)))
}

/// The first doubt about the question's checks.
fn doubtful_check(question: &QuestionMarks) -> Option<String> {
    let failed_inputs = question.failed_inputs.iter().filter(|_| !question.is_perfect());
    question.obstacle.iter().chain(failed_inputs).chain(&question.checks).find_map(|check| {
        let words = match check.doubt? {
            // An obstacle fails the other checks, whatever they gave.
            Doubt::Delivered(_) if !check.has_passed => return None,
            Doubt::UnknownName if !question.missing_names.is_empty() => return None,
            Doubt::UnknownName => format!("does not fit the submission's definitions: {}", check.answer),
            Doubt::RanOut => "spent its budget".to_owned(),
            Doubt::OtherFunction => {
                "expects a function's source, and got a function that is written differently".to_owned()
            }
            Doubt::PassesInOtherReading => "fails, but passes under another reading of the files".to_owned(),
            Doubt::Delivered(Delivery::Printed) => {
                "passed by printing the answer, and not by returning it".to_owned()
            }
            Doubt::Delivered(Delivery::Returned) => {
                "passed by returning the answer, where most of the class prints it".to_owned()
            }
        };
        Some(format!("{} {words}", question.title(check)))
    })
}

/// Where most of a class prints an answer, the question probably asks for that, so the others are listed instead.
/// Gives a note for each such check.
pub fn compare_deliveries(class: &mut [Marks]) -> Vec<String> {
    let mut counts: BTreeMap<(usize, usize), [usize; 2]> = BTreeMap::new();
    for (position, check) in class.iter().flat_map(positioned_checks).filter(|(_, check)| check.has_passed) {
        if let Some(delivery) = check.delivery {
            counts.entry(position).or_default()[delivery as usize] += 1;
        }
    }
    let mut notes = Vec::new();
    for ((question, check), [returned, printed]) in counts {
        if printed < MIN_MAJORITY || printed <= returned {
            continue;
        }
        let title = class[0].questions[question].title(&class[0].questions[question].checks[check]);
        notes.push(format!("{printed} submissions passed {title} by printing the answer; check that the question asks for that"));
        for marks in class.iter_mut() {
            let check = &mut marks.questions[question].checks[check];
            if let Some(delivery) = check.delivery {
                check.doubt = (delivery == Delivery::Returned).then_some(Doubt::Delivered(delivery));
            }
        }
    }
    notes
}

/// Each check, with the position of its question and its position there.
fn positioned_checks(marks: &Marks) -> impl Iterator<Item = ((usize, usize), &Check)> {
    let questions = marks.questions.iter().enumerate();
    questions.flat_map(|(at, question)| {
        question.checks.iter().enumerate().map(move |(index, check)| ((at, index), check))
    })
}

/// A line for each manual question that is left to score.
pub fn manual_questions(class: &[Marks]) -> Vec<String> {
    let mut lines = Vec::new();
    for (at, question) in class.iter().take(1).flat_map(|marks| marks.questions.iter().enumerate()) {
        let waiting = class.iter().filter(|marks| marks.questions[at].awaits_score()).count();
        if waiting > 0 {
            lines.push(format!(
                "The question {} is manual: a person must score it, out of {}, for {}.",
                quoted(&question.question.name),
                number(question.points),
                counted(waiting, "submission")
            ));
        }
    }
    lines
}

/// The submissions to look at. It is empty if there are none.
pub fn list(class: &[Marks]) -> String {
    let mut text = String::new();
    let doubtful: Vec<(&Marks, Vec<String>)> = class
        .iter()
        .map(|marks| (marks, reasons(marks)))
        .filter(|(_, reasons)| !reasons.is_empty())
        .collect();
    if !doubtful.is_empty() {
        text += &format!("To review, {} of {}:\n", doubtful.len(), counted(class.len(), "submission"));
    }
    for (marks, reasons) in doubtful {
        text.extend(reasons.iter().map(|reason| format!("  {}: {reason}\n", marks.label())));
    }
    text
}

/// For each check that anyone failed, how many gave each answer. Many equal answers point to an unfair check.
pub fn by_check(class: &[Marks]) -> String {
    let mut failures: BTreeMap<(usize, usize), BTreeMap<String, usize>> = BTreeMap::new();
    let marked: Vec<&Marks> = class.iter().filter(|marks| marks.unreadable.is_none()).collect();
    for marks in &marked {
        for (position, check) in positioned_checks(marks).filter(|(_, check)| !check.has_passed) {
            let answer = match &marks.questions[position.0].obstacle {
                Some(obstacle) => format!("(after {} gave {})", obstacle.name, obstacle.answer),
                None => check.answer.clone(),
            };
            *failures.entry(position).or_default().entry(answer).or_default() += 1;
        }
    }
    let mut text = String::new();
    if !failures.is_empty() {
        text += &format!("The class by check, of {} with a program:\n", counted(marked.len(), "submission"));
    }
    for ((question, check), answers) in failures {
        let question = &marked[0].questions[question];
        text += &format!(
            "  {} failed {}\n",
            answers.values().sum::<usize>(),
            question.title(&question.checks[check])
        );
        let mut answers: Vec<(String, usize)> = answers.into_iter().collect();
        answers.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let others: usize = answers.iter().skip(MAX_ANSWERS_SHOWN).map(|(_, count)| count).sum();
        answers.truncate(MAX_ANSWERS_SHOWN);
        answers.extend((others > 0).then(|| ("(other answers)".to_owned(), others)));
        text.extend(answers.iter().map(|(answer, count)| format!("  {count:>5}  {answer}\n")));
    }
    text
}
