//! Finds the causes of each error without being asked, within a budget.

use std::cell::RefCell;
use std::rc::Rc;

use super::causes::Causes;
use super::journal::Journal;
use super::origins::Origins;
use super::replay::Replay;
use crate::lang::machine::Failure;
use crate::lang::runtime::meter;

/// How many steps may be run again for one error without being asked. It is a count and not a time, so that a
/// report is the same on every machine and in both evaluators.
const BUDGET_STEPS: u64 = 400_000;
/// What an entry of the journal costs beside its own steps.
const STEPS_PER_ENTRY: u64 = 20;
/// A shadow that has grown larger than this is given up.
const MAX_SHADOW_BYTES: usize = 64 << 20;

/// A second run that stays where the last error left it. So each error costs only the steps since the one before.
#[derive(Default)]
pub struct Shadow {
    run: Option<(Box<Replay>, Rc<RefCell<Origins>>)>,
    /// What the run takes. That does not count against the program's memory limit while the program runs.
    bytes: usize,
    /// How many entries have been costed, and what it would cost to run those that the shadow has not.
    entries_costed: usize,
    steps_behind: u64,
    is_given_up: bool,
}

impl Drop for Shadow {
    fn drop(&mut self) {
        meter::add(self.bytes);
    }
}

impl Shadow {
    /// The causes of the failure of the journal's last entry. `None` if finding them would pass the budget.
    pub(super) fn causes(
        &mut self,
        failure: &Failure,
        journal: &Journal,
        entry: usize,
        start: impl FnOnce() -> Replay,
    ) -> Option<Causes> {
        for index in self.entries_costed..journal.len() {
            let steps = journal.run(index).filter(|run| run.shortcut.is_none()).map_or(0, |run| run.steps());
            self.steps_behind += STEPS_PER_ENTRY + steps;
        }
        self.entries_costed = journal.len();
        let failed_form = journal.run(entry)?;
        let skipped_steps = if failed_form.shortcut.is_some() { failed_form.steps() } else { 0 };
        if self.is_given_up || self.steps_behind + skipped_steps > BUDGET_STEPS {
            return None;
        }
        self.steps_behind = 0;

        let outside = meter::bytes();
        meter::add(std::mem::take(&mut self.bytes));
        let causes = self.catch_up(failure, journal, entry, start);
        if causes.is_none() || meter::bytes() - outside > MAX_SHADOW_BYTES {
            self.is_given_up = true;
            self.run = None;
        }
        self.bytes = meter::bytes() - outside;
        meter::subtract(self.bytes);
        causes
    }

    fn catch_up(
        &mut self,
        failure: &Failure,
        journal: &Journal,
        entry: usize,
        start: impl FnOnce() -> Replay,
    ) -> Option<Causes> {
        let (replay, origins) = self.run.get_or_insert_with(|| (Box::new(start()), Rc::default()));
        replay.in_full_from = entry;
        replay.run_to(entry + 1, journal, Some(origins.clone())).ok()?;
        Some(Causes::of(failure, &origins.borrow()))
    }
}
