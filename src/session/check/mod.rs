//! Finds, without running anything, what is certain to go wrong when it is reached.
//!
//! `files` parses the program and all that it requires. `walk` then goes through each form in the order in which it
//! would run. It keeps what is `known` about each value from where that is made, and the `facts` that its uses add.
//! Wherever it is in doubt it says nothing. `report` puts its `findings` into words.

mod facts;
mod files;
mod findings;
mod known;
mod needs;
mod walk;

pub use findings::{Finding, Mistake};

pub use known::{Definitions, File, Known};
pub use needs::{Need, User, result_kind};
pub use walk::findings;

use super::interpreter::Interpreter;
use super::report::{self, ForeignLines};
use crate::imperative::Language;
use crate::lang::machine::with_room;
use crate::lang::reader::Name;
use crate::text::{Diagnostic, Source};

const MAX_FINDINGS: usize = 200;

impl Interpreter {
    /// The mistakes in `programs`, taken as run in order after something that defines the `given` names.
    /// Checking defines names without their values, so the session is of no other use afterwards.
    pub fn check(&mut self, programs: Vec<(Source, Option<Language>)>, given: &[Name]) -> Vec<Diagnostic> {
        with_room(|| {
            let files::Parsed { files, definitions, mut reports } = files::parse(self, programs, given);
            let state = self.state();
            let found = findings(&files, &definitions, state).into_iter().take(MAX_FINDINGS + 1);
            reports.extend(found.map(|finding| report::finding(finding, state)));
            reports.sort_by_key(Diagnostic::span);
            let mut lines = ForeignLines::default();
            reports.retain(|report| report.is_error() || !report.is_repeat);
            reports.retain(|report| !lines.is_repeat(report, state.sources()));
            if reports.len() > MAX_FINDINGS {
                reports.truncate(MAX_FINDINGS);
                reports.push(report::too_many_findings(MAX_FINDINGS));
            }
            reports
        })
    }
}
