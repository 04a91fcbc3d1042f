//! Marks in words: for each student, and for the teacher who checks a homework.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::marks::{Check, Marks, QuestionMarks, number, whole_reports};
use crate::lang::source::wording::shortened;
use crate::tools::shell::OutputKind;

pub fn for_student(marks: &Marks) -> String {
    let mut text = format!(
        "{}{}\nMark: {}\n",
        OutputKind::FEEDBACK_TITLE,
        marks.submission,
        out_of(marks.score(), marks.max_score())
    );
    text += &loading(marks);
    for question in &marks.questions {
        text += &heading(question);
        if question.question.is_hidden {
            text += "This question's checks are hidden.\n"
        } else {
            text += &failures(question)
        }
    }
    text
}

/// Whether the model earns full marks and an empty file none, and the words that say so.
pub fn verdict(model: &Marks, empty: &Marks) -> (bool, String) {
    let (is_full, is_nothing) = (model.checks().all(|it| it.has_passed), empty.score() == 0.0);
    let word = |is_right: bool| if is_right { "ok" } else { "FAILED" };
    let mut text = format!(
        "{} the model, {}, earns {}\n",
        word(is_full),
        model.submission,
        out_of(model.score(), model.max_score())
    );
    text += &loading(model);
    for question in model.questions.iter().filter(|question| question.failures().next().is_some()) {
        text += &(heading(question) + &failures(question));
    }
    text +=
        &format!("{} an empty file earns {}\n", word(is_nothing), out_of(empty.score(), empty.max_score()));
    for question in empty.questions.iter().filter(|question| question.score() > 0.0) {
        text += &heading(question);
        let passed = question.checks.iter().filter(|check| check.has_passed);
        text.extend(passed.map(|check| format!("{} passes without any of the student's code\n", check.name)));
    }
    (is_full && is_nothing, text)
}

fn out_of(score: f64, most: f64) -> String {
    format!("{} of {}", number(score), number(most))
}

fn heading(marks: &QuestionMarks) -> String {
    match &*marks.question.name {
        "" => String::new(),
        name => format!("\n== {}: {}\n", shortened(name, 200), out_of(marks.score(), marks.points)),
    }
}

fn loading(marks: &Marks) -> String {
    let mut text: String = marks.unreadable.iter().map(|error| format!("\n{error}\n")).collect();
    text.extend(marks.warnings.iter().map(|warning| format!("\nWarning: {warning}\n")));
    if !marks.load_errors.is_empty() {
        text += &format!("\nWhile loading:\n{}", whole_reports(&marks.load_errors));
    }
    text
}

fn failures(marks: &QuestionMarks) -> String {
    marks.failures().map(|check| format!("\nFailed: {}\n{}", check.name, explained(marks, check))).collect()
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

/// A file for each submission, named by what sets its path apart from the others'.
pub fn file_names(submissions: &[PathBuf]) -> Vec<String> {
    let parts = |path: &Path| -> Vec<String> {
        let stem = if path.is_dir() { path.to_owned() } else { path.with_extension("") };
        let names = stem.components().filter(|part| matches!(part, Component::Normal(_)));
        names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<Vec<String>> = submissions.iter().map(|path| parts(path)).collect();
    let is_shared = |at: &usize| paths.iter().all(|path| at + 1 < path.len() && path[*at] == paths[0][*at]);
    let (shared, mut taken) = ((0..64).take_while(is_shared).count(), HashSet::new());
    let name = |path: &Vec<String>| {
        let stem = if path.is_empty() { "submission".to_owned() } else { path[shared..].join("_") };
        let mut names =
            (1..).map(|count| if count == 1 { format!("{stem}.txt") } else { format!("{stem}-{count}.txt") });
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    paths.iter().map(name).collect()
}
