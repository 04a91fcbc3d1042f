//! Runs a transcript's inputs, and keeps their answers.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::compare::agrees;
use super::parse::{Exchange, Transcript};
use crate::imperative::Language;
use crate::machine::{Interrupt, Options};
use crate::session::{Capture, Interpreter, Printed};
use crate::shell::{Origin, Shell, is_help};
use crate::source::{Diagnostic, Source, file};

/// For one input.
const MAX_OUTPUT_BYTES: usize = 8 << 20;
/// A submission may take this many time-outs to load. For as long again, only its quick forms get to finish.
const LOADING_TIMEOUTS: u32 = 3;
/// An answer that is wrong is kept for the report, and no report shows more than this.
const WRONG_ANSWER_BYTES: usize = 1 << 12;

/// A file that is run at the start of each session.
#[derive(Clone)]
pub struct Preload {
    path: PathBuf,
    text: String,
    is_submission: bool,
}

impl Preload {
    pub fn read(path: &Path, is_submission: bool) -> Result<Preload, Diagnostic> {
        Ok(Preload { path: path.to_owned(), text: file::read_source(path)?.text.to_string(), is_submission })
    }

    #[cfg(fuzzing)]
    pub fn empty_submission() -> Preload {
        Preload { path: PathBuf::new(), text: String::new(), is_submission: true }
    }

    fn run(&self, interpreter: &mut Interpreter) {
        let source = Source::new(self.path.display().to_string(), &self.text);
        let source = Source { path: Some(self.path.clone()), trusted: !self.is_submission, ..source };
        if !self.is_submission {
            interpreter.run_file(source, Language::of_path(&self.path), false);
            return;
        }
        let (options, started) = (interpreter.machine.options().clone(), Instant::now());
        let is_past =
            |timeouts: u32| options.timeout.is_some_and(|timeout| started.elapsed() / timeouts > timeout);
        // As inputs, not as a file: a mistake in one form must not cost the others.
        let program = interpreter.parse(source, Language::of_path(&self.path), false);
        for item in program.into_iter().take_while(|_| !is_past(2 * LOADING_TIMEOUTS)) {
            if is_past(LOADING_TIMEOUTS) {
                interpreter.machine.set_options(Options { timeout: Some(Duration::ZERO), ..options.clone() });
            }
            interpreter.run_item(item, false);
        }
        interpreter.machine.set_options(options);
    }
}

pub struct Replay<'t> {
    pub transcript: &'t Transcript,
    pub answers: Vec<Answer<'t>>,
    /// What went wrong in the preloaded files, each once.
    pub load_errors: Vec<String>,
}

pub struct Answer<'t> {
    pub exchange: &'t Exchange,
    pub printed: Vec<Printed>,
    pub is_right: bool,
    pub time: Duration,
}

impl<'t> Replay<'t> {
    pub fn mismatches(&self) -> impl Iterator<Item = &Answer<'t>> {
        self.answers.iter().filter(|answer| !answer.is_right)
    }

    pub fn has_passed(&self) -> bool {
        self.load_errors.is_empty() && self.mismatches().next().is_none()
    }
}

pub fn replay<'t>(transcript: &'t Transcript, options: &Options, preloads: &[Preload]) -> Replay<'t> {
    let is_grading = preloads.iter().any(|preload| preload.is_submission);
    let capture = Rc::new(RefCell::new(Capture::new(MAX_OUTPUT_BYTES)));
    let origin = Origin::Transcript { path: transcript.path.clone(), may_write_files: !is_grading };
    let mut shell = Shell::new(origin, options.clone(), capture.clone(), Interrupt::default());
    let mut replay = Replay { transcript, answers: Vec::new(), load_errors: Vec::new() };
    for exchange in &transcript.exchanges {
        if shell.is_new_session {
            preloads.iter().for_each(|preload| preload.run(&mut shell.interpreter));
            replay.note_load_errors(capture.borrow_mut().take());
        }
        shell.interpreter.machine.output().mid_line = false;
        let started = Instant::now();
        submit(&mut shell, exchange);
        let time = started.elapsed();
        let mut printed = capture.borrow_mut().take();
        // The wording of help is no part of a session.
        let is_right = is_help(&exchange.input.text) || agrees(&exchange.expected, &printed);
        if is_grading || is_right {
            printed.iter_mut().for_each(|part| part.truncate(WRONG_ANSWER_BYTES));
        }
        replay.answers.push(Answer { exchange, printed, is_right, time });
    }
    replay
}

/// A session that was saved before `_` was the last value may show it as an unknown name.
fn submit(shell: &mut Shell, exchange: &Exchange) {
    let lacks_last_value = exchange.expected.iter().any(|line| line.text == "Error: unknown name `_`");
    shell.interpreter.keep_last_value(!lacks_last_value);
    shell.submit(&exchange.input);
}

impl Replay<'_> {
    fn note_load_errors(&mut self, printed: Vec<Printed>) {
        const MOST: usize = 20;
        for part in printed {
            if let Printed::Error { headline, place, .. } = part {
                let error = place.map_or(headline.clone(), |place| format!("{place}: {headline}"));
                if self.load_errors.len() < MOST && !self.load_errors.contains(&error) {
                    self.load_errors.push(error);
                }
            }
        }
    }
}
