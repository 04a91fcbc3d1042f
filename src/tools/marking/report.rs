//! A class's marks as a table or CSV, and one submission's in Gradescope's format.

use serde_json::{Value, json};

use super::Homework;
use super::marks::{Check, Marks, QuestionMarks, number};
use crate::lang::source::wording::shortened;
use crate::tools::inspect::columns;

fn first_failure(marks: &Marks) -> String {
    let failed = marks.questions.iter().find_map(|it| Some(title(it, it.failures().next()?)));
    marks.unreadable.clone().or(failed).unwrap_or_default()
}

fn title(QuestionMarks { question, .. }: &QuestionMarks, check: &Check) -> String {
    if question.name.is_empty() {
        check.name.clone()
    } else {
        format!("{}: {}", shortened(&question.name, 200), check.name)
    }
}

fn row(marks: &Marks) -> Vec<String> {
    let (passed, total) = (marks.checks().filter(|check| check.has_passed).count(), marks.checks().count());
    vec![marks.submission.clone(), passed.to_string(), total.to_string(), first_failure(marks)]
}

pub fn table(homework: &Homework, class: &[Marks]) -> String {
    let mut rows = vec![["submission", "passed", "total", "first failure"].map(str::to_owned).to_vec()];
    rows.extend(class.iter().map(row));
    if homework.has_questions() {
        let scores = class.iter().map(|it| format!("{}/{}", number(it.score()), number(it.max_score())));
        for (row, it) in rows.iter_mut().zip(["score".to_owned()].into_iter().chain(scores)) {
            row.insert(1, it);
        }
    }
    columns(&rows)
}

pub fn csv(homework: &Homework, class: &[Marks]) -> csv::Result<String> {
    let mut rows = vec![["submission", "passed", "total", "first_failure"].map(str::to_owned).to_vec()];
    rows.extend(class.iter().map(row));
    if homework.has_questions() {
        let names = homework.parts.iter().map(|part| &*part.question.name);
        rows[0].extend(["score", "max_score"].into_iter().chain(names).map(str::to_owned));
        for (row, marks) in rows[1..].iter_mut().zip(class) {
            let scores = marks.questions.iter().map(QuestionMarks::score);
            row.extend([marks.score(), marks.max_score()].into_iter().chain(scores).map(number));
        }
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
    let tests = marks.questions.iter().flat_map(|it| it.checks.iter().zip(1..).map(|check| test(it, check)));
    let mut results = json!({ "tests": tests.collect::<Vec<_>>() });
    let lines =
        [marks.loading_lines(), marks.warnings.iter().map(|it| format!("Warning: {it}")).collect()].concat();
    if !lines.is_empty() {
        results["output"] = json!(format!("While loading:\n{}", lines.join("\n")));
        results["output_format"] = json!("text");
    }
    format!("{results:#}\n")
}

fn test(marks: &QuestionMarks, (check, count): (&Check, usize)) -> Value {
    let worth = marks.points / marks.checks.len() as f64;
    let worth = if worth.fract() == 0.0 { json!(worth as u64) } else { json!(worth) };
    let (score, status) = if check.has_passed { (&worth, "passed") } else { (&json!(0), "failed") };
    let mut test = json!({ "name": title(marks, check), "score": score, "max_score": worth, "status": status, "output": check.comparison });
    if marks.question.is_hidden {
        test["name"] = json!(format!("{}: check {count}", marks.question.name));
        (test["output"], test["visibility"]) = (json!(""), json!("after_published"));
    } else if !marks.question.name.is_empty() {
        (test["output"], test["output_format"]) =
            (json!(super::feedback::explained(marks, check)), json!("text"));
    }
    test
}
