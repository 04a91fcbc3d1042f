//! The causes of an error: where its wrong value came from, or which calls freed its cell.

use std::rc::Rc;

use super::journal::Journal;
use super::origins::{Origins, WrongValue};
use crate::lang::machine::{Failure, Reason};
use crate::lang::runtime::RefVal;
use crate::session::report::calls::CallInWords;
use crate::text::Diagnostic;

#[derive(Default)]
pub struct Causes {
    pub wrong_value: Option<WrongValue>,
    /// The innermost first.
    pub freeing_calls: Vec<Rc<CallInWords>>,
    /// There may be causes, but finding them would have taken too long.
    pub is_over_budget: bool,
}

impl Causes {
    pub(super) fn of(failure: &Failure, origins: &Origins) -> Causes {
        let freeing_calls =
            cell_of(&failure.reason).map(|cell| origins.freeing_calls(cell)).unwrap_or_default();
        Causes { wrong_value: origins.of_wrong_value(failure), freeing_calls, is_over_budget: false }
    }
}

pub(super) fn has_causes(reason: &Reason) -> bool {
    use Reason::*;
    matches!(reason, NotAFunction(_) | NotABoolean { .. } | WrongKind { .. } | CellKind { .. })
        || matches!(reason, DivisionByZero(_) | IndexOutOfRange { .. } | UseAfterFree(_) | DoubleFree(_))
}

/// The cell that the failure is about.
pub fn cell_of(reason: &Reason) -> Option<&RefVal> {
    use Reason::*;
    match reason {
        UseAfterFree(cell) | DoubleFree(cell) | NoValueYet(cell) | Pinned(cell) | CellKind { cell, .. } => {
            Some(cell)
        }
        _ => None,
    }
}

/// The error that `:why` and `:debug` are about.
#[derive(Clone)]
pub struct LastError {
    pub report: Diagnostic,
    /// Whether the program had started, so that the error has a past.
    pub has_run: bool,
    /// The index of its form in the journal, if that was kept.
    pub entry: Option<usize>,
    /// Whether it was stopped from outside, or reached a limit.
    pub is_limit: bool,
}

impl LastError {
    pub fn before_running(report: Diagnostic) -> LastError {
        LastError { report, has_run: false, entry: None, is_limit: false }
    }

    pub fn of_failure(report: Diagnostic, failure: &Failure, journal: &Journal) -> LastError {
        LastError {
            report,
            has_run: true,
            entry: entry_of(failure, journal),
            is_limit: matches!(failure.reason, Reason::Limit(_) | Reason::Output(_)),
        }
    }
}

/// The journal's last entry, if that is the one which failed like this.
pub(super) fn entry_of(failure: &Failure, journal: &Journal) -> Option<usize> {
    let last = journal.len().checked_sub(1)?;
    let run = journal.run(last)?;
    // Nothing is added after a gap, so the last entry is this failure's only if it made the gap.
    let is_latest =
        journal.gap.is_none() || (!run.is_repeatable() && matches!(failure.reason, Reason::Limit(_)));
    (is_latest && run.ending.as_ref()?.failed_at == Some(failure.span)).then_some(last)
}
