//! One submission's results.

use super::fair::{is_out_of_time, shows_function, with_locations_in_order};
use super::homework::Part;
use super::submission::Submission;
use crate::session::Printed;
use crate::text::ErrorKind;
use crate::text::wording::shortened;
use crate::tools::shell::{Question, action};
use crate::tools::transcript::compare::{is_value, lines};
use crate::tools::transcript::replay::{Answer, load_error};

const MAX_LOAD_ERRORS: usize = 20;
const MAX_INPUT_WIDTH: usize = 80;
const MAX_ANSWER_WIDTH: usize = 100;

#[derive(Default)]
pub struct Marks {
    pub submission: String,
    pub id: String,
    pub is_late: bool,
    pub(super) is_absent: bool,
    pub(super) earlier_attempts: Option<String>,
    /// Why there was no program to mark.
    pub(super) unreadable: Option<String>,
    /// What went wrong as it loaded, each once. None of them can quote what a hidden question gives.
    pub(super) load_errors: Vec<Printed>,
    /// The errors of the forms that did not load, and that may be part of an answer.
    pub(super) lost_forms: Vec<String>,
    /// For the student.
    pub(super) warnings: Vec<String>,
    /// What the teacher says about the whole submission.
    pub(super) comments: Vec<String>,
    /// What these marks leave out, if the homework is the students' copy.
    pub(super) copy_note: Option<String>,
    /// Reasons for a person to look, whatever the mark.
    pub(super) doubts: Vec<String>,
    /// Reasons for a person to look, if a mark was lost.
    pub(super) doubts_about_losses: Vec<String>,
    pub(super) questions: Vec<QuestionMarks>,
}

pub(super) struct QuestionMarks {
    pub question: Question,
    pub points: f64,
    pub checks: Vec<Check>,
    /// An input that is no check and gave an error, which fails them all.
    pub obstacle: Option<Check>,
    /// Such inputs in a homework without questions, where they fail nothing themselves.
    pub failed_inputs: Vec<Check>,
    /// Those in `defines` that the submission does not define.
    pub missing_names: Vec<String>,
    /// What the student is told of how the files were read for it.
    pub notes: Vec<String>,
    /// Reasons for a person to look, until a person has scored it.
    pub doubts: Vec<String>,
    /// The rival files that its mark depends on.
    pub rivalry: Option<String>,
    /// The score that the teacher gave, in place of that of the checks.
    pub adjusted_score: Option<f64>,
    pub comment: String,
}

#[derive(Default)]
pub(super) struct Check {
    pub name: String,
    /// The name with the line of the students' copy, if it is an input.
    pub name_in_copy: Option<String>,
    pub has_passed: bool,
    pub is_hidden: bool,
    /// Why its result may not be fair.
    pub doubt: Option<Doubt>,
    /// How the value came, if it passed and expects a value.
    pub delivery: Option<Delivery>,
    /// What came, in short. Answers that a check cannot tell apart are equal.
    pub answer: String,
    /// The input, what was expected and what came.
    pub comparison: String,
    /// The whole error or leak report.
    pub report: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Doubt {
    /// The limit on steps or time stopped it.
    RanOut,
    /// The teacher's own code uses a name that nobody has defined.
    UnknownName,
    /// It expects a function's source, and got another function.
    OtherFunction,
    PassesInOtherReading,
    /// It passed, but its value did not come in the usual way.
    Delivered(Delivery),
}

/// A transcript does not show whether a line was returned or printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delivery {
    Returned,
    Printed,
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

    /// Why there was no program to mark, as an error's first line. It no longer matters once a person has scored all.
    pub(super) fn unreadable_error(&self) -> Option<String> {
        self.unreadable.as_ref().filter(|_| self.has_lost_marks()).map(|message| format!("Error: {message}"))
    }

    /// A line for each thing that went wrong as it loaded.
    pub fn loading_lines(&self) -> Vec<String> {
        self.unreadable_error().into_iter().chain(self.load_errors.iter().filter_map(load_error)).collect()
    }

    pub fn label(&self) -> String {
        label(&self.submission, &self.id)
    }

    /// The points that a person has yet to score.
    pub fn manual_points(&self) -> f64 {
        self.questions.iter().filter(|it| it.awaits_score()).fold(0.0, |sum, it| sum + it.points)
    }

    /// Whether the teacher has scored a question that has checks.
    pub(super) fn is_overridden(&self) -> bool {
        self.questions.iter().any(|it| it.adjusted_score.is_some() && !it.question.is_manual)
    }

    /// Whether a mark was lost in a question that the teacher has not scored.
    pub(super) fn has_lost_marks(&self) -> bool {
        self.questions.iter().any(|it| it.adjusted_score.is_none() && !it.is_perfect())
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn note_load_error(&mut self, error: Printed) {
        let is_known = |known: &Printed| load_error(known) == load_error(&error);
        if self.load_errors.len() < MAX_LOAD_ERRORS && !self.load_errors.iter().any(is_known) {
            self.load_errors.push(error);
        }
    }

    pub(super) fn note_lost_form(&mut self, error: &Printed) {
        let is_new =
            |line: &String| self.lost_forms.len() < MAX_LOAD_ERRORS && !self.lost_forms.contains(line);
        let line = load_error(error).filter(is_new);
        self.lost_forms.extend(line);
    }

    /// A failure is certain only if the check fails under every reading, and had the time to finish under each.
    pub(super) fn note_other_reading(&mut self, other: &Marks) {
        let checks = self.questions.iter_mut().flat_map(|question| &mut question.checks);
        for (ours, theirs) in checks.zip(other.checks()).filter(|(ours, _)| !ours.has_passed) {
            if theirs.has_passed {
                ours.doubt = Some(Doubt::PassesInOtherReading);
            } else if theirs.doubt == Some(Doubt::RanOut) {
                ours.doubt = ours.doubt.or(theirs.doubt);
            }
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
            failed_inputs: Vec::new(),
            missing_names: Vec::new(),
            notes: Vec::new(),
            doubts: Vec::new(),
            rivalry: None,
            adjusted_score: None,
            comment: String::new(),
        }
    }

    /// `swap: line 6: (swap a b)`
    pub fn title(&self, check: &Check) -> String {
        self.titled(&check.name)
    }

    pub fn titled(&self, text: &str) -> String {
        match &*self.question.name {
            "" => text.to_owned(),
            name => format!("{}: {text}", shortened(name, 200)),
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

    pub fn is_perfect(&self) -> bool {
        self.failures().next().is_none()
    }

    /// Whether it is manual, and nobody has scored it yet.
    pub fn awaits_score(&self) -> bool {
        self.question.is_manual && self.adjusted_score.is_none()
    }

    pub fn score(&self) -> f64 {
        let passed = self.checks.iter().filter(|check| check.has_passed).count();
        self.adjusted_score.unwrap_or(self.points * (passed as f64 / self.checks.len().max(1) as f64))
    }

    /// What there is to explain: the obstacle, or else each check that failed.
    pub fn failures(&self) -> impl Iterator<Item = &Check> {
        self.obstacle.iter().chain(self.checks.iter().filter(|it| !it.has_passed && self.obstacle.is_none()))
    }
}

impl Check {
    pub fn of(answer: &Answer, submission: &Submission, line_in_copy: Option<usize>) -> Check {
        let words: Vec<&str> = answer.exchange.input.text.split_whitespace().take(MAX_INPUT_WIDTH).collect();
        let input = shortened(&words.join(" "), MAX_INPUT_WIDTH);
        let check = Check {
            name: answer.title(),
            name_in_copy: Some(line_in_copy.map_or(input.clone(), |line| format!("line {line}: {input}"))),
            has_passed: answer.is_right,
            comparison: answer.comparison(),
            ..Check::default()
        };
        if answer.is_right {
            let delivery = delivery(answer);
            let doubt = delivery.filter(|it| *it == Delivery::Printed).map(Doubt::Delivered);
            Check { delivery, doubt, ..check }
        } else {
            let doubt = doubt_about_failure(answer, submission);
            Check { doubt, answer: summary(&answer.printed), report: whole_reports(&answer.printed), ..check }
        }
    }

    pub fn name_for_student(&self) -> &str {
        self.name_in_copy.as_ref().unwrap_or(&self.name)
    }
}

fn delivery(answer: &Answer) -> Option<Delivery> {
    let input = &answer.exchange.input.text;
    let prints_itself = action(input).is_some() || input.contains("(display ");
    let expects_value = answer.exchange.expected.last().is_some_and(|line| is_value(&line.text));
    if prints_itself || !expects_value || answer.printed.iter().any(Printed::is_error) {
        None
    } else if answer
        .printed
        .iter()
        .any(|part| matches!(part, Printed::Value(_)) && part.lines().next().is_some())
    {
        Some(Delivery::Returned)
    } else {
        Some(Delivery::Printed)
    }
}

fn doubt_about_failure(answer: &Answer, submission: &Submission) -> Option<Doubt> {
    // In the other languages, a name that is not declared is a static error.
    let is_teachers_unknown_name = |part: &Printed| match part {
        Printed::Error { kind: ErrorKind::UnknownName | ErrorKind::Syntax, place, .. } => {
            !place.as_ref().is_some_and(|place| submission.holds_place(place))
        }
        _ => false,
    };
    let expects_function = answer.exchange.expected.iter().any(|line| shows_function(&line.text));
    if lines(&answer.printed).any(is_out_of_time) {
        Some(Doubt::RanOut)
    } else if answer.printed.iter().any(is_teachers_unknown_name) {
        Some(Doubt::UnknownName)
    } else if expects_function && lines(&answer.printed).any(|(line, _)| shows_function(line)) {
        Some(Doubt::OtherFunction)
    } else {
        None
    }
}

/// The values and errors, or else what was displayed.
fn summary(printed: &[Printed]) -> String {
    if lines(printed).any(is_out_of_time) {
        return "(it did not finish)".to_owned();
    }
    let mut shown: Vec<&str> =
        lines(printed.iter().filter(|it| !matches!(it, Printed::Text(_)))).map(|(line, _)| line).collect();
    if shown.is_empty() {
        shown.extend(lines(printed).map(|(line, _)| line).take(MAX_ANSWER_WIDTH));
    }
    let text = with_locations_in_order(&shortened(&shown.join(" "), MAX_ANSWER_WIDTH));
    if text.is_empty() { "(nothing)".to_owned() } else { text }
}

/// A submission's name, with the student's id if that tells more.
pub(super) fn label(name: &str, id: &str) -> String {
    if name.contains(id) {
        shortened(name, 4096)
    } else {
        format!("{} ({})", shortened(name, 4096), shortened(id, 200))
    }
}

pub(super) fn whole_reports(printed: &[Printed]) -> String {
    printed.iter().map(|part| if let Printed::Error { report, .. } = part { report } else { "" }).collect()
}

/// `2`, `0.6667`
pub(super) fn number(points: f64) -> String {
    format!("{points:.4}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// `2 of 15`
pub(super) fn out_of(score: f64, most: f64) -> String {
    format!("{} of {}", number(score), number(most))
}
