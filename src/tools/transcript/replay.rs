//! Runs a transcript's inputs, and keeps their answers.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::earlier;
use super::parse::{Exchange, Transcript};
use crate::host::{Folder, file};
use crate::imperative::Language;
use crate::lang::machine::{Interrupt, Options};
use crate::session::{Capture, Printed};
use crate::text::{Diagnostic, Purpose, Source};
use crate::tools::shell::{Action, MAX_REPLAYED_OUTPUT_BYTES, Origin, Question, Shell, action, is_sketch};
use crate::tools::transcript::answers::agrees;

/// No report shows more of an answer than this.
const KEPT_ANSWER_BYTES: usize = 1 << 12;
const MOST_LOAD_ERRORS: usize = 20;

/// A file that is run at the start of each session.
#[derive(Clone)]
pub struct Preload {
    pub path: PathBuf,
    text: String,
}

impl Preload {
    pub fn read(path: &Path) -> Result<Preload, Diagnostic> {
        Ok(Preload { path: path.to_owned(), text: file::read_source(path)?.text.to_string() })
    }

    pub fn source(&self) -> Source {
        let source = Source::new(self.path.display().to_string(), &self.text);
        Source { path: Some(self.path.clone()), purpose: Purpose::Preload, ..source }
    }

    pub fn language(&self) -> Option<Language> {
        Language::of_path(&self.path)
    }
}

/// The code that a question gives, if it gives any.
pub fn given_source(question: &Question) -> Option<Source> {
    if question.given.is_empty() {
        return None;
    }
    Some(Source { purpose: Purpose::Preload, ..Source::new("<given>", &question.given) })
}

pub struct Replay<'t> {
    pub transcript: &'t Transcript,
    pub answers: Vec<Answer<'t>>,
    /// What went wrong in the preloaded files, each once.
    pub load_errors: Vec<String>,
    /// What is wrong with its drills, if it has any. No update can fix those.
    pub drill_problems: Vec<String>,
}

pub struct Answer<'t> {
    pub exchange: &'t Exchange,
    pub printed: Vec<Printed>,
    pub is_right: bool,
    pub time: Duration,
}

impl<'t> Replay<'t> {
    /// One in which nothing has run yet.
    pub fn of(transcript: &'t Transcript) -> Replay<'t> {
        Replay { transcript, answers: Vec::new(), load_errors: Vec::new(), drill_problems: Vec::new() }
    }

    pub fn mismatches(&self) -> impl Iterator<Item = &Answer<'t>> {
        self.answers.iter().filter(|answer| !answer.is_right)
    }

    pub fn has_passed(&self) -> bool {
        self.load_errors.is_empty() && self.drill_problems.is_empty() && self.mismatches().next().is_none()
    }
}

/// A session whose output is kept.
pub struct Replayer {
    pub shell: Shell,
    pub capture: Rc<RefCell<Capture>>,
}

impl Replayer {
    pub fn new(transcript: &Transcript, options: &Options, may_write_files: bool) -> Replayer {
        let capture = Rc::new(RefCell::new(Capture::new(MAX_REPLAYED_OUTPUT_BYTES)));
        let origin = Origin::Transcript { path: transcript.path.clone(), may_write_files };
        Replayer {
            shell: Shell::new(
                origin,
                options.clone().into(),
                capture.clone(),
                Interrupt::default(),
                Folder::default(),
            ),
            capture,
        }
    }

    /// Runs a program without printing its values, and gives its errors.
    pub fn load(&mut self, source: Source, language: Option<Language>) -> Vec<Printed> {
        self.shell.interpreter.run_file(source, language, false);
        self.take_errors()
    }

    pub fn take_errors(&mut self) -> Vec<Printed> {
        self.capture.borrow_mut().take().into_iter().filter(Printed::is_error).collect()
    }

    pub fn answer<'t>(
        &mut self,
        exchange: &'t Exchange,
        mut is_right: impl FnMut(&[Printed]) -> bool,
    ) -> Answer<'t> {
        self.shell.interpreter.state().output().mid_line.set(false);
        let started = Instant::now();
        self.shell.submit(&exchange.input);
        let (time, mut printed) = (started.elapsed(), self.capture.borrow_mut().take());
        // The wording of help and the look of a picture are no part of a session.
        let text = &exchange.input.text;
        let is_right = action(text) == Some(Action::Help)
            || is_sketch(text)
            || is_right(&printed)
            || self.shell.is_in_drill && earlier::is_limit_of_test(exchange, &printed)
            || earlier::answer(text, &printed, &mut self.shell)
                .is_some_and(|answer| is_right(&answer) || earlier::is_reordered(exchange, &answer));
        if is_right {
            for part in printed.iter_mut() {
                part.truncate(KEPT_ANSWER_BYTES);
            }
        }
        Answer { exchange, printed, is_right, time }
    }
}

pub fn replay<'t>(transcript: &'t Transcript, options: &Options, preloads: &[Preload]) -> Replay<'t> {
    let replay = replay_once(transcript, options, preloads, true);
    if replay.mismatches().any(|answer| earlier::lacks_last_value(answer.exchange)) {
        let as_first_release = replay_once(transcript, options, preloads, false);
        if as_first_release.has_passed() {
            return as_first_release;
        }
    }
    replay
}

fn replay_once<'t>(
    transcript: &'t Transcript,
    options: &Options,
    preloads: &[Preload],
    keeps_last_value: bool,
) -> Replay<'t> {
    let mut session = Replayer::new(transcript, options, true);
    let mut replay = Replay::of(transcript);
    let (opening, _) = transcript.opening_and_questions();
    let mut question: Option<Question> = None;
    for (index, exchange) in transcript.exchanges.iter().enumerate() {
        // A drill has only its own files.
        if session.shell.is_new_session && !session.shell.is_in_drill {
            session.shell.interpreter.keeps_last_value = keeps_last_value;
            let mut sources: Vec<_> = preloads.iter().map(|file| (file.source(), file.language())).collect();
            // The last file is the model answer, and what a question gives runs before that.
            if let Some(given) = question.as_ref().and_then(given_source) {
                let language = transcript.language_at(&transcript.exchanges[index..]);
                sources.insert(sources.len().saturating_sub(1), (given, language));
            }
            let mut errors = Vec::new();
            for (source, language) in sources {
                errors.extend(session.load(source, language));
            }
            if question.is_some() || opening.is_none() {
                replay.note_load_errors(&errors);
            }
            for exchange in opening.filter(|_| question.is_some()).unwrap_or_default() {
                session.answer(exchange, |_| true);
            }
        }
        replay.answers.push(session.answer(exchange, |printed| agrees(&exchange.expected, printed)));
        question = exchange.question().and_then(Result::ok).or(question);
    }
    replay
}

impl Replay<'_> {
    pub fn note_load_errors(&mut self, errors: &[Printed]) {
        for error in errors.iter().filter_map(load_error) {
            if self.load_errors.len() < MOST_LOAD_ERRORS && !self.load_errors.contains(&error) {
                self.load_errors.push(error);
            }
        }
    }
}

/// The error's place and first line.
pub fn load_error(printed: &Printed) -> Option<String> {
    let Printed::Error { headline, place, .. } = printed else { return None };
    Some(place.as_ref().map_or(headline.clone(), |place| format!("{place}: {headline}")))
}
