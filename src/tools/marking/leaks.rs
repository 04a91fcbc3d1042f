//! The check that the options `no-leaks` and `frees-all` add to a question.

use std::collections::{BTreeMap, HashSet};

use super::homework::Part;
use super::marks::{Check, QuestionMarks};
use crate::lang::Span;
use crate::lang::runtime::CellKey;
use crate::session::Interpreter;
use crate::text::Diagnostic;
use crate::text::wording::counted;
use crate::tools::inspect::Leaks;
use crate::tools::transcript::parse::Exchange;

const MAX_PLACES_SHOWN: usize = 20;

pub struct LeakCheck<'p> {
    part: &'p Part<'p>,
    /// The cells from before the question's first input in this session.
    earlier_cells: Option<HashSet<CellKey>>,
    report: String,
    /// The report as it stood before the first hidden input. A later one could quote that input.
    visible_report: Option<String>,
}

impl<'p> LeakCheck<'p> {
    pub fn of(part: &'p Part) -> LeakCheck<'p> {
        LeakCheck { part, earlier_cells: None, report: String::new(), visible_report: None }
    }

    pub fn before_input(&mut self, exchange: &Exchange, interpreter: &mut Interpreter) {
        if !self.part.question.forbids_leaks {
            return;
        }
        let all_cells = || interpreter.state().heap().cells().map(|cell| cell.reference.key).collect();
        let earlier = self.earlier_cells.get_or_insert_with(all_cells);
        if self.part.hides(exchange) && self.visible_report.is_none() {
            self.visible_report = Some(self.report.clone() + &lost_cells(interpreter, earlier));
        }
    }

    pub fn after_session(&mut self, interpreter: &mut Interpreter) {
        let Some(earlier) = self.earlier_cells.take() else { return };
        let mut report = lost_cells(interpreter, &earlier);
        if report.is_empty() && self.part.question.frees_all {
            report = live_cells(interpreter, &earlier);
        }
        self.report += &report;
    }

    /// `others` are the marks for the question's other checks.
    pub fn result(self, others: &QuestionMarks) -> Check {
        let (name, kept, lost) = if self.part.question.frees_all {
            ("frees all", "every cell was freed", "cells were not freed")
        } else {
            ("no leaks", "no cell was lost", "cells were lost without being freed")
        };
        let answer = match (others.is_perfect(), self.report.is_empty()) {
            (false, _) => "this is earned only when the question's other checks pass",
            (true, false) => lost,
            (true, true) => kept,
        };
        let has_passed = others.is_perfect() && self.report.is_empty();
        let visible_report = self.visible_report.filter(|report| !report.is_empty() && !has_passed);
        Check {
            name: name.to_owned(),
            has_passed,
            is_hidden: self.part.has_hidden_inputs() && visible_report.is_none(),
            answer: answer.to_owned(),
            comparison: format!("  {answer}\n"),
            report: visible_report.unwrap_or(self.report),
            ..Check::default()
        }
    }
}

fn lost_cells(interpreter: &mut Interpreter, earlier: &HashSet<CellKey>) -> String {
    let lost = Leaks::since(interpreter, earlier);
    lost.map(|lost| lost.render(interpreter.state().sources(), false)).unwrap_or_default()
}

fn live_cells(interpreter: &Interpreter, earlier: &HashSet<CellKey>) -> String {
    let state = interpreter.state();
    let mut counts: BTreeMap<Span, usize> = BTreeMap::new();
    for cell in state.heap().cells().filter(|cell| !earlier.contains(&cell.reference.key)) {
        *counts.entry(cell.reference.made).or_default() += 1;
    }
    let entry = |(place, count): (Span, usize)| {
        let entry = Diagnostic::titled(format!("never freed: {}", counted(count, "cell")));
        entry.also(place, "allocated here").render(state.sources(), false) + "\n"
    };
    counts.into_iter().take(MAX_PLACES_SHOWN).map(entry).collect()
}
