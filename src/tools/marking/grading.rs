//! Marks one submission, or a whole class on all the cores that the memory has room for.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::attempt::Attempt;
use super::budget::Budget;
use super::class::HandIn;
use super::loading::Loader;
use super::marks::{Marks, QuestionMarks};
use super::outline::{Names, Outline};
use super::reading::{MAX_READINGS, Reading, Readings, Rivalry};
use super::scopes::Version;
use super::setup::Marker;
use super::submission::{Submission, count_definitions, is_copy_of, not_read};
use crate::host::system;
use crate::lang::machine::with_room;
use crate::lang::reader::Name;
use crate::text::wording::{listed_up_to, quoted, shortened};

/// The first look at a submission is only for its definitions, so it gives each form few steps.
const SURVEY_STEPS: u64 = 100_000;

impl Marker<'_> {
    /// The marks in the order given. `progress` is told how many are done.
    pub fn mark_all(&self, hand_ins: &[HandIn], progress: impl Fn(usize) + Sync) -> Vec<Marks> {
        let next = AtomicUsize::new(0);
        let done = Mutex::new(Vec::new());
        let work = || {
            loop {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(hand_in) = hand_ins.get(index) else { break };
                let marks = self.mark_hand_in(hand_in);
                let mut done = done.lock().expect("no grader panics");
                done.push((index, marks));
                progress(done.len());
            }
        };
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let workers = cores.min(hand_ins.len()).min(system::sessions_that_fit(self.options.max_memory_mib));
        thread::scope(|scope| {
            for _ in 1..workers {
                // If a thread cannot start, the others do its share.
                thread::Builder::new().spawn_scoped(scope, || with_room(work)).ok();
            }
            work();
        });
        let mut done = done.into_inner().expect("no grader panics");
        done.sort_by_key(|(index, _)| *index);
        done.into_iter().map(|(_, marks)| marks).collect()
    }

    fn mark_hand_in(&self, hand_in: &HandIn) -> Marks {
        let marks = match Submission::read(hand_in, &self.homework.languages) {
            _ if hand_in.is_absent => {
                self.without_program("nothing was handed in with the rest of the class")
            }
            Ok(submission) => self.mark(submission),
            Err(error) => self.without_program(&error.message),
        };
        labelled(marks, hand_in)
    }

    /// Every check fails, for this one reason.
    fn without_program(&self, reason: &str) -> Marks {
        let mut marks = self.mark(Submission::default());
        for question in &mut marks.questions {
            question.obstacle = None;
            question.missing_names.clear();
            for check in &mut question.checks {
                check.has_passed = false;
                check.comparison = "  there was no program to run\n".to_owned();
                check.report.clear();
            }
        }
        Marks { unreadable: Some(shortened(reason, 4096)), ..marks }
    }

    pub fn mark(&self, submission: Submission) -> Marks {
        self.mark_best_reading(&Rc::new(submission)).0
    }

    /// The marks of its best reading, with all that the other readings show, and that reading.
    pub(super) fn mark_best_reading(&self, submission: &Rc<Submission>) -> (Marks, Reading) {
        let outlines = self.survey(submission);
        let taken: Names = self.homework.parts.iter().flat_map(|part| self.names_taken_by(part)).collect();
        let readings = Readings::of(&outlines, submission.program_count, &taken);
        let mut results = self.try_readings(submission, &readings);
        let has_tried_all = results.len() == readings.all.len();
        let best = best_of(&results, &readings.all);
        let reading = &readings.all[best];
        let mut marks = results.remove(best);

        for other in &results {
            marks.note_other_reading(other);
        }
        for (at, part) in self.homework.parts.iter().enumerate().filter(|(_, part)| !part.question.is_manual)
        {
            let question = &mut marks.questions[at];
            let reached = readings.reached_from(self.names_taken_by(part));
            if let Some(rivalry) = readings.rivalry(reading, submission.program_count, &reached) {
                let words = rivalry_words(submission, &rivalry);
                // If every reading earns the same, it does not matter which rival the student meant.
                let is_choice_idle = has_tried_all
                    && results.iter().all(|other| other.questions[at].score() == question.score());
                question.rivalry = (!is_choice_idle).then(|| words.clone());
                question.notes.push(words);
            }
            for &file in &reading.files {
                note_redefinitions(
                    question,
                    submission,
                    file,
                    outlines[file].redefined.intersection(&reached),
                );
            }
        }
        marks.doubts_about_losses.extend(self.altered_copies(submission));
        marks.doubts_about_losses.extend(submission.unread.iter().cloned());
        marks.doubts_about_losses.extend(partly_read_texts(submission, &outlines));
        if !readings.is_complete {
            marks.doubts_about_losses.push(format!(
                "its files allow too many readings, of which at most {MAX_READINGS} were tried"
            ));
        } else if !has_tried_all {
            marks
                .doubts_about_losses
                .push("it spent its budget before all its readings were tried".to_owned());
        }
        if !reading.tests.is_empty() {
            marks.warn(
                "your own tests change what the checks find, so the checks ran without them".to_owned(),
            );
        }
        marks.copy_note = self.homework.copy_note.clone();
        (marks, reading.clone())
    }

    /// The marks for each reading in turn, until one is perfect or the budget is spent.
    fn try_readings(&self, submission: &Rc<Submission>, readings: &Readings) -> Vec<Marks> {
        let count = readings.all.len();
        let parts = &self.homework.parts;
        let mut budgets = vec![self.budget_for_a_question(); parts.len()];
        let mut results = Vec::new();
        for (index, reading) in readings.all.iter().enumerate() {
            let mut attempt = Attempt::new(self, submission, reading);
            attempt.readings = Some(readings);
            for (part, budget) in parts.iter().zip(&mut budgets) {
                // The submission as it was handed in is the likeliest reading, so the others get only a quarter.
                let share = match (index, count) {
                    (0, 2..) => budget.without(budget.share(4), 1),
                    _ => budget.share(count - index),
                };
                budget.spend(attempt.answer(part, share));
            }
            let is_perfect = attempt.marks.checks().all(|check| check.has_passed);
            results.push(attempt.marks);
            if is_perfect || budgets.iter().any(|budget| budget.is_spent()) {
                break;
            }
        }
        results
    }

    pub(super) fn budget_for_a_question(&self) -> Budget {
        Budget(self.budget).share(self.homework.parts.iter().filter(|part| !part.question.is_manual).count())
    }

    /// The outline of each file that holds code.
    pub(super) fn survey(&self, submission: &Rc<Submission>) -> Vec<Outline> {
        let Some(part) = self.homework.parts.first() else { return Vec::new() };
        let (mut session, _) = self.prepare(part, submission.clone(), Reading::default(), Version::Standard);
        let mut loader = Loader {
            submission,
            preloads: &self.preloads,
            question: &part.question,
            language: self.homework.transcript.language_at(part.exchanges),
            max_steps: Some(SURVEY_STEPS),
            endless: &mut HashSet::new(),
        };
        loader.survey(&mut session)
    }

    fn altered_copies(&self, submission: &Submission) -> Vec<String> {
        let mut doubts = Vec::new();
        for name in &submission.code[..submission.program_count] {
            let path = submission.path_of(name).display().to_string();
            for file in self.preloads.iter().filter(|file| is_copy_of(&file.path.to_string_lossy(), &path)) {
                let teachers = file.source();
                if !submission
                    .source(name)
                    .is_ok_and(|copy| copy.text.split_whitespace().eq(teachers.text.split_whitespace()))
                {
                    doubts.push(format!(
                        "it has an altered copy of {}; the teacher's definitions stand",
                        quoted(&teachers.name)
                    ));
                }
            }
        }
        doubts
    }
}

/// The position of the first result with the highest score. Among equals, one that loads the same files or more with
/// fewer faults is taken, so that a fault which another reading cures is not reported.
fn best_of(results: &[Marks], readings: &[Reading]) -> usize {
    let faults = |marks: &Marks| {
        let missing_names: usize = marks.questions.iter().map(|question| question.missing_names.len()).sum();
        (missing_names, marks.load_errors.len())
    };
    // A test that fails under every reading is a form that did not load, so leaving it out cures nothing.
    let do_tests_load =
        results.iter().zip(readings).any(|(marks, it)| it.tests.is_empty() && marks.load_errors.is_empty());
    let mut best = 0;
    for (index, marks) in results.iter().enumerate() {
        let hides_errors =
            !do_tests_load && readings[best].tests.is_empty() && !readings[index].tests.is_empty();
        let loads_better = readings[index].has_files_of(&readings[best])
            && !hides_errors
            && faults(marks) < faults(&results[best]);
        if marks.score() > results[best].score() || marks.score() == results[best].score() && loads_better {
            best = index;
        }
    }
    best
}

/// The text files with code that did not become forms, as in a notebook, or after a missing bracket.
fn partly_read_texts(submission: &Submission, outlines: &[Outline]) -> Vec<String> {
    let mut reasons = Vec::new();
    for (name, outline) in submission.code.iter().zip(outlines).skip(submission.program_count) {
        let written = submission.source(name).map_or(0, |source| count_definitions(&source.text));
        let read = outline.items.iter().filter(|item| item.name().is_some()).count();
        if read < written || outline.foreign_words.is_some() && outline.items.is_empty() {
            reasons.push(not_read(name, "it seems to hold code, but not all of that is well formed"));
        }
    }
    reasons
}

/// The marks, with what the report says of whose they are.
pub(super) fn labelled(mut marks: Marks, hand_in: &HandIn) -> Marks {
    marks.doubts.extend(hand_in.doubt.clone());
    let submission = shortened(&hand_in.name.display().to_string(), 4096);
    Marks {
        submission,
        id: hand_in.id.clone(),
        is_late: hand_in.is_late,
        is_absent: hand_in.is_absent,
        earlier_attempts: hand_in.earlier_attempts.clone(),
        ..marks
    }
}

/// A lost mark is not certain where the student may have meant an earlier definition.
fn note_redefinitions<'n>(
    question: &mut QuestionMarks,
    submission: &Submission,
    file: usize,
    names: impl Iterator<Item = &'n Name>,
) {
    let names: Vec<String> = names.map(|name| quoted(name)).collect();
    if names.is_empty() || question.is_perfect() {
        return;
    }
    let path = submission.path_of(&submission.code[file]);
    let words = format!(
        "{} defines {} more than once, and only the last definition counts",
        quoted(&path.file_name().unwrap_or_default().to_string_lossy()),
        listed_up_to(&names, 5)
    );
    question.doubts.push(question.titled(&words));
    question.notes.push(words);
}

fn rivalry_words(submission: &Submission, rivalry: &Rivalry) -> String {
    let names: Vec<String> = rivalry.files.iter().map(|&file| quoted(&submission.code[file])).collect();
    format!(
        "{} are rival files, which differ in {}; the mark is that of {}",
        listed_up_to(&names, 5),
        quoted(rivalry.name),
        quoted(&submission.code[rivalry.winner])
    )
}
