//! Takes one submission through a homework, with a fresh session for each question.

use std::collections::{HashSet, VecDeque};
use std::path::Path;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::fair::Renaming;
use super::homework::{Homework, Part, is_check};
use super::marks::{Check, Marks, QuestionMarks, whole_reports};
use super::scopes::{
    CHECKS, SUBMISSION, {self},
};
use super::submission::{Submission, has_same_name};
use crate::imperative::{Language, is_program};
use crate::lang::machine::{FileRequest, Options};
use crate::lang::runtime::Kind;
use crate::lang::source::wording::{quoted, shortened};
use crate::lang::source::{Diagnostic, ErrorKind, Source};
use crate::session::{Interpreter, Outcome, Printed, Settings};
use crate::tools::inspect::Leaks;
use crate::tools::shell::{Action, Gatherer, action};
use crate::tools::transcript::answers::agrees;
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::{Answer, Preload, Replayer, given_source};

/// A submission may use the limit this many times over to load. For as long again, only its quick forms finish.
const LOADING_LIMITS: f64 = 3.0;
const WHOLE_REPORTS: usize = 20;
/// Finding the pieces of a program takes time as the square of its length.
const MOST_LINES_IN_PIECES: usize = 2000;

pub struct Marker<'t> {
    pub homework: Homework<'t>,
    pub options: Options,
    pub preloads: Vec<Preload>,
}

/// One submission on its way through the questions.
struct Attempt<'m, 't> {
    marker: &'m Marker<'t>,
    submission: Rc<Submission>,
    marks: Marks,
    /// The forms that used up the limit as they loaded, with what was given then. They are not waited for twice.
    endless: HashSet<(usize, &'m str)>,
}

impl Marker<'_> {
    /// The teacher's own mistake, if there is one.
    pub fn check(&self) -> Result<(), Diagnostic> {
        for part in &self.homework.parts {
            let (session, errors) = self.prepare(part, Rc::default());
            if let Some(Printed::Error { report, .. }) = errors.first() {
                let error = Diagnostic::error(
                    ErrorKind::Other,
                    "the homework's own code fails, so nothing is marked",
                );
                return Err(error.note(report.trim_end()));
            }
            let globals = session.shell.interpreter.state().globals();
            if let Some(name) = part.question.without.iter().find(|name| !globals.provides(name)) {
                let what = format!("withholds {}, which is no built-in or prelude name", quoted(name));
                return Err(self.homework.mistake(part, &what));
            }
        }
        Ok(())
    }

    pub fn mark_file(&self, path: &Path) -> Marks {
        let (submission, unreadable) = match Submission::read(path) {
            Ok(submission) => (submission, None),
            Err(error) => (Submission::default(), Some(error.headline)),
        };
        let mut marks = self.mark(submission);
        let checks = marks.questions.iter_mut().flat_map(|question| &mut question.checks);
        for check in checks {
            check.has_passed &= unreadable.is_none();
        }
        Marks { submission: shortened(&path.display().to_string(), 4096), unreadable, ..marks }
    }

    pub fn mark(&self, submission: Submission) -> Marks {
        let (submission, marks, endless) = (Rc::new(submission), Marks::default(), HashSet::new());
        let mut attempt = Attempt { marker: self, submission, marks, endless };
        let questions = self.homework.parts.iter().map(|part| attempt.answer(part)).collect();
        Marks { questions, ..attempt.marks }
    }

    /// A session that is ready for the submission, and the errors on the way there.
    fn prepare(&self, part: &Part, submission: Rc<Submission>) -> (Replayer, Vec<Printed>) {
        let mut session = Replayer::new(self.homework.transcript, &self.options, false);
        session.capture.borrow_mut().whole_reports = WHOLE_REPORTS;
        scopes::arrange(&mut session.shell.interpreter, &part.question);
        let mut errors = Vec::new();
        for file in &self.preloads {
            errors.extend(session.load(file.source(), file.language()));
        }
        if let Some(given) = given_source(&part.question) {
            errors.extend(session.load(given, self.homework.transcript.language_at(part.exchanges)));
        }
        for setting in self.opening().filter(|exchange| is_setting(exchange)) {
            errors.extend(unexpected_errors(session.answer(setting, |it| agrees(&setting.expected, it))));
        }
        let preloads: Vec<Source> = self.preloads.iter().map(Preload::source).collect();
        session.shell.interpreter.confine(
            SUBMISSION,
            Box::new(move |request| file_for_submission(request, &submission, &preloads)),
        );
        (session, errors)
    }

    fn opening(&self) -> impl Iterator<Item = &Exchange> {
        self.homework.opening.into_iter().flatten().filter(|it| action(&it.input.text) != Some(Action::Reset))
    }
}

/// A submission may run its own files and the teacher's, and can read nothing else.
fn file_for_submission(
    request: &FileRequest,
    submission: &Submission,
    preloads: &[Source],
) -> Result<Source, Diagnostic> {
    if request.is_required
        && let Some(asking_file) = &request.caller.path
    {
        let typed = request.name.spelling().to_string();
        let preloaded = || preloads.iter().find(|file| has_same_name(&file.name, &typed)).cloned();
        if let Some(source) = submission.find(&typed, asking_file).or_else(preloaded) {
            return Ok(source);
        }
    }
    Err(Diagnostic::error(ErrorKind::File, "a submission cannot read files")
        .help("it may `require` the homework's own files, and those that were handed in with it"))
}

fn is_setting(exchange: &Exchange) -> bool {
    action(&exchange.input.text) == Some(Action::Set)
}

/// The inputs that the prompt would make of it. A translation with a static error has no forms, but these may have.
fn pieces(whole: &Source, language: Option<Language>) -> Vec<Source> {
    let lines: Vec<&str> = whole.text.lines().take(MOST_LINES_IN_PIECES).collect();
    let inputs =
        Gatherer::new(language).inputs(&lines).into_iter().filter(|it| it.is_complete && !it.is_too_long);
    inputs.map(|it| Source { text: it.text.into(), first_line: it.first_line, ..whole.clone() }).collect()
}

fn unexpected_errors(answer: Answer) -> impl Iterator<Item = Printed> {
    let is_right = answer.is_right;
    answer.printed.into_iter().filter(move |part| !is_right && matches!(part, Printed::Error { .. }))
}

impl<'m> Attempt<'m, '_> {
    fn answer(&mut self, part: &'m Part) -> QuestionMarks {
        let (mut checks, mut obstacle, mut leaks) = (Vec::new(), None, String::new());
        let is_question = self.marker.homework.has_questions();
        let mut note = |answer: Answer, is_check: bool| {
            let has_failed =
                !answer.is_right && answer.printed.iter().any(|it| matches!(it, Printed::Error { .. }));
            if is_check {
                checks.push(Check::of(&answer));
            } else if is_question && has_failed && obstacle.is_none() {
                obstacle = Some(Check::of(&answer));
            }
        };
        for exchanges in part.exchanges.split(|it| action(&it.input.text) == Some(Action::Reset)) {
            let (mut session, mut renaming) = (self.start(part), Renaming::default());
            for exchange in self.marker.opening().filter(|exchange| !is_setting(exchange)) {
                note(session.answer(exchange, |printed| agrees(&exchange.expected, printed)), false);
            }
            let first_loc = session.shell.interpreter.state().heap().allocations();
            for exchange in exchanges {
                note(
                    session.answer(exchange, |printed| renaming.agrees(exchange, printed)),
                    is_check(exchange),
                );
            }
            let interpreter = &mut session.shell.interpreter;
            if part.question.forbids_leaks
                && let Some(lost) = Leaks::since(interpreter, first_loc)
            {
                leaks += &lost.render(interpreter.state().sources(), false);
            }
        }
        for check in checks.iter_mut() {
            check.has_passed &= obstacle.is_none();
        }
        if part.question.forbids_leaks {
            checks.push(Check::of_leaks(leaks, obstacle.is_none() && checks.iter().all(|it| it.has_passed)));
        }
        QuestionMarks { question: part.question.clone(), points: part.points(), checks, obstacle }
    }

    fn start(&mut self, part: &'m Part) -> Replayer {
        let (mut session, _) = self.marker.prepare(part, self.submission.clone());
        session.shell.interpreter.enter_scope(SUBMISSION);
        self.load(&mut session.shell.interpreter, part);
        let errors = session.take_errors();
        // An error could show what a hidden question gives.
        if !part.question.is_hidden || part.question.given.is_empty() {
            self.marks.note_load_errors(errors);
        }
        let (globals, sources) =
            (session.shell.interpreter.state().globals(), session.shell.interpreter.state().sources());
        for (name, value, place) in globals.with_places() {
            if !globals.provides(name)
                || value.kind() == Kind::Function
                || sources.get(place.source).scope != SUBMISSION
            {
                continue;
            }
            let warning = format!(
                "you define {} as something that is no function, which hides the standard one; choose another name",
                quoted(name)
            );
            if !self.marks.warnings.contains(&warning) {
                self.marks.warnings.push(warning);
            }
        }
        session.shell.interpreter.enter_scope(CHECKS);
        session
    }

    /// Form by form, since a mistake in one must not cost the others.
    fn load(&mut self, interpreter: &mut Interpreter, part: &'m Part) {
        let (given, usual) =
            (&*part.question.given, self.marker.homework.transcript.language_at(part.exchanges));
        let (options, started) = (interpreter.state().options().clone(), Instant::now());
        let limits_used = |interpreter: &Interpreter| {
            let time = options.timeout.map_or(0.0, |limit| started.elapsed().div_duration_f64(limit));
            time.max(options.max_steps.map_or(0.0, |limit| interpreter.steps() as f64 / limit as f64))
        };
        let hurried = match options.timeout {
            Some(_) => Options { timeout: Some(Duration::ZERO), ..options.clone() },
            None => Options { max_steps: Some(0), ..options.clone() },
        };
        let (at_start, mut index) = (limits_used(interpreter), 0);
        let mut waiting: VecDeque<_> = self.submission.programs().map(|source| (source, true)).collect();
        while let Some((source, is_whole)) = waiting.pop_front() {
            let path = source.as_ref().ok().and_then(|source| source.path.clone()).unwrap_or_default();
            let program = match source {
                _ if interpreter.has_required(&path) => {
                    continue;
                }
                Ok(source) => {
                    let language = if is_program(&path) { Language::of_path(&path) } else { usual };
                    let mut program = interpreter.parse(source.clone(), language, false);
                    if !is_whole {
                        program.retain(Result::is_ok);
                    } else if language.is_some() && program.iter().all(Result::is_err) {
                        let pieces = pieces(&source, language);
                        for piece in pieces.into_iter().rev() {
                            waiting.push_front((Ok(piece), false));
                        }
                    }
                    program
                }
                Err(error) => vec![Err(error)],
            };
            for item in program {
                index += 1;
                let before = limits_used(interpreter);
                if before - at_start > 2.0 * LOADING_LIMITS {
                    break;
                } else if self.endless.contains(&(index, given)) {
                    continue;
                } else if before - at_start > LOADING_LIMITS {
                    interpreter.set_settings(Settings { options: hurried.clone(), ..interpreter.settings() });
                }
                if interpreter.run_item(item, false) != Outcome::Succeeded
                    && limits_used(interpreter) - before >= 1.0
                {
                    self.endless.insert((index, given));
                }
            }
        }
        let mut settings = interpreter.settings();
        (settings.options.timeout, settings.options.max_steps) = (options.timeout, options.max_steps);
        interpreter.set_settings(settings);
    }
}

impl Check {
    fn of(answer: &Answer) -> Check {
        let report = if answer.is_right { String::new() } else { whole_reports(&answer.printed) };
        Check { name: answer.title(), has_passed: answer.is_right, comparison: answer.comparison(), report }
    }

    fn of_leaks(report: String, have_others_passed: bool) -> Check {
        let verdict = match (have_others_passed, report.is_empty()) {
            (false, _) => "this is earned only when the question's other checks pass",
            (true, false) => "cells were lost without being freed",
            (true, true) => "no cell was lost",
        };
        let (name, has_passed) = ("no leaks".to_owned(), have_others_passed && report.is_empty());
        Check { name, has_passed, comparison: format!("  {verdict}\n"), report }
    }
}
