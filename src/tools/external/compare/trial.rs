//! Runs a program in both interpreters, and decides whether their answers agree.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::checks::Program;
use crate::lang::machine::{Interrupt, Options};
use crate::session::{Capture, Interpreter, Printed};
use crate::text::{Diagnostic, Source};
use crate::tools::external::dialogue::{Breakdown, External, Reply};
use crate::tools::external::values::{error_kind, has_location, is_renaming, is_value, opening_words};

/// For one input. The course's interpreters overflow their stack at about a thousand calls.
const MAX_STEPS: u64 = 200;
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// An input that changes nothing, and is its own answer.
pub const CONSTANT: &str = "342";

/// What the rules give for one input.
#[derive(Clone, PartialEq)]
pub enum Ruling {
    Value(String),
    Nothing,
    Error,
}

/// Runs the program in our own interpreter.
pub fn rulings(program: &[String], options: &Options) -> Vec<Ruling> {
    let options = Options { max_steps: Some(MAX_STEPS), strict: false, aliases: false, ..options.clone() };
    let capture = Rc::new(RefCell::new(Capture::new(MAX_OUTPUT_BYTES)));
    let mut interpreter = Interpreter::new(options.into(), capture.clone(), Interrupt::default());
    let ruling = |input: &String| {
        interpreter.run_input(Source::new("<input>", input));
        match capture.borrow_mut().take().first() {
            Some(Printed::Error { .. }) => Ruling::Error,
            Some(Printed::Value(text)) => Ruling::Value(text.trim().to_owned()),
            _ => Ruling::Nothing,
        }
    };
    program.iter().map(ruling).collect()
}

pub struct Trial {
    /// It stops at the input that broke down, if one did.
    pub program: Program,
    pub rulings: Vec<Ruling>,
    pub replies: Vec<Reply>,
}

impl Trial {
    pub fn ruling(&self) -> &Ruling {
        &self.rulings[self.replies.len() - 1]
    }

    pub fn reply(&self) -> &Reply {
        &self.replies[self.replies.len() - 1]
    }

    pub fn has_value(&self) -> bool {
        self.reply().lines.iter().any(|line| is_value(line))
    }

    pub fn has_ended_on_error(&self) -> bool {
        *self.ruling() == Ruling::Error && self.reply().breakdown == Some(Breakdown::Ended)
    }
}

/// The other interpreter, and what has been learned of its habits.
pub struct Judge {
    pub external: External,
    /// One line of each kind that it prints beside right answers, by its opening words.
    pub extra_lines: BTreeMap<String, String>,
    /// What it does that the lecture leaves open.
    pub liberties: BTreeSet<&'static str>,
}

impl Judge {
    pub fn run(&mut self, program: &[String], rulings: &[Ruling]) -> Result<Trial, Diagnostic> {
        let mut trial = Trial { program: Vec::new(), rulings: rulings.to_vec(), replies: Vec::new() };
        for (input, ruling) in program.iter().zip(rulings) {
            let mut reply = self.external.ask(input)?;
            let answer_lines = usize::from(matches!(ruling, Ruling::Value(_)));
            if reply.breakdown.is_none() && reply.lines.len() > answer_lines {
                self.remove_routine_lines(&mut reply.lines, answer_lines)?;
            }
            trial.program.push(input.clone());
            trial.replies.push(reply);
            if trial.reply().breakdown.is_some() {
                break;
            }
        }
        Ok(trial)
    }

    /// Some interpreters print their cells with every answer, and those look like answers. A constant is typed to see
    /// which lines they are. At least `answer_lines` are kept.
    fn remove_routine_lines(
        &mut self,
        lines: &mut Vec<String>,
        answer_lines: usize,
    ) -> Result<(), Diagnostic> {
        let routine = self.external.ask(CONSTANT)?.lines;
        let Some(at) = routine.iter().position(|line| is_renaming(CONSTANT, line)) else { return Ok(()) };
        let rest = lines.strip_suffix(&routine[at + 1..]).unwrap_or(lines);
        let rest = rest.strip_prefix(&routine[..at]).unwrap_or(rest);
        if (answer_lines..lines.len()).contains(&rest.len()) {
            *lines = rest.to_vec();
            self.liberties.insert("it prints lines of its own with every answer");
        }
        Ok(())
    }

    pub fn run_afresh(&mut self, program: &[String], rulings: &[Ruling]) -> Result<Trial, Diagnostic> {
        self.external.end_session();
        self.run(program, rulings)
    }

    /// Whether the line is a message of a kind that has not come beside a right answer. It is taken for an error.
    pub fn is_complaint(&self, line: &str) -> bool {
        !is_value(line) && !self.extra_lines.contains_key(&opening_words(line))
    }

    pub fn has_complained(&self, reply: &Reply) -> bool {
        reply.lines.iter().any(|line| self.is_complaint(line))
    }

    /// Wherever a reply can be read in two ways, this takes the one that agrees.
    pub fn agrees(&self, trial: &Trial) -> bool {
        let reply = trial.reply();
        reply.breakdown.is_none()
            && match trial.ruling() {
                Ruling::Value(ours) => reply.lines.iter().any(|line| is_renaming(ours, line)),
                Ruling::Nothing => !self.has_complained(reply),
                Ruling::Error if trial.has_value() => {
                    self.has_complained(reply) || reply.lines.iter().any(|line| error_kind(line).is_some())
                }
                Ruling::Error => !reply.lines.is_empty(),
            }
    }

    /// Learns the interpreter's habits from a trial that agrees.
    pub fn learn(&mut self, trial: &Trial) {
        if trial.rulings.contains(&Ruling::Error) {
            self.liberties.insert("errors are in its own words");
            return;
        }
        if let Ruling::Value(ours) = trial.ruling()
            && let Some(theirs) = trial.reply().lines.iter().find(|line| is_renaming(ours, line))
        {
            if has_location(ours)
                && ours.replace(char::is_numeric, "") != theirs.replace(char::is_numeric, "")
            {
                self.liberties.insert("locations are spelled in another way");
            } else if ours.parse::<f64>().is_ok() && ours != theirs.trim() {
                self.liberties.insert("numbers are spelled in another way");
            }
        }
        for (reply, ruling) in trial.replies.iter().zip(&trial.rulings) {
            // An input with no value in its reply may have failed, and then its lines are an error.
            if *ruling == Ruling::Nothing || reply.lines.iter().any(|line| is_value(line)) {
                for line in reply.lines.iter().filter(|line| !is_value(line)) {
                    self.extra_lines.entry(opening_words(line)).or_insert_with(|| line.clone());
                }
            }
        }
    }
}
