//! Takes one reading of a submission through the questions, with a fresh session for each.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::budget::{Budget, STEPS_PER_BYTE};
use super::fair::Renaming;
use super::homework::{Part, is_check};
use super::leaks::LeakCheck;
use super::loading::{FormId, LOADING_LIMITS, Loader, set_limits};
use super::marks::{Check, Marks, QuestionMarks};
use super::reading::Reading;
use super::scopes::{self, CHECKS, SUBMISSION, Version};
use super::setup::{Marker, is_setting};
use super::submission::Submission;
use crate::lang::runtime::Kind;
use crate::session::Printed;
use crate::text::Source;
use crate::text::wording::{listed_up_to, quoted};
use crate::tools::shell::{Action, action};
use crate::tools::transcript::answers::agrees;
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::Replayer;

pub struct Attempt<'m, 't> {
    marker: &'m Marker<'t>,
    submission: &'m Rc<Submission>,
    reading: &'m Reading,
    /// RefLang that runs after the submission, as a part of it.
    pub appendix: String,
    pub marks: Marks,
    /// The standard names that the submission defines too.
    overrides: BTreeSet<String>,
    endless: HashSet<FormId>,
}

impl<'m, 't> Attempt<'m, 't> {
    pub fn new(
        marker: &'m Marker<'t>,
        submission: &'m Rc<Submission>,
        reading: &'m Reading,
    ) -> Attempt<'m, 't> {
        Attempt {
            marker,
            submission,
            reading,
            appendix: String::new(),
            marks: Marks::default(),
            overrides: BTreeSet::new(),
            endless: HashSet::new(),
        }
    }

    /// Gives the number of steps that it took.
    pub fn answer(&mut self, part: &Part, mut budget: Budget) -> u64 {
        let question = &part.question;
        if question.is_manual {
            self.marks.questions.push(QuestionMarks::of(part));
            return 0;
        }
        let (mut marks, mut steps) = self.run(part, Version::Standard, budget);
        let own = self.overrides.iter().filter(|name| !question.without.contains(name));
        let own: Vec<String> = own.map(|name| quoted(name)).collect();
        if question.defines.is_empty() && !own.is_empty() && !marks.is_perfect() {
            budget.spend(steps);
            let (with_own, more_steps) = self.run(part, Version::Submissions, budget);
            steps += more_steps;
            if let Some(check) = marks.take_passes_from(with_own) {
                let names = listed_up_to(&own, 5);
                self.marks.doubts.push(format!("{check} passed only through the submission's own version of a standard name: it defines {names}"));
            }
        }
        self.marks.questions.push(marks);
        steps
    }

    /// The marks, and the number of steps that they took.
    fn run(&mut self, part: &Part, version: Version, mut budget: Budget) -> (QuestionMarks, u64) {
        let sessions: Vec<&[Exchange]> =
            part.exchanges.split(|it| action(&it.input.text) == Some(Action::Reset)).collect();
        let mut marks = QuestionMarks::of(part);
        let mut leaks = LeakCheck::of(part);
        let mut steps = 0;
        for (index, exchanges) in sessions.iter().enumerate() {
            let share = budget.share(sessions.len() - index);
            let taken = self.run_session(part, version, exchanges, share, &mut marks, &mut leaks);
            budget.spend(taken);
            steps += taken;
        }
        for check in &mut marks.checks {
            check.has_passed &= marks.obstacle.is_none();
        }
        if part.question.forbids_leaks {
            marks.checks.push(leaks.result(&marks));
        }
        (marks, steps)
    }

    fn run_session(
        &mut self,
        part: &Part,
        version: Version,
        exchanges: &[Exchange],
        mut budget: Budget,
        marks: &mut QuestionMarks,
        leaks: &mut LeakCheck,
    ) -> u64 {
        let marker = self.marker;
        let (mut session, _) = marker.prepare(part, self.submission.clone(), self.reading.clone(), version);
        let steps_before = session.shell.interpreter.steps();
        // Loading may take half of the budget.
        let reading_steps = self.load(&mut session, part, budget.share(2 * LOADING_LIMITS as usize));
        if version == Version::Standard && part.question.defines.is_empty() && !self.overrides.is_empty() {
            // The other half is for a run with the submission's own versions.
            budget = budget.share(2);
        }
        marks.missing_names = scopes::missing_names(&session.shell.interpreter, &part.question);
        scopes::arrange(&mut session.shell.interpreter, &part.question, version);
        session.shell.interpreter.enter_scope(CHECKS);
        let taken = |session: &Replayer| session.shell.interpreter.steps() - steps_before + reading_steps;

        let opening: Vec<&Exchange> = marker.opening().filter(|exchange| !is_setting(exchange)).collect();
        let count = opening.len() + exchanges.len();
        // A quarter of the budget is kept for the later inputs, so that a loop in one costs only that one.
        let reserve = budget.share(4 * count);
        let mut renaming = Renaming::new(part.question.tolerance);
        for (index, exchange) in opening.iter().copied().chain(exchanges).enumerate() {
            let mut left = budget.without(reserve, count - index - 1);
            left.spend(taken(&session));
            let interpreter = &mut session.shell.interpreter;
            set_limits(interpreter, left.limit(marker.options.max_steps), marker.options.timeout);
            let is_opening = index < opening.len();
            if !is_opening {
                leaks.before_input(exchange, interpreter);
            }
            let answer = session.answer(exchange, |printed| {
                if is_opening {
                    agrees(&exchange.expected, printed)
                } else {
                    renaming.agrees(exchange, printed)
                }
            });
            let has_failed = !answer.is_right && answer.printed.iter().any(Printed::is_error);
            let check = || Check { is_hidden: part.hides(exchange), ..Check::of(&answer, self.submission) };
            if !is_opening && is_check(exchange) {
                marks.checks.push(check());
            } else if has_failed && marks.obstacle.is_none() {
                if marker.homework.has_questions() {
                    marks.obstacle = Some(check());
                } else {
                    marks.failed_inputs.push(check());
                }
            }
        }
        leaks.after_session(&mut session.shell.interpreter);
        taken(&session)
    }

    /// Notes what goes wrong, and gives the cost of reading the files, in steps.
    fn load(&mut self, session: &mut Replayer, part: &Part, for_one_form: Budget) -> u64 {
        let question = &part.question;
        let mut loader = Loader {
            submission: self.submission,
            preloads: &self.marker.preloads,
            question,
            language: self.marker.homework.transcript.language_at(part.exchanges),
            max_steps: for_one_form.limit(self.marker.options.max_steps),
            endless: &mut self.endless,
        };
        let loaded = loader.load(self.reading, session);
        if !self.appendix.is_empty() {
            session.load(Source::new("<appendix>", &self.appendix), None);
        }
        let gives_a_secret = question.is_hidden && !question.given.is_empty();
        for failure in loaded.errors {
            self.marks.has_broken_program |= failure.breaks_program;
            self.marks.note_load_error(failure.error, gives_a_secret && failure.may_show_given);
        }
        let state = session.shell.interpreter.state();
        for (name, value, place) in state.globals().with_places() {
            if state.sources().get(place.source).scope != SUBMISSION || !state.globals().provides(name) {
                continue;
            }
            if !question.without.iter().any(|withheld| **withheld == **name) {
                self.overrides.insert(name.to_string());
            }
            if value.kind() != Kind::Function && !gives_a_secret {
                let name = quoted(name);
                self.marks.warn(format!("you define {name} as something that is no function, which hides the standard one; choose another name"));
            }
        }
        loaded.bytes as u64 * STEPS_PER_BYTE
    }
}
