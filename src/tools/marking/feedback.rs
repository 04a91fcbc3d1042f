//! One student's marks, in words.

use super::marks::{Check, Doubt, Marks, QuestionMarks, number, out_of, whole_reports};
use crate::text::wording::{counted, listed_up_to, quoted, shortened};
use crate::tools::shell::OutputKind;

const HIDDEN_OBSTACLE: &str =
    "A hidden input that the question needs has failed, so none of its checks counts.\n";

pub fn for_student(marks: &Marks) -> String {
    let mut text = format!(
        "{}{}\nMark: {}\n",
        OutputKind::FEEDBACK_TITLE,
        marks.submission,
        out_of(marks.score(), marks.max_score())
    );
    if marks.manual_points() > 0.0 {
        text += &format!("A person will score {} of those points.\n", number(marks.manual_points()));
    }
    text.extend(marks.copy_note.iter().map(|note| format!("{note}\n")));
    text.extend(marks.comments.iter().map(|comment| format!("Comment: {comment}\n")));
    text += &loading(marks);
    for question in &marks.questions {
        text += &heading(question);
        text += &remarks(question);
        if marks.unreadable.is_some() {
            continue;
        }
        match question.adjusted_score {
            None => text += &(notes(question) + &failures(question)),
            Some(score) if score < question.points && !question.is_perfect() => {
                text += &format!(
                    "That score replaces the one from the checks, which found this:\n{}{}",
                    missing_names(question),
                    failures(question)
                );
            }
            Some(_) => {}
        }
    }
    text
}

fn failures(question: &QuestionMarks) -> String {
    if question.question.is_hidden && !question.question.is_manual {
        return "This question's checks are hidden.\n".to_owned();
    }
    // A failed input comes first, since later failures often follow from it.
    let failed_inputs = question.failed_inputs.iter().filter(|_| !question.is_perfect());
    // The names that are missing have been listed already.
    let is_news =
        |check: &&Check| question.missing_names.is_empty() || check.doubt != Some(Doubt::UnknownName);
    let mut text = String::new();
    for check in failed_inputs.chain(question.failures()).filter(|check| !check.is_hidden).filter(is_news) {
        text += &format!("\nFailed: {}\n{}", check.name_for_student(), explained(question, check));
    }
    if !question.missing_names.is_empty() {
        return text;
    }
    let hidden_failures = question.failures().filter(|check| check.is_hidden).count();
    if question.obstacle.as_ref().is_some_and(|obstacle| obstacle.is_hidden) {
        text += HIDDEN_OBSTACLE;
    } else if hidden_failures > 0 {
        text += &format!("\nFailed: {}.\n", counted(hidden_failures, "hidden check"));
    }
    text
}

pub(super) fn heading(marks: &QuestionMarks) -> String {
    match &*marks.question.name {
        "" => String::new(),
        name if marks.awaits_score() => format!(
            "\n== {}: a person will score this, out of {}\n",
            shortened(name, 200),
            number(marks.points)
        ),
        name => format!("\n== {}: {}\n", shortened(name, 200), out_of(marks.score(), marks.points)),
    }
}

/// What the teacher has said of a question.
pub(super) fn remarks(marks: &QuestionMarks) -> String {
    let mut text = String::new();
    if marks.adjusted_score.is_some() {
        text += &format!("A person gave this score: {}.\n", out_of(marks.score(), marks.points));
    }
    if !marks.comment.is_empty() {
        text += &format!("Comment: {}\n", marks.comment);
    }
    text
}

/// What marking found out about a question as a whole. A student is told that even of a hidden one.
pub(super) fn notes(marks: &QuestionMarks) -> String {
    marks.notes.iter().map(|note| format!("Warning: {note}\n")).collect::<String>() + &missing_names(marks)
}

fn missing_names(marks: &QuestionMarks) -> String {
    if marks.missing_names.is_empty() || marks.is_perfect() {
        return String::new();
    }
    let names: Vec<String> = marks.missing_names.iter().map(|name| quoted(name)).collect();
    format!("Your work does not define {}, which this question needs.\n", listed_up_to(&names, 10))
}

pub(super) fn loading(marks: &Marks) -> String {
    let mut text: String = marks.unreadable_error().iter().map(|error| format!("\n{error}\n")).collect();
    text.extend(marks.warnings.iter().map(|warning| format!("\nWarning: {warning}\n")));
    if !marks.load_errors.is_empty() {
        text += &format!("\nWhile loading:\n{}", whole_reports(&marks.load_errors));
    }
    text
}

/// What a student may be told of a check that is not hidden.
pub(super) fn explained_to_student(marks: &QuestionMarks, check: &Check) -> String {
    if marks.obstacle.as_ref().is_some_and(|obstacle| obstacle.is_hidden) {
        HIDDEN_OBSTACLE.to_owned()
    } else {
        explained(marks, check)
    }
}

pub(super) fn explained(marks: &QuestionMarks, check: &Check) -> String {
    let (lead, Check { comparison, report, .. }) = match &marks.obstacle {
        Some(obstacle) => {
            ("The question needs this input to work, so none of its checks counts.\n", obstacle)
        }
        None => ("", check),
    };
    format!("{lead}{comparison}{}{report}", if report.is_empty() { "" } else { "\n" })
}
