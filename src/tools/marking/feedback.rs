//! Marks in words: for each student, and for the teacher who checks a homework.

use std::collections::HashSet;
use std::path::Component;

use super::class::HandIn;
use super::marks::{Check, Marks, QuestionMarks, number, whole_reports};
use crate::text::typography::is_invisible;
use crate::text::wording::{counted, listed, quoted, shortened};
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
    text += &loading(marks);
    for question in &marks.questions {
        text += &heading(question);
        if question.question.is_hidden && !question.question.is_manual {
            text += "This question's checks are hidden.\n";
            continue;
        }
        text += &failures(question, false);
        let hidden_failures = question.failures().filter(|check| check.is_hidden).count();
        if question.obstacle.as_ref().is_some_and(|obstacle| obstacle.is_hidden) {
            text += HIDDEN_OBSTACLE;
        } else if hidden_failures > 0 {
            text += &format!("\nFailed: {}.\n", counted(hidden_failures, "hidden check"));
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
        text += &(heading(question) + &failures(question, true));
    }
    text +=
        &format!("{} an empty file earns {}\n", word(is_nothing), out_of(empty.score(), empty.max_score()));
    for question in empty.questions.iter().filter(|question| question.score() > 0.0) {
        text += &heading(question);
        let passed = question.checks.iter().filter(|check| check.has_passed);
        text.extend(passed.map(|check| format!("{} passes without any of the student's code\n", check.name)));
    }
    if model.manual_points() > 0.0 {
        text += &format!("note: a person will score {} of the points\n", number(model.manual_points()));
    }
    for reason in model.review() {
        text += &format!("note: the model would be listed for review: {reason}\n");
    }
    let is_open = |marks: &&QuestionMarks| marks.question.defines.is_empty() && !marks.question.is_manual;
    let open: Vec<String> =
        model.questions.iter().filter(is_open).map(|it| quoted(&it.question.name)).collect();
    if !open.is_empty() {
        let place = if open == ["``"] { "a `:question` line".to_owned() } else { listed(&open, open.len()) };
        text += &format!(
            "help: add `defines=NAME,…` to {place}, so that the checks and a submission share no other names\n"
        );
    }
    (is_full && is_nothing, text)
}

fn out_of(score: f64, most: f64) -> String {
    format!("{} of {}", number(score), number(most))
}

fn heading(marks: &QuestionMarks) -> String {
    match &*marks.question.name {
        "" => String::new(),
        name if marks.question.is_manual => format!(
            "\n== {}: a person will score this, out of {}\n",
            shortened(name, 200),
            number(marks.points)
        ),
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

fn failures(marks: &QuestionMarks, shows_hidden: bool) -> String {
    let shown = marks.failures().filter(|check| shows_hidden || !check.is_hidden);
    shown.map(|check| format!("\nFailed: {}\n{}", check.name, explained(marks, check))).collect()
}

/// What a student may be told of a check that is not hidden.
pub(super) fn explained_to_student(marks: &QuestionMarks, check: &Check) -> String {
    if marks.obstacle.as_ref().is_some_and(|obstacle| obstacle.is_hidden) {
        HIDDEN_OBSTACLE.to_owned()
    } else {
        explained(marks, check)
    }
}

fn explained(marks: &QuestionMarks, check: &Check) -> String {
    let (lead, Check { comparison, report, .. }) = match &marks.obstacle {
        Some(obstacle) => {
            ("The question needs this input to work, so none of its checks counts.\n", obstacle)
        }
        None => ("", check),
    };
    format!("{lead}{comparison}{}{report}", if report.is_empty() { "" } else { "\n" })
}

/// A file for each submission. It is named by the student's name and id, or by what sets its path apart from the others'.
pub fn file_names(hand_ins: &[HandIn]) -> Vec<String> {
    let parts = |HandIn { name, id, entries, .. }: &HandIn| -> Vec<String> {
        if entries.is_some() {
            let is_id =
                name.as_os_str() == id.as_str() || name.file_stem().is_some_and(|stem| stem == id.as_str());
            return vec![if is_id { id.clone() } else { format!("{}_{id}", name.display()) }];
        }
        let stem = if name.is_dir() { name.clone() } else { name.with_extension("") };
        let names = stem.components().filter(|part| matches!(part, Component::Normal(_)));
        names.map(|name| name.as_os_str().to_string_lossy().into_owned()).collect()
    };
    let paths: Vec<Vec<String>> = hand_ins.iter().map(parts).collect();
    let is_shared = |at: &usize| paths.iter().all(|path| at + 1 < path.len() && path[*at] == paths[0][*at]);
    let (shared, mut taken) = ((0..64).take_while(is_shared).count(), HashSet::new());
    let name = |path: &Vec<String>| {
        let stem =
            if path.is_empty() { "submission".to_owned() } else { safe_name(&path[shared..].join("_")) };
        let mut names =
            (1..).map(|count| if count == 1 { format!("{stem}.txt") } else { format!("{stem}-{count}.txt") });
        names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    paths.iter().map(name).collect()
}

/// A name that every system takes for an ordinary file.
fn safe_name(name: &str) -> String {
    let is_safe = |c: char| !(c.is_control() || is_invisible(c) || r#"/\:*?"<>|"#.contains(c));
    let name: String =
        name[..name.floor_char_boundary(200)].chars().map(|c| if is_safe(c) { c } else { '_' }).collect();
    let word = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .to_lowercase();
    let is_device = ["con", "prn", "aux", "nul", "com", "lpt"].contains(&word.as_str());
    if is_device || name.starts_with(['.', '-']) { format!("_{name}") } else { name }
}
