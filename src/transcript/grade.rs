//! Marks submissions against a transcript.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use serde_json::json;

use super::parse::Transcript;
use super::replay::{Answer, Preload, replay};
use crate::inspect::columns;
use crate::machine::{Options, system, with_room};
use crate::source::wording::shortened;

/// One submission's results.
pub struct Marks {
    pub submission: String,
    pub load_errors: Vec<String>,
    is_readable: bool,
    checks: Vec<Check>,
}

struct Check {
    name: String,
    has_passed: bool,
    output: String,
}

/// The marks in the order given. `progress` is told how many are done.
pub fn grade_all(
    transcript: &Transcript,
    submissions: &[PathBuf],
    (options, preloads): (&Options, &[Preload]),
    progress: impl Fn(usize) + Sync,
) -> Vec<Marks> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(path) = submissions.get(index) else { break };
            let marks = grade(transcript, path, options, preloads);
            let mut done = done.lock().expect("no grader panics");
            done.push((index, marks));
            progress(done.len());
        }
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let workers = cores.min(submissions.len()).min(system::sessions_that_fit(options.max_memory_mib));
    thread::scope(|scope| {
        // If a thread cannot start, the others do its share.
        (1..workers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, || with_room(work))));
        work();
    });
    let mut done = done.into_inner().expect("no grader panics");
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, marks)| marks).collect()
}

fn grade(transcript: &Transcript, path: &Path, options: &Options, preloads: &[Preload]) -> Marks {
    let submission = Preload::read(path, true);
    let is_readable = submission.is_ok();
    let (answers, load_errors) = match submission {
        Ok(submission) => {
            let replay = replay(transcript, options, &[preloads, &[submission]].concat());
            (replay.answers, replay.load_errors)
        }
        Err(error) => {
            let unanswered = |exchange| Answer {
                exchange,
                printed: Vec::new(),
                is_right: false,
                time: Default::default(),
            };
            (transcript.exchanges.iter().map(unanswered).collect(), vec![error.headline])
        }
    };
    let checks = answers.iter().filter(|answer| !answer.exchange.expected.is_empty());
    let checks = checks
        .map(|it| Check { name: it.title(), has_passed: it.is_right, output: it.comparison() })
        .collect();
    Marks { submission: shortened(&path.display().to_string(), 4096), load_errors, is_readable, checks }
}

impl Marks {
    fn row(&self) -> Vec<String> {
        let passed = self.checks.iter().filter(|check| check.has_passed).count();
        let first_failure = match self.checks.iter().find(|check| !check.has_passed) {
            _ if !self.is_readable => self.load_errors.concat(),
            failed => failed.map(|check| check.name.clone()).unwrap_or_default(),
        };
        vec![self.submission.clone(), passed.to_string(), self.checks.len().to_string(), first_failure]
    }

    /// Gradescope's `results.json`.
    pub fn gradescope(&self) -> String {
        let test = |Check { name, has_passed, output }: &Check| {
            let status = if *has_passed { "passed" } else { "failed" };
            json!({ "name": name, "score": u8::from(*has_passed), "max_score": 1, "status": status, "output": output })
        };
        let mut results = json!({ "tests": self.checks.iter().map(test).collect::<Vec<_>>() });
        if !self.load_errors.is_empty() {
            results["output"] = json!(format!("While loading:\n{}", self.load_errors.join("\n")));
            results["output_format"] = json!("text");
        }
        format!("{results:#}\n")
    }
}

fn rows(marks: &[Marks], heading: [&str; 4]) -> Vec<Vec<String>> {
    [heading.map(str::to_owned).to_vec()].into_iter().chain(marks.iter().map(Marks::row)).collect()
}

pub fn table(marks: &[Marks]) -> String {
    columns(&rows(marks, ["submission", "passed", "total", "first failure"]))
}

pub fn csv(marks: &[Marks]) -> csv::Result<String> {
    // A spreadsheet would run a field that starts like a formula.
    let inert = |field: String| {
        if field.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{field}") } else { field }
    };
    let mut bytes = Vec::new();
    let mut writer = csv::Writer::from_writer(&mut bytes);
    for row in rows(marks, ["submission", "passed", "total", "first_failure"]) {
        writer.write_record(row.into_iter().map(inert))?;
    }
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
