//! The results of replays, as text and as JUnit XML.

use super::markers::check_markers;
use super::remarks::remarks;
use super::replay::{Answer, Replay};
use crate::imperative::is_program;
use crate::text::Sources;
use crate::text::wording::{counted, shortened, xml_escaped};
use crate::tools::shell::answer_lines;

const LINES_SHOWN: usize = 20;
const LINE_WIDTH: usize = 400;

impl Answer<'_> {
    /// `line 3: (deref r)`
    pub fn title(&self) -> String {
        let input = &self.exchange.input;
        let words: Vec<&str> = input.text.split_whitespace().take(80).collect();
        format!("line {}: {}", input.first_line, shortened(&words.join(" "), 80))
    }

    /// The input, what was expected and what came.
    pub fn comparison(&self) -> String {
        // A tab would look like a space.
        let with_tabs = |line: &str| line.replace('\t', "␉");
        let expected: Vec<String> = self.exchange.expected.iter().map(|line| with_tabs(&line.text)).collect();
        let got: Vec<String> = answer_lines(&self.printed).map(|line| with_tabs(&line)).collect();
        // In long answers, start near the first line that differs.
        let same = expected.iter().zip(&got).take_while(|(a, b)| a == b).count();
        let skipped = if same >= LINES_SHOWN / 2 && !self.is_right { same - 2 } else { 0 };
        let input: Vec<String> = self.exchange.input.text.lines().map(str::to_owned).collect();
        block("input:", &input, 0) + &block("expected:", &expected, skipped) + &block("got:", &got, skipped)
    }
}

/// Some lines under a heading, cut short and safe to print. The first `skipped` are only counted.
pub fn block(heading: &str, lines: &[String], skipped: usize) -> String {
    let mut shown: Vec<String> =
        (skipped > 0).then(|| format!("… {} that agree", counted(skipped, "line"))).into_iter().collect();
    shown.extend(lines.iter().skip(skipped).take(LINES_SHOWN).map(|line| shortened(line, LINE_WIDTH)));
    shown.extend(
        lines
            .len()
            .checked_sub(skipped + LINES_SHOWN + 1)
            .map(|more| format!("… and {}", counted(more + 1, "more line"))),
    );
    let text = if shown.is_empty() { "(nothing)".to_owned() } else { shown.join("\n            ") };
    format!("  {heading:<9} {text}\n")
}

/// What stands after a file's verdict: its counts, and each thing that went wrong.
pub fn details(replay: &Replay) -> String {
    let (name, inputs) = (replay.transcript.path.display(), counted(replay.answers.len(), "input"));
    let mut text = match replay.mismatches().count() {
        0 => format!("{name} ({inputs})\n"),
        wrong => format!("{name} ({wrong} of {inputs} wrong)\n"),
    };
    text.extend(replay.load_errors.iter().map(|error| format!("while loading: {error}\n")));
    text.extend(replay.drill_problems.iter().map(|problem| format!("{problem}\n")));
    let mistyped_marker = replay.mismatches().next().and_then(|_| check_markers(replay.transcript).err());
    for answer in replay.mismatches() {
        text += &format!("{name}:{}\n{}", answer.exchange.input.first_line, answer.comparison());
        if let Some(remark) =
            remarks(answer.exchange, &answer.printed).first().filter(|_| mistyped_marker.is_none())
        {
            let help = if is_program(&replay.transcript.path) && remark.text.starts_with("(define") {
                format!(
                    "this is a program with a pasted session; `reflang {name}` says which lines to comment out"
                )
            } else {
                format!(
                    "if line {} is a label or a remark, make it a comment: start it with `//`",
                    remark.line
                )
            };
            text += &format!("  help:     {help}\n");
        }
    }
    text.extend(mistyped_marker.map(|error| error.render(&Sources::default(), false)));
    text
}

pub fn closing_count(replays: &[Replay], were_updated: bool) -> String {
    let inputs: usize = replays.iter().map(|replay| replay.answers.len()).sum();
    let fate = if were_updated { "updated" } else { "failed" };
    let wrong: usize = replays.iter().map(|replay| replay.mismatches().count()).sum();
    format!(
        "{}, {}: {} passed, {wrong} {fate}\n",
        counted(replays.len(), "file"),
        counted(inputs, "input"),
        inputs - wrong
    )
}

/// A suite for each file, and a case for each input.
pub fn junit(replays: &[Replay]) -> String {
    let (mut suites, mut all_tests, mut all_failures, mut all_time) = (String::new(), 0, 0, 0.0);
    for replay in replays {
        let file = xml_escaped(&shortened(&replay.transcript.path.display().to_string(), 1000));
        let loading = replay.load_errors.iter().map(|error| ("loading".to_owned(), Some(error.clone()), 0.0));
        let drills =
            replay.drill_problems.iter().map(|problem| ("drill".to_owned(), Some(problem.clone()), 0.0));
        let inputs = replay.answers.iter().map(|answer| {
            (answer.title(), (!answer.is_right).then(|| answer.comparison()), answer.time.as_secs_f64())
        });
        let cases: Vec<(String, Option<String>, f64)> = loading.chain(drills).chain(inputs).collect();
        let (tests, failures) =
            (cases.len(), cases.iter().filter(|(_, failure, _)| failure.is_some()).count());
        let time = cases.iter().fold(0.0, |sum, (.., time)| sum + time);
        suites += &format!(
            "  <testsuite name=\"{file}\" tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" time=\"{time:.3}\">\n"
        );
        for (name, failure, time) in cases {
            let failure = failure.map(|text| {
                format!("<failure message=\"not the expected answer\">{}</failure>", xml_escaped(&text))
            });
            suites += &format!(
                "    <testcase classname=\"{file}\" name=\"{}\" time=\"{time:.3}\">{}</testcase>\n",
                xml_escaped(&name),
                failure.unwrap_or_default()
            );
        }
        suites += "  </testsuite>\n";
        (all_tests, all_failures, all_time) = (all_tests + tests, all_failures + failures, all_time + time);
    }
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites tests=\"{all_tests}\" failures=\"{all_failures}\" time=\"{all_time:.3}\">\n{suites}</testsuites>\n"
    )
}
