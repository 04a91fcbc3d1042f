//! One submission's results.

use crate::session::Printed;
use crate::tools::shell::Question;
use crate::tools::transcript::replay::load_error;

const MOST_LOAD_ERRORS: usize = 20;

#[derive(Default)]
pub struct Marks {
    pub submission: String,
    /// Why it could not be read at all.
    pub unreadable: Option<String>,
    /// What went wrong as it loaded, each once.
    pub(super) load_errors: Vec<Printed>,
    pub(super) warnings: Vec<String>,
    pub(super) questions: Vec<QuestionMarks>,
}

pub(super) struct QuestionMarks {
    pub question: Question,
    pub points: f64,
    pub checks: Vec<Check>,
    /// An input that is no check and gave an error, which fails them all.
    pub obstacle: Option<Check>,
}

pub(super) struct Check {
    pub name: String,
    pub has_passed: bool,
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

    pub(super) fn note_load_errors(&mut self, errors: Vec<Printed>) {
        for error in errors {
            let is_new = self.load_errors.iter().all(|known| load_error(known) != load_error(&error));
            if is_new && self.load_errors.len() < MOST_LOAD_ERRORS {
                self.load_errors.push(error);
            }
        }
    }
}

impl QuestionMarks {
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

pub(super) fn whole_reports(printed: &[Printed]) -> String {
    printed.iter().map(|part| if let Printed::Error { report, .. } = part { report } else { "" }).collect()
}

/// `2`, `0.6667`
pub(super) fn number(points: f64) -> String {
    format!("{points:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}
