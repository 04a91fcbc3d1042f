//! One submission's results.

use super::fair::is_out_of_time;
use super::homework::Part;
use crate::session::Printed;
use crate::text::wording::shortened;
use crate::tools::shell::Question;
use crate::tools::transcript::compare::lines;
use crate::tools::transcript::replay::{Answer, load_error};

const MOST_LOAD_ERRORS: usize = 20;
const MOST_REASONS: usize = 10;

#[derive(Default)]
pub struct Marks {
    pub submission: String,
    pub id: String,
    pub is_late: bool,
    /// Why it could not be read at all.
    pub unreadable: Option<String>,
    /// What went wrong as it loaded, each once.
    pub(super) load_errors: Vec<Printed>,
    /// The first of those that the student must not see, because it may quote what a hidden question gives.
    pub(super) hidden_load_error: Option<Printed>,
    /// For the student.
    pub(super) warnings: Vec<String>,
    /// For the teacher.
    pub(super) doubts: Vec<String>,
    pub(super) questions: Vec<QuestionMarks>,
}

pub(super) struct QuestionMarks {
    pub question: Question,
    pub points: f64,
    pub checks: Vec<Check>,
    /// An input that is no check and gave an error, which fails them all.
    pub obstacle: Option<Check>,
}

#[derive(Default)]
pub(super) struct Check {
    pub name: String,
    pub has_passed: bool,
    pub is_hidden: bool,
    /// Whether the limit on steps or time stopped it.
    pub ran_out: bool,
    /// The input, what was expected and what came.
    pub comparison: String,
    /// The whole error or leak report.
    pub report: String,
}

impl Marks {
    pub fn score(&self) -> f64 {
        self.questions.iter().fold(0.0, |sum, it| sum + it.score())
    }

    pub fn max_score(&self) -> f64 {
        self.questions.iter().fold(0.0, |sum, it| sum + it.points)
    }

    pub(super) fn checks(&self) -> impl Iterator<Item = &Check> {
        self.questions.iter().flat_map(|question| &question.checks)
    }

    /// A line for each thing that went wrong as it loaded.
    pub fn loading_lines(&self) -> Vec<String> {
        self.unreadable.iter().cloned().chain(self.load_errors.iter().filter_map(load_error)).collect()
    }

    /// The submission's name, with the student's id if that tells more.
    pub fn label(&self) -> String {
        if self.submission.contains(&self.id) {
            self.submission.clone()
        } else {
            format!("{} ({})", self.submission, shortened(&self.id, 200))
        }
    }

    /// The points that a person has yet to score.
    pub fn manual_points(&self) -> f64 {
        self.questions.iter().filter(|it| it.question.is_manual).fold(0.0, |sum, it| sum + it.points)
    }

    /// Each reason for a person to review it.
    pub fn review(&self) -> Vec<String> {
        if let Some(error) = &self.unreadable {
            return vec![error.trim_start_matches("Error: ").to_owned()];
        }
        let mut reasons = self.doubts.clone();
        let errors: Vec<String> =
            self.load_errors.iter().chain(&self.hidden_load_error).filter_map(load_error).collect();
        if let Some(first) = errors.first() {
            let forms =
                if errors.len() == 1 { "a form did not load:" } else { "several forms did not load, first" };
            reasons.push(format!("{forms} {first}"));
        }
        if reasons.len() > MOST_REASONS {
            let more = reasons.drain(MOST_REASONS..).count();
            reasons.push(format!("and {more} more"));
        }
        reasons.iter().map(|reason| shortened(reason, 400)).collect()
    }

    pub(super) fn doubt(&mut self, reason: String) {
        self.doubts.push(reason);
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn note_load_error(&mut self, error: Printed, is_hidden: bool) {
        if self.load_errors.len() == MOST_LOAD_ERRORS
            || self.load_errors.iter().any(|known| load_error(known) == load_error(&error))
        {
            return;
        }
        if is_hidden {
            self.hidden_load_error.get_or_insert(error);
        } else {
            self.hidden_load_error.take_if(|hidden| load_error(hidden) == load_error(&error));
            self.load_errors.push(error);
        }
    }
}

impl QuestionMarks {
    pub fn of(part: &Part) -> QuestionMarks {
        QuestionMarks {
            question: part.question.clone(),
            points: part.points(),
            checks: Vec::new(),
            obstacle: None,
        }
    }

    /// `swap: line 6: (swap a b)`
    pub fn title(&self, check: &Check) -> String {
        match &*self.question.name {
            "" => check.name.clone(),
            name => format!("{}: {}", shortened(name, 200), check.name),
        }
    }

    /// Passes each check that passed in `other`. Gives the title of the first that had not passed here.
    pub fn take_passes_from(&mut self, other: QuestionMarks) -> Option<String> {
        let is_gained = |(ours, theirs): &(&Check, &Check)| theirs.has_passed && !ours.has_passed;
        let title = self.title(self.checks.iter().zip(&other.checks).find(is_gained)?.0);
        for (ours, theirs) in self.checks.iter_mut().zip(other.checks) {
            if !ours.has_passed {
                *ours = theirs;
            }
        }
        self.obstacle = None;
        Some(title)
    }

    pub fn passed(&self) -> usize {
        self.checks.iter().filter(|check| check.has_passed).count()
    }

    pub fn score(&self) -> f64 {
        self.points * (self.passed() as f64 / self.checks.len().max(1) as f64)
    }

    /// What there is to explain: the obstacle, or else each check that failed.
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.obstacle.iter().chain(self.checks.iter().filter(|it| !it.has_passed && self.obstacle.is_none()))
    }
}

impl Check {
    pub fn of(answer: &Answer, is_hidden: bool) -> Check {
        let report = if answer.is_right { String::new() } else { whole_reports(&answer.printed) };
        let ran_out = lines(&answer.printed).any(is_out_of_time);
        Check {
            name: answer.title(),
            has_passed: answer.is_right,
            is_hidden,
            ran_out,
            comparison: answer.comparison(),
            report,
        }
    }

    pub fn of_leaks(report: String, have_others_passed: bool) -> Check {
        let verdict = match (have_others_passed, report.is_empty()) {
            (false, _) => "this is earned only when the question's other checks pass",
            (true, false) => "cells were lost without being freed",
            (true, true) => "no cell was lost",
        };
        let (name, has_passed) = ("no leaks".to_owned(), have_others_passed && report.is_empty());
        Check { name, has_passed, comparison: format!("  {verdict}\n"), report, ..Check::default() }
    }
}

pub(super) fn whole_reports(printed: &[Printed]) -> String {
    printed.iter().map(|part| if let Printed::Error { report, .. } = part { report } else { "" }).collect()
}

/// `2`, `0.6667`
pub(super) fn number(points: f64) -> String {
    format!("{points:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
