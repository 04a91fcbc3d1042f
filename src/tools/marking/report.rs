//! A class's marks as a table or CSV, and one submission's in Gradescope's format.

use serde_json::{Value, json};

use super::feedback::{explained_to_student, notes, remarks};
use super::marks::{Check, Marks, QuestionMarks, number};
use super::{Homework, review};
use crate::text::wording::shortened;
use crate::tools::inspect::columns;

fn first_failure(marks: &Marks) -> String {
    let failed = marks.questions.iter().find_map(|it| Some(it.title(it.failures().next()?)));
    marks.unreadable_error().or(failed.filter(|_| marks.unreadable.is_none())).unwrap_or_default()
}

fn row(marks: &Marks) -> Vec<String> {
    let passed = marks.checks().filter(|check| check.has_passed).count();
    let total = marks.checks().count();
    vec![marks.submission.clone(), passed.to_string(), total.to_string(), first_failure(marks)]
}

/// Without questions, a score is the number of checks that passed, unless the teacher has changed it.
fn has_scores(homework: &Homework, class: &[Marks]) -> bool {
    homework.has_questions() || class.iter().any(Marks::is_overridden)
}

pub fn table(homework: &Homework, class: &[Marks]) -> String {
    let mut rows = vec![["submission", "passed", "total", "first failure"].map(str::to_owned).to_vec()];
    let has_scores = has_scores(homework, class);
    if has_scores {
        rows[0].insert(1, "score".to_owned());
    }
    for marks in class {
        let mut row = row(marks);
        if marks.is_late {
            row[0] += " (late)";
        }
        if has_scores {
            let manual = if marks.manual_points() > 0.0 {
                format!(" ({} manual)", number(marks.manual_points()))
            } else {
                String::new()
            };
            row.insert(1, format!("{}/{}{manual}", number(marks.score()), number(marks.max_score())));
        }
        rows.push(row);
    }
    columns(&rows)
}

/// A class's download has three more columns.
pub fn csv(homework: &Homework, class: &[Marks], is_download: bool) -> csv::Result<String> {
    let mut rows = vec![["submission", "passed", "total", "first_failure"].map(str::to_owned).to_vec()];
    let has_scores = has_scores(homework, class);
    if has_scores {
        let names = homework.parts.iter().map(|part| &*part.question.name).filter(|name| !name.is_empty());
        rows[0].extend(["score", "max_score"].into_iter().chain(names).map(str::to_owned));
    }
    if is_download {
        rows[0].extend(["id", "late", "review"].map(str::to_owned));
    }
    for marks in class {
        let mut row = row(marks);
        if has_scores {
            let score = |it: &QuestionMarks| {
                if it.awaits_score() { "manual".to_owned() } else { number(it.score()) }
            };
            row.extend([marks.score(), marks.max_score()].map(number));
            row.extend(marks.questions.iter().filter(|it| !it.question.name.is_empty()).map(score));
        }
        if is_download {
            row.extend([
                shortened(&marks.id, 200),
                (if marks.is_late { "late" } else { "" }).to_owned(),
                review::reasons(marks).join("; "),
            ]);
        }
        rows.push(row);
    }
    // A spreadsheet would run a field that starts like a formula.
    let inert = |field: String| {
        if field.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{field}") } else { field }
    };
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    rows.into_iter().try_for_each(|row| writer.write_record(row.into_iter().map(inert)))?;
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Gradescope's `results.json`.
pub fn gradescope(marks: &Marks) -> String {
    let mut tests = Vec::new();
    for question in &marks.questions {
        let name = &question.question.name;
        let points = rounded(question.points);
        if question.awaits_score() {
            tests.push(
                json!({ "name": name, "max_score": points, "output": "A person will score this question." }),
            );
        } else if question.adjusted_score.is_some() {
            // One test stands for the whole question, so that the tests still add up to the score.
            let score = rounded(question.score());
            tests.push(json!({ "name": name, "score": score, "max_score": points, "output": remarks(question), "output_format": "text" }));
            continue;
        }
        tests.extend(question.checks.iter().zip(1..).map(|(check, count)| test(question, check, count)));
    }
    let mut results = json!({ "score": rounded(marks.score()), "tests": tests });
    let mut lines = marks.loading_lines();
    lines.extend(marks.warnings.iter().map(|it| format!("Warning: {it}")));
    if !lines.is_empty() {
        lines.insert(0, "While loading:".to_owned());
    }
    lines.extend(marks.copy_note.clone());
    lines.extend(marks.comments.iter().map(|comment| format!("Comment: {comment}")));
    for question in marks.questions.iter().filter(|it| it.adjusted_score.is_none()) {
        lines.extend((remarks(question) + &notes(question)).lines().map(|line| question.titled(line)));
    }
    if !lines.is_empty() {
        results["output"] = json!(lines.join("\n"));
        results["output_format"] = json!("text");
    }
    format!("{results:#}\n")
}

fn test(marks: &QuestionMarks, check: &Check, count: usize) -> Value {
    let worth = rounded(marks.points / marks.checks.len() as f64);
    let (score, status) = if check.has_passed { (&worth, "passed") } else { (&json!(0), "failed") };
    let mut test = json!({ "name": marks.titled(check.name_for_student()), "score": score, "max_score": worth, "status": status, "output": check.comparison });
    if check.is_hidden {
        test["name"] = json!(marks.titled(&format!("check {count}")));
        (test["output"], test["visibility"]) = (json!(""), json!("after_published"));
    } else if !marks.question.name.is_empty() {
        (test["output"], test["output_format"]) = (json!(explained_to_student(marks, check)), json!("text"));
    }
    test
}

fn rounded(points: f64) -> Value {
    number(points).parse().unwrap_or_default()
}
