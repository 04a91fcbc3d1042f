//! Loads a submission form by form, since a mistake in one must not cost the others.

use std::collections::{HashSet, VecDeque};
use std::time::{Duration, Instant};

use super::outline::{Item, Outline, Piece};
use super::reading::Reading;
use super::scopes::{GIVEN, SUBMISSION};
use super::submission::{Submission, is_copy_of, language_by_name};
use crate::imperative::lexer::{Token, TokenKind};
use crate::imperative::{Language, readable_tokens};
use crate::lang::Span;
use crate::lang::syntax::Form;
use crate::session::{Interpreter, Outcome, Printed, Program};
use crate::text::{Diagnostic, Source, Sources};
use crate::tools::shell::{Gatherer, Question, else_comes_next};
use crate::tools::transcript::replay::{Preload, Replayer};

/// Loading may use up the limit for one form this many times. After that, the limit is lowered to about 4,000 steps,
/// which is enough for the definitions that follow a student's endless tests.
const SLOW_FORMS: u64 = 3;
/// So loading takes at most about this many times the limit.
pub const LOADING_LIMITS: u64 = 2 * SLOW_FORMS;
/// Finding the pieces of a program takes time as the square of its length.
const MAX_LINES_IN_PIECES: usize = 2000;

pub struct Loader<'a> {
    pub submission: &'a Submission,
    pub preloads: &'a [Preload],
    pub question: &'a Question,
    /// The language of a file whose name does not tell.
    pub language: Option<Language>,
    /// The limit for one form, unless the clock limits it.
    pub max_steps: Option<u64>,
    /// The forms that have used up the limit in an earlier session. They are not waited for twice.
    pub endless: &'a mut HashSet<FormId>,
}

/// A form's file and its number there, and what the question had given when it ran.
pub type FormId = (usize, usize, String);

#[derive(Default)]
pub struct Loaded {
    pub errors: Vec<LoadError>,
    pub bytes: usize,
}

pub struct LoadError {
    pub error: Printed,
    /// Whether its report may quote what the question gives.
    pub may_show_given: bool,
    pub file: usize,
    pub piece: Piece,
}

impl Loader<'_> {
    pub fn load(&mut self, reading: &Reading, session: &mut Replayer) -> Loaded {
        let meter = self.start(session);
        let mut loaded = Loaded::default();
        for &file in &reading.files {
            if !session.shell.interpreter.has_required(&self.submission.path_of(&self.submission.code[file]))
            {
                let is_kept =
                    |position, _: &Form, _: &Interpreter| !reading.tests.contains_key(&(file, position));
                self.load_file(file, session, &meter, &mut loaded, is_kept);
            }
        }
        set_limits(&mut session.shell.interpreter, self.max_steps, meter.timeout);
        loaded
    }

    /// The outline of each file. Only the other languages are run, since their declarations need that.
    pub fn survey(&mut self, session: &mut Replayer) -> Vec<Outline> {
        let meter = self.start(session);
        let question = self.question;
        let mut outlines = Vec::new();
        for (file, name) in self.submission.code.iter().enumerate() {
            let is_foreign = self.language_of(name).is_some();
            let mut items = Vec::new();
            let mut defined = HashSet::new();
            self.load_file(file, session, &meter, &mut Loaded::default(), |_, form, interpreter| {
                let item =
                    Item::of(form, |name| defined.contains(name) || is_given(name, question, interpreter));
                defined.extend(item.name().cloned());
                items.push(item);
                is_foreign
            });
            outlines.push(match self.submission.source(name) {
                Ok(source) if is_foreign => Outline::of_other_language(items, &source.text),
                Ok(source) => Outline::of_reflang(items, &source.text),
                Err(_) => Outline::default(),
            });
        }
        outlines
    }

    fn start(&self, session: &mut Replayer) -> Meter {
        let interpreter = &mut session.shell.interpreter;
        interpreter.enter_scope(SUBMISSION);
        let timeout = interpreter.settings().options.timeout;
        set_limits(interpreter, self.max_steps, timeout);
        Meter {
            started: Instant::now(),
            steps_before: interpreter.steps(),
            max_steps: self.max_steps,
            timeout,
        }
    }

    fn language_of(&self, name: &str) -> Option<Language> {
        language_by_name(&self.submission.path_of(name).to_string_lossy()).unwrap_or(self.language)
    }

    /// `should_run` is asked about each of the student's forms, and is told its position among them.
    fn load_file(
        &mut self,
        file: usize,
        session: &mut Replayer,
        meter: &Meter,
        loaded: &mut Loaded,
        mut should_run: impl FnMut(usize, &Form, &Interpreter) -> bool,
    ) {
        let name = &self.submission.code[file];
        let path = self.submission.path_of(name).to_string_lossy().into_owned();
        let language = self.language_of(name);
        let is_teachers_file = self.preloads.iter().any(|it| is_copy_of(&it.path.to_string_lossy(), &path));
        let mut pieces = VecDeque::new();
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
        let mut item_count = 0;
        let mut form_count = 0;
        loop {
            for item in program {
                item_count += 1;
                let interpreter = &mut session.shell.interpreter;
                if let Ok(form) = &item {
                    form_count += 1;
                    if !should_run(form_count - 1, form, interpreter) {
                        continue;
                    }
                }
                // A copy of a `--load` file may add definitions, but cannot change those that the teacher made.
                if let Ok(Form::Define { name, .. }) = &item
                    && is_teachers_file
                    && is_given(name, self.question, interpreter)
                {
                    continue;
                }
                let may_show_given = item.is_ok() || language.is_some();
                let span = item.as_ref().ok().map(Form::span);
                let piece =
                    if item.is_ok() { Piece::Form(form_count - 1) } else { Piece::TextBefore(form_count) };
                self.run((file, item_count, self.question.given.clone()), item, interpreter, meter);
                for mut error in session.take_errors() {
                    if let Some(span) = span {
                        self.place_in_submission(
                            &mut error,
                            span,
                            session.shell.interpreter.state().sources(),
                        );
                    }
                    loaded.errors.push(LoadError { error, may_show_given, file, piece });
                }
            }
            let Some(piece) = pieces.pop_front() else { break };
            program = session.shell.interpreter.parse(piece, language, false);
            // The errors of the whole file have been reported already.
            program.retain(Result::is_ok);
        }
    }

    /// An error inside the teacher's code or the prelude gets the line of the student's form that led there.
    fn place_in_submission(&self, error: &mut Printed, form: Span, sources: &Sources) {
        if let Printed::Error { place, .. } = error
            && !place.as_ref().is_some_and(|place| self.submission.holds_place(place))
        {
            *place = Some(format!("{}:{}", sources.get(form.source).name, sources.line(form).0));
        }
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
}

/// Whether the teacher has defined the name, and does not ask the student to.
fn is_given(name: &str, question: &Question, interpreter: &Interpreter) -> bool {
    interpreter.state().globals().is_defined_in(GIVEN, name)
        && !question.defines.iter().any(|asked| asked == name)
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
    let lines: Vec<&str> = whole.text.lines().take(MAX_LINES_IN_PIECES).collect();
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
