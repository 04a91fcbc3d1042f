//! Finds, without running anything, what is certain to go wrong when it is reached.
//!
//! `files` parses the program and all that it requires. `walk` then goes through each form, and keeps the little that
//! is `known` for certain about each value. Wherever it is in doubt it says nothing.

mod files;
mod known;
mod operands;
mod walk;

use super::interpreter::Interpreter;
use super::report::ForeignLines;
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
            let files::Parsed { files, definitions, mut findings } = files::parse(self, programs, given);
            findings.extend(walk::mistakes(&files, definitions, self.state(), MAX_FINDINGS));
            findings.sort_by_key(Diagnostic::span);
            let mut lines = ForeignLines::default();
            findings.retain(|finding| !lines.is_repeat(finding, self.state().sources()));
            if findings.len() > MAX_FINDINGS {
                findings.truncate(MAX_FINDINGS);
                findings
                    .push(Diagnostic::warning(format!("only the first {MAX_FINDINGS} mistakes are shown")));
            }
            findings
        })
    }
}
