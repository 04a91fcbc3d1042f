//! Marks one submission, or a whole class on all the cores that the memory has room for.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::attempt::Attempt;
use super::budget::Budget;
use super::class::HandIn;
use super::loading::Loader;
use super::marks::Marks;
use super::rivals::{Definitions, MOST_FILES, MOST_TRIES, Rivals, disputed_name};
use super::scopes::{SUBMISSION, Version};
use super::setup::Marker;
use super::submission::{Submission, is_copy_of};
use crate::host::system;
use crate::lang::machine::with_room;
use crate::text::Diagnostic;
use crate::text::wording::{listed, quoted, shortened};

/// The first look at a submission is only for its definitions, so it gives each form few steps.
const SURVEY_STEPS: u64 = 100_000;

impl Marker<'_> {
    /// The marks in the order given. `progress` is told how many are done.
    pub fn mark_all(&self, hand_ins: &[HandIn], progress: impl Fn(usize) + Sync) -> Vec<Marks> {
        let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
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
        let marks = match Submission::read(hand_in) {
            Ok(submission) => self.mark(submission),
            Err(error) => {
                let mut marks = self.mark(Submission::default());
                for check in marks.questions.iter_mut().flat_map(|question| &mut question.checks) {
                    check.has_passed = false;
                }
                Marks { unreadable: Some(shortened(&error.headline(), 4096)), ..marks }
            }
        };
        labelled(marks, hand_in)
    }

    /// A model answer that cannot be read is the teacher's mistake, and no mark of 0.
    pub fn mark_model(&self, path: &Path) -> Result<Marks, Diagnostic> {
        let hand_in = HandIn::at(path);
        Ok(labelled(self.mark(Submission::read(&hand_in)?), &hand_in))
    }

    /// The best marks that any selection of its files gives.
    pub fn mark(&self, submission: Submission) -> Marks {
        let submission = Rc::new(submission);
        let (mut definitions, overrides) = self.survey(&submission);
        let mut doubts = [submission.doubts.clone(), self.altered_copies(&submission)].concat();
        let (selections, is_every_selection) = if definitions.len() > MOST_FILES {
            doubts.push(format!(
                "it has more than {MOST_FILES} programs, so they were not searched for rivals"
            ));
            (vec![(0..std::mem::take(&mut definitions).len()).collect()], true)
        } else {
            Rivals::among(&definitions).selections()
        };

        let parts = &self.homework.parts;
        let mut budgets = vec![
            Budget(self.budget)
                .share(parts.iter().filter(|part| !part.question.is_manual).count());
            parts.len()
        ];
        let mut best: Option<(Marks, &[usize])> = None;
        for (tried, files) in selections.iter().enumerate() {
            let (marks, endless) = (Marks::default(), HashSet::new());
            let mut attempt = Attempt {
                marker: self,
                submission: &submission,
                files,
                overrides: &overrides,
                marks,
                endless,
            };
            for (part, budget) in parts.iter().zip(&mut budgets) {
                budget.spend(attempt.answer(part, budget.share(selections.len() - tried)));
            }
            let is_perfect = attempt.marks.checks().all(|check| check.has_passed);
            if best.as_ref().is_none_or(|(marks, _)| attempt.marks.score() > marks.score()) {
                best = Some((attempt.marks, files));
            }
            if is_perfect {
                break;
            } else if budgets.iter().any(|budget| budget.is_spent()) && tried + 1 < selections.len() {
                doubts.push("it spent its budget before all its rival files were tried".to_owned());
                break;
            }
        }
        let (mut marks, files) = best.expect("there is always one selection");
        if let Some(rivalry) = rivalry(&submission, &definitions, files) {
            marks.warn(rivalry.clone());
            doubts.push(rivalry);
        }
        if !is_every_selection {
            doubts.push(format!("only {MOST_TRIES} selections of its rival files were tried"));
        }
        marks.doubts.splice(0..0, doubts);
        marks
    }

    /// What each file defines, and the standard names among all that the submission defines.
    fn survey(&self, submission: &Rc<Submission>) -> (Vec<Definitions>, Vec<String>) {
        let Some(part) = self.homework.parts.first() else { return Default::default() };
        let (mut session, _) = self.prepare(part, submission.clone(), Version::Standard);
        let mut loader = Loader {
            submission,
            preloads: &self.preloads,
            question: &part.question,
            language: self.homework.transcript.language_at(part.exchanges),
            max_steps: Some(SURVEY_STEPS),
            is_survey: true,
            endless: &mut HashSet::new(),
        };
        let definitions =
            loader.load(&(0..submission.programs.len()).collect::<Vec<_>>(), &mut session).definitions;
        let globals = session.shell.interpreter.state().globals();
        let is_defined = |name: &&str| {
            globals.is_defined_in(SUBMISSION, name) || definitions.iter().any(|file| file.contains_key(*name))
        };
        let mut overrides: Vec<String> =
            globals.provided_names().filter(is_defined).map(str::to_owned).collect();
        overrides.sort();
        (definitions, overrides)
    }

    fn altered_copies(&self, submission: &Submission) -> Vec<String> {
        let mut doubts = Vec::new();
        for name in &submission.programs {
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

/// The marks, with what the report says of whose they are.
fn labelled(mut marks: Marks, hand_in: &HandIn) -> Marks {
    if let Some(doubt) = &hand_in.doubt {
        marks.doubt(doubt.clone());
    }
    let submission = shortened(&hand_in.name.display().to_string(), 4096);
    Marks { submission, id: hand_in.id.clone(), is_late: hand_in.is_late, ..marks }
}

/// Names the rival files, if there are any, and those that the mark comes from.
fn rivalry(submission: &Submission, definitions: &[Definitions], chosen: &[usize]) -> Option<String> {
    let disputed =
        |file: usize| definitions.iter().find_map(|other| disputed_name(&definitions[file], other));
    let rivals: Vec<usize> = (0..definitions.len()).filter(|&file| disputed(file).is_some()).collect();
    let names = |files: &[usize]| {
        listed(
            &files.iter().take(5).map(|&file| quoted(&submission.programs[file])).collect::<Vec<_>>(),
            files.len(),
        )
    };
    let winners: Vec<usize> = rivals.iter().copied().filter(|file| chosen.contains(file)).collect();
    let name = quoted(disputed(*rivals.first()?)?);
    Some(format!(
        "{} are rival files, which differ in {name}; the mark is that of {}",
        names(&rivals),
        names(&winners)
    ))
}
