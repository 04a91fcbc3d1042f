//! Explains a failure with its causes.

use std::cell::RefCell;
use std::rc::Rc;

use super::causes::{Causes, cell_of, entry_of, has_causes};
use super::journal::Journal;
use super::origins::Origins;
use super::replay::{NoPast, Reached, Replay};
use super::stack::Stack;
use crate::lang::machine::Failure;
use crate::lang::runtime::CellKey;
use crate::session::interpreter::Interpreter;
use crate::session::report::explain;
use crate::text::Diagnostic;

impl Interpreter {
    /// The report of the last form's failure, with as many of its causes as the budget allows.
    pub fn explain_with_causes(&self, failure: &Failure) -> Diagnostic {
        let causes = match entry_of(failure, &self.journal).filter(|_| has_causes(&failure.reason)) {
            Some(entry) => {
                let causes = self.shadow.borrow_mut().causes(failure, &self.journal, entry, || self.replay());
                causes.unwrap_or(Causes { is_over_budget: true, ..Causes::default() })
            }
            None => Causes::default(),
        };
        explain(failure, &causes, self.state())
    }

    /// Runs the session again up to the failure of this entry, however long that takes. It gives the report, the
    /// causes, and the second run with its calls in progress.
    pub fn investigate(&self, past: &Journal, entry: usize) -> Result<Investigation, NoPast> {
        let origins = Rc::new(RefCell::new(Origins::default()));
        let mut replay = self.replay();
        replay.in_full_from = entry;
        let Reached::Failure(failure) = replay.run_to(entry + 1, past, Some(origins.clone()))? else {
            return Err(NoPast::Diverged);
        };
        let mut origins = origins.borrow_mut();
        let causes = Causes::of(&failure, &origins);
        let report = explain(&failure, &causes, replay.state());
        Ok(Investigation {
            report,
            causes,
            notes_list_every_call: failure.calls.omitted == 0
                && failure.calls.calls.iter().all(|call| call.times == 1),
            cell: cell_of(&failure.reason).map(|cell| (cell.loc, cell.key)),
            stack: std::mem::take(&mut origins.stack),
            replay,
        })
    }
}

pub struct Investigation {
    pub report: Diagnostic,
    pub causes: Causes,
    pub notes_list_every_call: bool,
    /// The location and the key of the cell that the failure is about.
    pub cell: Option<(i64, CellKey)>,
    pub stack: Stack,
    pub replay: Replay,
}
