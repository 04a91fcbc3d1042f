//! Loads a submission form by form, since a mistake in one must not cost the others.

use std::collections::{HashSet, VecDeque};
use std::path::Path;
use std::time::{Duration, Instant};

use super::rivals::Definitions;
use super::scopes::{GIVEN, SUBMISSION};
use super::submission::{Submission, is_copy_of, language_by_name};
use crate::imperative::lexer::{Token, TokenKind};
use crate::imperative::{Language, readable_tokens};
use crate::lang::machine::with_room;
use crate::lang::syntax::Form;
use crate::session::{Interpreter, Outcome, Printed, Program};
use crate::text::{Diagnostic, Source};
use crate::tools::shell::{Gatherer, Question, else_comes_next};
use crate::tools::transcript::replay::{Preload, Replayer};

/// Loading may use the limit for one form this many times. For as long again, each form gets about 4,000 steps.
const SLOW_FORMS: u64 = 3;
/// So loading takes at most about this many times the limit.
pub const LOADING_LIMITS: u64 = 2 * SLOW_FORMS;
/// Finding the pieces of a program takes time as the square of its length.
const MOST_LINES_IN_PIECES: usize = 2000;

pub struct Loader<'a> {
    pub submission: &'a Submission,
    pub preloads: &'a [Preload],
    pub question: &'a Question,
    /// The language of a file whose name does not tell.
    pub language: Option<Language>,
    /// The limit for one form, unless the clock limits it.
    pub max_steps: Option<u64>,
    /// Whether to note what each file defines. Then a file is loaded even if an earlier one has required it.
    pub is_survey: bool,
    /// The forms that have used up the limit in an earlier session. They are not waited for twice.
    pub endless: &'a mut HashSet<FormId>,
}

/// A form's file and its number there, and what the question had given when it ran.
pub type FormId = (usize, usize, String);

#[derive(Default)]
pub struct Loaded {
    /// Each error, and whether it may show what the question gives.
    pub errors: Vec<(Printed, bool)>,
    /// For each file, if this was a survey.
    pub definitions: Vec<Definitions>,
    pub bytes: usize,
}

impl Loader<'_> {
    /// `files` are positions in the submission's list of programs.
    pub fn load(&mut self, files: &[usize], session: &mut Replayer) -> Loaded {
        let interpreter = &mut session.shell.interpreter;
        interpreter.enter_scope(SUBMISSION);
        let timeout = interpreter.settings().options.timeout;
        set_limits(interpreter, self.max_steps, timeout);
        let meter = Meter {
            started: Instant::now(),
            steps_before: interpreter.steps(),
            max_steps: self.max_steps,
            timeout,
        };
        let mut loaded = Loaded::default();
        for &file in files {
            self.load_file(file, session, &meter, &mut loaded);
        }
        set_limits(&mut session.shell.interpreter, self.max_steps, timeout);
        loaded
    }

    fn load_file(&mut self, file: usize, session: &mut Replayer, meter: &Meter, loaded: &mut Loaded) {
        let name = &self.submission.programs[file];
        let path = self.submission.path_of(name);
        if !self.is_survey && session.shell.interpreter.has_required(&path) {
            return;
        }
        let language = language_by_name(&path.to_string_lossy()).unwrap_or(self.language);
        let (mut definitions, mut number, mut pieces) = (Definitions::new(), 0, VecDeque::new());
        let mut program: Program = match self.submission.source(name) {
            Ok(source) => {
                loaded.bytes += source.text.len();
                let program = session.shell.interpreter.parse(source.clone(), language, false);
                if language.is_some() && program.iter().all(Result::is_err) {
                    pieces = pieces_of(&source, language);
                }
                program
            }
            Err(error) => vec![Err(error)],
        };
        loop {
            for item in program {
                number += 1;
                if let Ok(Form::Define { name, value, .. }) = &item {
                    if self.teachers_file_stands(&path, name, &session.shell.interpreter) {
                        continue;
                    } else if self.is_survey {
                        definitions.insert(name.clone(), with_room(|| value.to_string()));
                    }
                }
                let may_show_given = item.is_ok() || language.is_some();
                self.run(
                    (file, number, self.question.given.clone()),
                    item,
                    &mut session.shell.interpreter,
                    meter,
                );
                loaded.errors.extend(session.take_errors().into_iter().map(|error| (error, may_show_given)));
            }
            let Some(piece) = pieces.pop_front() else { break };
            program = session.shell.interpreter.parse(piece, language, false);
            // The errors of the whole file have been reported already.
            program.retain(Result::is_ok);
        }
        loaded.definitions.push(definitions);
    }

    fn run(
        &mut self,
        id: FormId,
        item: Result<Form, Diagnostic>,
        interpreter: &mut Interpreter,
        meter: &Meter,
    ) {
        let before = meter.limits_used(interpreter);
        if before > LOADING_LIMITS as f64 || self.endless.contains(&id) {
            return;
        } else if before > SLOW_FORMS as f64 {
            set_limits(interpreter, meter.max_steps.map(|_| 0), meter.timeout.map(|_| Duration::ZERO));
        }
        if interpreter.run_item(item, false) != Outcome::Succeeded
            && meter.limits_used(interpreter) - before >= 1.0
        {
            self.endless.insert(id);
        }
    }

    /// A submission's copy of a `--load` file may add definitions, but cannot change those that the teacher made.
    fn teachers_file_stands(&self, file: &Path, name: &str, interpreter: &Interpreter) -> bool {
        let is_copy =
            self.preloads.iter().any(|it| is_copy_of(&it.path.to_string_lossy(), &file.to_string_lossy()));
        is_copy
            && interpreter.state().globals().is_defined_in(GIVEN, name)
            && !self.question.defines.iter().any(|asked| asked == name)
    }
}

/// Measures loading in multiples of the limit for one form.
struct Meter {
    started: Instant,
    steps_before: u64,
    max_steps: Option<u64>,
    timeout: Option<Duration>,
}

impl Meter {
    fn limits_used(&self, interpreter: &Interpreter) -> f64 {
        let by_clock = self.timeout.map_or(0.0, |limit| self.started.elapsed().div_duration_f64(limit));
        let steps = interpreter.steps() - self.steps_before;
        by_clock.max(self.max_steps.map_or(0.0, |limit| steps as f64 / limit as f64))
    }
}

pub fn set_limits(interpreter: &mut Interpreter, max_steps: Option<u64>, timeout: Option<Duration>) {
    let mut settings = interpreter.settings();
    (settings.options.max_steps, settings.options.timeout) = (max_steps, timeout);
    interpreter.set_settings(settings);
}

/// The inputs that the prompt would make of it. A translation with a static error has no forms, but these may have.
/// An input that is never finished would swallow the rest, so it is dropped where the next routine starts.
fn pieces_of(whole: &Source, language: Option<Language>) -> VecDeque<Source> {
    let lines: Vec<&str> = whole.text.lines().take(MOST_LINES_IN_PIECES).collect();
    let (mut pieces, mut gatherer) = (VecDeque::new(), Gatherer::new(language));
    for (index, line) in lines.iter().enumerate() {
        if starts_routine(line, language) {
            gatherer.finish();
        }
        let input = gatherer.feed(line, index + 1, || else_comes_next(&lines[index + 1..]));
        if let Some(input) = input.filter(|input| !input.is_too_long) {
            pieces.push_back(Source {
                text: input.text.into(),
                first_line: input.first_line,
                ..whole.clone()
            });
        }
    }
    pieces
}

/// Whether the line is the heading of a routine that cannot be inside another.
fn starts_routine(line: &str, language: Option<Language>) -> bool {
    let Some(language) = language else { return false };
    let tokens = readable_tokens(language, line);
    let word = |token: &Token| match token.kind {
        TokenKind::Fixed(word) => word,
        TokenKind::Identifier(_) => "name",
        _ => "",
    };
    let words: Vec<&str> = tokens.iter().map(word).filter(|word| *word != "*").take(3).collect();
    match language {
        Language::TinyC => matches!(words[..], ["int" | "void", "name", "("]),
        Language::Clu => words == ["name", "=", "proc"],
        Language::Imp => line.starts_with("proc ") || line.starts_with("func "),
        Language::While => false,
    }
}
