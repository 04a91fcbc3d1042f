//! The teacher's side of a session: the files that are loaded first, and what a question gives.

use std::rc::Rc;

use super::homework::{Homework, Part};
use super::outline::{Names, words};
use super::reading::Reading;
use super::scopes::{self, SUBMISSION, Version};
use super::submission::{Submission, file_name};
use crate::lang::machine::Options;
use crate::session::{FileRequest, Printed};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, Source};
use crate::tools::shell::{Action, action};
use crate::tools::transcript::answers::agrees;
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::{Preload, Replayer, given_source};

const WHOLE_REPORTS: usize = 20;

pub struct Marker<'t> {
    pub homework: Homework<'t>,
    pub options: Options,
    pub preloads: Vec<Preload>,
    /// How many steps one submission may take in all. `None` if the clock limits it instead.
    pub budget: Option<u64>,
}

impl Marker<'_> {
    /// The teacher's own mistake, if there is one.
    pub fn check(&self) -> Result<(), Diagnostic> {
        for part in &self.homework.parts {
            let (session, errors) = self.prepare(part, Rc::default(), Reading::default(), Version::Standard);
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

    /// A session that is ready for the submission, and the errors on the way there.
    pub(super) fn prepare(
        &self,
        part: &Part,
        submission: Rc<Submission>,
        reading: Reading,
        version: Version,
    ) -> (Replayer, Vec<Printed>) {
        let mut session = Replayer::new(self.homework.transcript, &self.options, false);
        session.capture.borrow_mut().whole_reports = WHOLE_REPORTS;
        scopes::arrange(&mut session.shell.interpreter, &part.question, version);
        let mut errors = Vec::new();
        for file in &self.preloads {
            errors.extend(session.load(file.source(), file.language()));
        }
        if let Some(given) = given_source(&part.question) {
            errors.extend(session.load(given, self.homework.transcript.language_at(part.exchanges)));
        }
        for setting in self.opening().filter(|exchange| is_setting(exchange)) {
            let answer = session.answer(setting, |printed| agrees(&setting.expected, printed));
            if !answer.is_right {
                errors.extend(answer.printed.into_iter().filter(Printed::is_error));
            }
        }
        let preloads: Vec<Source> = self.preloads.iter().map(Preload::source).collect();
        let provider = Box::new(move |request: &FileRequest| {
            file_for_submission(request, &submission, &reading, &preloads)
        });
        session.shell.interpreter.confine(SUBMISSION, provider);
        (session, errors)
    }

    /// The names that a question may take from a submission: its `defines`, or else every word of the teacher's.
    pub(super) fn names_taken_by(&self, part: &Part) -> Names {
        if !part.question.defines.is_empty() {
            return part.question.defines.iter().map(|name| name.as_str().into()).collect();
        }
        let mut names: Names = words(&part.question.given).collect();
        for exchange in self.opening().chain(part.exchanges) {
            names.extend(words(&exchange.input.text));
        }
        for file in &self.preloads {
            names.extend(words(&file.source().text));
        }
        names
    }

    /// The inputs before the first question.
    pub(super) fn opening(&self) -> impl Iterator<Item = &Exchange> {
        self.homework.opening.into_iter().flatten().filter(|it| action(&it.input.text) != Some(Action::Reset))
    }
}

pub(super) fn is_setting(exchange: &Exchange) -> bool {
    action(&exchange.input.text) == Some(Action::Set)
}

/// A submission may run the teacher's files and its own, and can read nothing else.
fn file_for_submission(
    request: &FileRequest,
    submission: &Submission,
    reading: &Reading,
    preloads: &[Source],
) -> Result<Source, Diagnostic> {
    if request.is_required
        && let Some(asking_file) = &request.caller.path
    {
        let typed = request.name.spelling().to_string();
        if let Some(source) = preloads.iter().find(|file| file_name(&file.name) == file_name(&typed)) {
            return Ok(source.clone());
        }
        if let Some(name) = submission.find(&typed, asking_file) {
            let mut source = submission.source(name)?;
            if let Some(file) = submission.code.iter().position(|it| it == name) {
                source.text = reading.without_tests(file, &source.text).into();
            }
            return Ok(source);
        }
    }
    Err(Diagnostic::error(ErrorKind::File, "a submission cannot read files")
        .help("it may `require` the homework's own files, and those that were handed in with it"))
}
