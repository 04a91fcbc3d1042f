//! Takes one reading of a submission through the questions, with a fresh session for each.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use super::budget::{Budget, STEPS_PER_BYTE};
use super::fair::Renaming;
use super::homework::{Part, is_check};
use super::leaks::LeakCheck;
use super::loading::{FormId, LOADING_LIMITS, Loader, set_limits};
use super::marks::{Check, Doubt, Marks, QuestionMarks};
use super::outline::{Content, Names, words};
use super::reading::{Reading, Readings};
use super::scopes::{self, CHECKS, GIVEN, SUBMISSION, Version};
use super::setup::{Marker, is_setting};
use super::submission::Submission;
use crate::lang::reader::Name;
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
    /// They tell an answer that did not load from a leftover test. Without them, every piece counts as an answer.
    pub readings: Option<&'m Readings<'m>>,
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
            readings: None,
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
                marks.doubts.push(format!("{check} passed only through the submission's own version of a standard name: it defines {names}"));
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
        let mut undefined = Names::new();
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
            // What follows from an earlier failure says nothing new about the submission.
            let input = &exchange.input.text;
            let needs_undefined = !undefined.is_empty() && words(input).any(|word| undefined.contains(&word));
            let follows_obstacle = marks.obstacle.is_some();
            if has_failed || needs_undefined {
                undefined.extend(defined_name(input));
            }
            let check = || {
                let mut check =
                    Check::of(&answer, self.submission, marker.homework.line_for_students(exchange));
                check
                    .doubt
                    .take_if(|doubt| follows_obstacle || needs_undefined && *doubt == Doubt::UnknownName);
                Check { is_hidden: part.hides(exchange), ..check }
            };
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
        let state = session.shell.interpreter.state();
        // An expression may be there to change the teacher's data.
        let is_data_given = state.globals().with_places().any(|(name, value, place)| {
            state.sources().get(place.source).scope == GIVEN
                && value.kind() != Kind::Function
                && !state.globals().provides(name)
        });
        for failure in loaded.errors {
            let content =
                self.readings.map_or(Content::Definition, |it| it.content_of(failure.file, failure.piece));
            if content == Content::Definition || content == Content::Expressions && is_data_given {
                self.marks.note_lost_form(&failure.error);
            }
            if !(gives_a_secret && failure.may_show_given) {
                self.marks.note_load_error(failure.error);
            }
        }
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

/// The name that an input defines, if it is a `define`.
fn defined_name(input: &str) -> Option<Name> {
    let mut words = words(input);
    words.next().filter(|word| **word == *"define").and(words.next())
}
