//! A comparison's results, as text and as a transcript.

use super::trial::Ruling;
use super::{Comparison, Fault};
use crate::text::wording::{counted, listed_up_to, quoted, shortened, wrapped};
use crate::tools::external::dialogue::{Reply, USUAL_PROMPT};
use crate::tools::transcript::report::block;

const WIDTH: usize = 100;

pub(super) fn reply_lines(reply: &Reply) -> Vec<String> {
    let breakdown = reply.breakdown.map(|breakdown| format!("(the interpreter {breakdown})"));
    reply.lines.iter().cloned().chain(breakdown).collect()
}

pub fn text(comparison: &Comparison) -> String {
    let mut text = String::new();
    for (fault, number) in comparison.faults.iter().zip(1..) {
        text += &format!("Fault {number}: {}\n{}\n", fault.title, details(fault, comparison));
    }
    for paragraph in remarks(comparison) {
        text += &format!("{}\n\n", wrapped(&paragraph, Some(WIDTH), "  "));
    }
    let verdict = match comparison.faults.len() {
        0 => "No fault found".to_owned(),
        count => format!("{} found", counted(count, "fault")),
    };
    let checks = counted(comparison.premises_tested, "check");
    let programs = counted(comparison.programs_tried, "random program");
    text + &format!("{verdict} in {checks} of the rules and {programs} (seed {}).\n", comparison.plan.seed)
}

fn details(fault: &Fault, comparison: &Comparison) -> String {
    let trial = &fault.trial;
    let mut sentence = format!("  {}", fault.sentence);
    if trial.has_ended_on_error() {
        sentence += " An error must be printed, and must not end the interpreter.";
    } else if trial.reply().breakdown.is_some() {
        sentence += " The interpreter must answer each input, and then show its prompt again.";
    }
    let expected = match trial.ruling() {
        Ruling::Value(value) => value,
        Ruling::Nothing => "no error",
        Ruling::Error => "an error",
    };
    let earlier = trial.replies[..trial.replies.len() - 1].iter().flat_map(|reply| &reply.lines);
    let complaints: Vec<String> =
        earlier.filter(|line| comparison.judge.is_complaint(line)).cloned().collect();
    let mut text = wrapped(&sentence, Some(WIDTH), "  ") + "\n";
    text += &block("input:", &trial.program, 0);
    text += &block("expected:", &[expected.to_owned()], 0);
    text += &block("got:", &reply_lines(trial.reply()), 0);
    if !complaints.is_empty() {
        text += &block("earlier:", &complaints, 0);
    }
    text
}

fn remarks(comparison: &Comparison) -> Vec<String> {
    let mut remarks = Vec::new();
    let missing: Vec<String> = comparison.missing_forms.iter().map(|form| quoted(form)).collect();
    if !missing.is_empty() {
        let forms = listed_up_to(&missing, missing.len());
        remarks
            .push(format!("Not tested, because your interpreter lacks them or gives only errors: {forms}."));
    }
    if comparison.premises_skipped > 0 {
        let checks = counted(comparison.premises_skipped, "check");
        remarks.push(format!("Skipped: {checks} that would use something missing, broken or switched off."));
    }
    if let Some(program) = &comparison.unconfirmed {
        remarks.push(format!(
            "Not counted as a fault: `{}` went wrong after many other inputs, but was right in a new process. \
             Your heap may be small, or earlier inputs may have damaged it.",
            shortened(&program.join(" "), 300)
        ));
    }
    let judge = &comparison.judge;
    let mut open: Vec<String> = judge.liberties.iter().map(|liberty| liberty.to_string()).collect();
    let extra_line = judge.extra_lines.values().next();
    open.extend(extra_line.map(|line| {
        format!(
            "it prints lines of its own, such as `{}`; `test` and `grade` count those as wrong",
            shortened(line, 50)
        )
    }));
    if !open.is_empty() {
        remarks.push(format!(
            "Seen, but no fault, because the lecture leaves it open:\n  - {}",
            open.join("\n  - ")
        ));
    }
    remarks
}

/// A session for each fault, with the answers that the rules give.
pub fn transcript(comparison: &Comparison) -> String {
    let mut text = "// What `reflang compare` found, with the answers that the rules give.\n".to_owned();
    let setup = &comparison.judge.external.setup;
    let mut flags: Vec<String> = setup.ignored.iter().map(|start| format!(" --ignore \"{start}\"")).collect();
    for line in comparison.judge.extra_lines.values() {
        let start = line.split_inclusive(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        flags.push(format!(" --ignore \"{}\"", start.trim_end()));
    }
    flags.dedup();
    flags.extend((setup.prompt != USUAL_PROMPT).then(|| format!(" --prompt \"{}\"", setup.prompt)));
    let command = format!("reflang test --interpreter \"{}\"{} FILE", setup.command, flags.concat());
    text += &format!("// To replay this FILE: {}\n", shortened(&command, 2000));
    for (index, Fault { title, sentence, trial }) in comparison.faults.iter().enumerate() {
        text += if index > 0 { "\n$ :reset\n" } else { "\n" };
        text += &format!("// {title}: {sentence}\n");
        for (number, (input, ruling)) in (1..).zip(trial.program.iter().zip(&trial.rulings)) {
            text += &format!("$ {input}\n");
            text += &match ruling {
                Ruling::Error => "Error\n".to_owned(),
                // Which location is used is open, and so is what `free` prints.
                Ruling::Value(_) if number < trial.program.len() => "...\n".to_owned(),
                Ruling::Value(value) => format!("{value}\n"),
                Ruling::Nothing if input.starts_with("(define") => String::new(),
                Ruling::Nothing => "...\n".to_owned(),
            };
        }
    }
    text
}
