//! Takes some of a submission's files through the questions, with a fresh session for each.

use std::collections::HashSet;
use std::rc::Rc;

use super::budget::{Budget, STEPS_PER_BYTE};
use super::fair::Renaming;
use super::homework::{Part, is_check};
use super::loading::{FormId, LOADING_LIMITS, Loader, set_limits};
use super::marks::{Check, Marks, QuestionMarks};
use super::scopes::{self, CHECKS, SUBMISSION, Version};
use super::setup::{Marker, is_setting};
use super::submission::Submission;
use crate::lang::runtime::Kind;
use crate::session::Printed;
use crate::text::wording::{listed_up_to, quoted};
use crate::tools::inspect::Leaks;
use crate::tools::shell::{Action, action};
use crate::tools::transcript::answers::agrees;
use crate::tools::transcript::parse::Exchange;
use crate::tools::transcript::replay::Replayer;

pub struct Attempt<'m, 't> {
    pub marker: &'m Marker<'t>,
    pub submission: &'m Rc<Submission>,
    /// Positions in the submission's list of programs.
    pub files: &'m [usize],
    /// The standard names that the submission defines too.
    pub overrides: &'m [String],
    pub marks: Marks,
    pub endless: HashSet<FormId>,
}

impl Attempt<'_, '_> {
    /// Gives the number of steps that it took.
    pub fn answer(&mut self, part: &Part, mut budget: Budget) -> u64 {
        let question = &part.question;
        if question.is_manual {
            self.marks.questions.push(QuestionMarks::of(part));
            return 0;
        }
        let own: Vec<String> = self
            .overrides
            .iter()
            .filter(|name| !question.without.contains(name))
            .map(|name| quoted(name))
            .collect();
        let has_two_versions = question.defines.is_empty() && !own.is_empty();
        let (mut marks, mut steps) =
            self.run(part, Version::Standard, budget.share(if has_two_versions { 2 } else { 1 }));
        if has_two_versions && marks.passed() < marks.checks.len() {
            budget.spend(steps);
            let (with_own, more_steps) = self.run(part, Version::Submissions, budget);
            steps += more_steps;
            if let Some(check) = marks.take_passes_from(with_own) {
                let names = listed_up_to(&own, 5);
                self.marks.doubt(format!("{check} passed only through the submission's own version of a standard name: it defines {names}"));
            }
        }
        if let Some(check) = marks.failures().find(|check| check.ran_out) {
            self.marks.doubt(format!("{} spent its budget", marks.title(check)));
        }
        self.marks.questions.push(marks);
        steps
    }

    /// The marks, and the number of steps that they took.
    fn run(&mut self, part: &Part, version: Version, mut budget: Budget) -> (QuestionMarks, u64) {
        let sessions: Vec<&[Exchange]> =
            part.exchanges.split(|it| action(&it.input.text) == Some(Action::Reset)).collect();
        let (mut marks, mut leaks, mut steps) = (QuestionMarks::of(part), String::new(), 0);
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
            let have_others_passed = marks.obstacle.is_none() && marks.passed() == marks.checks.len();
            // The report could quote a hidden input.
            marks.checks.push(Check {
                is_hidden: part.has_hidden_inputs(),
                ..Check::of_leaks(leaks, have_others_passed)
            });
        }
        (marks, steps)
    }

    fn run_session(
        &mut self,
        part: &Part,
        version: Version,
        exchanges: &[Exchange],
        budget: Budget,
        marks: &mut QuestionMarks,
        leaks: &mut String,
    ) -> u64 {
        let marker = self.marker;
        let (mut session, _) = marker.prepare(part, self.submission.clone(), version);
        let steps_before = session.shell.interpreter.steps();
        // Loading may take half of the budget.
        let reading_steps = self.load(&mut session, part, budget.share(2 * LOADING_LIMITS as usize));
        scopes::arrange(&mut session.shell.interpreter, &part.question, version);
        session.shell.interpreter.enter_scope(CHECKS);
        let taken = |session: &Replayer| session.shell.interpreter.steps() - steps_before + reading_steps;

        let opening: Vec<&Exchange> = marker.opening().filter(|exchange| !is_setting(exchange)).collect();
        let count = opening.len() + exchanges.len();
        // A quarter of the budget is kept for the later inputs, so that a loop in one costs only that one.
        let (reserve, mut renaming, mut earlier_cells) =
            (budget.share(4 * count), Renaming::new(part.question.tolerance), HashSet::new());
        for (index, exchange) in opening.iter().copied().chain(exchanges).enumerate() {
            let mut left = budget.without(reserve, count - index - 1);
            left.spend(taken(&session));
            set_limits(
                &mut session.shell.interpreter,
                left.limit(marker.options.max_steps),
                marker.options.timeout,
            );
            let is_opening = index < opening.len();
            if index == opening.len() {
                earlier_cells =
                    session.shell.interpreter.state().heap().cells().map(|cell| cell.reference.key).collect();
            }
            let answer = session.answer(exchange, |printed| {
                if is_opening {
                    agrees(&exchange.expected, printed)
                } else {
                    renaming.agrees(exchange, printed)
                }
            });
            let has_failed = !answer.is_right && answer.printed.iter().any(Printed::is_error);
            if !is_opening && is_check(exchange) {
                marks.checks.push(Check::of(&answer, part.hides(exchange)));
            } else if has_failed && marker.homework.has_questions() && marks.obstacle.is_none() {
                marks.obstacle = Some(Check::of(&answer, part.hides(exchange)));
            }
        }
        let interpreter = &mut session.shell.interpreter;
        if part.question.forbids_leaks
            && let Some(lost) = Leaks::since(interpreter, &earlier_cells)
        {
            *leaks += &lost.render(interpreter.state().sources(), false);
        }
        taken(&session)
    }

    /// Notes what goes wrong, and gives the cost of reading the files, in steps.
    fn load(&mut self, session: &mut Replayer, part: &Part, for_one_form: Budget) -> u64 {
        let (marker, question) = (self.marker, &part.question);
        let mut loader = Loader {
            submission: self.submission,
            preloads: &marker.preloads,
            question,
            language: marker.homework.transcript.language_at(part.exchanges),
            max_steps: for_one_form.limit(marker.options.max_steps),
            is_survey: false,
            endless: &mut self.endless,
        };
        let loaded = loader.load(self.files, session);
        let gives_a_secret = question.is_hidden && !question.given.is_empty();
        for (error, may_show_given) in loaded.errors {
            self.marks.note_load_error(error, gives_a_secret && may_show_given);
        }
        let state = session.shell.interpreter.state();
        for (name, value, place) in state.globals().with_places() {
            let is_submissions = state.sources().get(place.source).scope == SUBMISSION;
            if is_submissions
                && state.globals().provides(name)
                && value.kind() != Kind::Function
                && !gives_a_secret
            {
                let name = quoted(name);
                self.marks.warn(format!("you define {name} as something that is no function, which hides the standard one; choose another name"));
            }
        }
        loaded.bytes as u64 * STEPS_PER_BYTE
    }
}
