//! A class's marks as a table or CSV, and one submission's in Gradescope's format.

use serde_json::{Value, json};

use super::Homework;
use super::feedback::explained_to_student;
use super::marks::{Check, Marks, QuestionMarks, number};
use crate::text::wording::{counted, quoted, shortened};
use crate::tools::inspect::columns;

fn first_failure(marks: &Marks) -> String {
    let failed = marks.questions.iter().find_map(|it| Some(it.title(it.failures().next()?)));
    marks.unreadable.clone().or(failed).unwrap_or_default()
}

fn row(marks: &Marks) -> Vec<String> {
    let (passed, total) = (marks.checks().filter(|check| check.has_passed).count(), marks.checks().count());
    vec![marks.submission.clone(), passed.to_string(), total.to_string(), first_failure(marks)]
}

pub fn table(homework: &Homework, class: &[Marks]) -> String {
    let mut rows = vec![["submission", "passed", "total", "first failure"].map(str::to_owned).to_vec()];
    if homework.has_questions() {
        rows[0].insert(1, "score".to_owned());
    }
    for marks in class {
        let mut row = row(marks);
        if marks.is_late {
            row[0] += " (late)";
        }
        if homework.has_questions() {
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
    if homework.has_questions() {
        let names = homework.parts.iter().map(|part| &*part.question.name);
        rows[0].extend(["score", "max_score"].into_iter().chain(names).map(str::to_owned));
    }
    if is_download {
        rows[0].extend(["id", "late", "review"].map(str::to_owned));
    }
    for marks in class {
        let mut row = row(marks);
        if homework.has_questions() {
            let score = |it: &QuestionMarks| {
                if it.question.is_manual { "manual".to_owned() } else { number(it.score()) }
            };
            row.extend([marks.score(), marks.max_score()].map(number));
            row.extend(marks.questions.iter().map(score));
        }
        if is_download {
            row.extend([
                shortened(&marks.id, 200),
                (if marks.is_late { "late" } else { "" }).to_owned(),
                marks.review().join("; "),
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

/// What a person must look at before the marks are final. It is empty if there is nothing.
pub fn review_list(homework: &Homework, class: &[Marks]) -> String {
    let mut text = String::new();
    for part in homework.parts.iter().filter(|part| part.question.is_manual) {
        let (name, points) = (quoted(&part.question.name), number(part.points()));
        text += &format!(
            "The question {name} is manual: a person must score it, out of {points}, and add that to each mark.\n"
        );
    }
    let doubtful: Vec<&Marks> = class.iter().filter(|marks| !marks.review().is_empty()).collect();
    if !doubtful.is_empty() {
        text += &format!("To review, {} of {}:\n", doubtful.len(), counted(class.len(), "submission"));
    }
    for marks in doubtful {
        for reason in marks.review() {
            text += &format!("  {}: {reason}\n", marks.label());
        }
    }
    text
}

/// Gradescope's `results.json`.
pub fn gradescope(marks: &Marks) -> String {
    let mut tests = Vec::new();
    for question in &marks.questions {
        if question.question.is_manual {
            let (name, points) = (&question.question.name, rounded(question.points));
            tests.push(
                json!({ "name": name, "max_score": points, "output": "A person will score this question." }),
            );
        }
        tests.extend(question.checks.iter().zip(1..).map(|(check, count)| test(question, check, count)));
    }
    let mut results = json!({ "score": rounded(marks.score()), "tests": tests });
    let lines =
        [marks.loading_lines(), marks.warnings.iter().map(|it| format!("Warning: {it}")).collect()].concat();
    if !lines.is_empty() {
        results["output"] = json!(format!("While loading:\n{}", lines.join("\n")));
        results["output_format"] = json!("text");
    }
    format!("{results:#}\n")
}

fn test(marks: &QuestionMarks, check: &Check, count: usize) -> Value {
    let worth = rounded(marks.points / marks.checks.len() as f64);
    let (score, status) = if check.has_passed { (&worth, "passed") } else { (&json!(0), "failed") };
    let mut test = json!({ "name": marks.title(check), "score": score, "max_score": worth, "status": status, "output": check.comparison });
    if check.is_hidden {
        test["name"] = json!(marks.title(&Check { name: format!("check {count}"), ..Check::default() }));
        (test["output"], test["visibility"]) = (json!(""), json!("after_published"));
    } else if !marks.question.name.is_empty() {
        (test["output"], test["output_format"]) = (json!(explained_to_student(marks, check)), json!("text"));
    }
    test
}

fn rounded(points: f64) -> Value {
    number(points).parse().unwrap_or_default()
}
