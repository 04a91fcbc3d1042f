//! Checks a homework against answers whose marks are known: the model, an empty file, and functions that do nothing.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use super::attempt::Attempt;
use super::budget::Budget;
use super::class::HandIn;
use super::fair::shows_function;
use super::feedback::{explained, heading, loading};
use super::grading::labelled;
use super::homework::{Part, is_check};
use super::marks::{Marks, QuestionMarks, number, out_of};
use super::outline::Role;
use super::reading::Reading;
use super::review;
use super::setup::Marker;
use super::submission::Submission;
use crate::lang::reader::Name;
use crate::text::Diagnostic;
use crate::text::wording::{listed, quoted};

/// What a function that does nothing may give: its body, and the words for that.
const IDLE_BODIES: [(&str, &str); 4] =
    [("0", "0"), ("(list)", "()"), ("#f", "#f"), ("x1", "the first argument")];
/// A function that does nothing can make its callers loop, so such a run gets few steps beyond the model's.
const SPARE_STEPS: u64 = 1_000_000;

pub struct Verdict {
    /// Whether the model earns full marks, and an empty file none.
    pub is_sound: bool,
    pub text: String,
    pub warnings: Vec<String>,
}

/// A model answer that cannot be read is the teacher's mistake, and no mark of 0.
pub fn verify(marker: &Marker, path: &Path) -> Result<Verdict, Diagnostic> {
    let hand_in = HandIn::at(path);
    let submission = Rc::new(Submission::read(&hand_in, &marker.homework.languages)?);
    let (marks, reading) = marker.mark_best_reading(&submission);
    let mut marks = labelled(marks, &hand_in);
    // The model shows how each answer is meant to come.
    for check in marks.questions.iter_mut().flat_map(|it| &mut it.checks).filter(|check| check.has_passed) {
        check.doubt = None;
    }
    let empty = marker.mark(Submission::default());

    let mut functions = BTreeMap::new();
    for item in marker.survey(&submission).iter().flat_map(|file| &file.items) {
        if let (Some(name), Role::Function { parameters }) = (item.name(), item.role) {
            functions.insert(name.clone(), parameters);
        }
    }
    let model = Model { marker, submission, reading, functions };
    let mut warnings = Vec::new();
    for part in marker.homework.parts.iter().filter(|part| !part.question.is_manual) {
        warnings.extend(model.idle_warning(part));
        for check in part
            .exchanges
            .iter()
            .filter(|it| is_check(it) && it.expected.iter().any(|line| shows_function(&line.text)))
        {
            warnings.push(format!(
                "the check on line {} expects a function's source, so a right function with other names fails it; check what a call of the function gives",
                check.input.first_line
            ));
        }
    }
    let is_sound = marks.checks().all(|check| check.has_passed) && empty.score() == 0.0;
    Ok(Verdict { is_sound, text: report(&marks, &empty), warnings })
}

struct Model<'m, 't> {
    marker: &'m Marker<'t>,
    submission: Rc<Submission>,
    reading: Reading,
    /// How many parameters each has.
    functions: BTreeMap<Name, usize>,
}

impl Model<'_, '_> {
    /// Says so if the question's functions earn marks by all doing nothing, or if one of them need do nothing.
    fn idle_warning(&self, part: &Part) -> Option<String> {
        let taken = self.marker.names_taken_by(part);
        let names: Vec<&Name> = self.functions.keys().filter(|name| taken.contains(*name)).collect();
        if names.is_empty() {
            return None;
        }
        let (own_marks, steps) = self.mark(part, String::new(), self.marker.budget_for_a_question());
        let budget = Budget(Some(steps.saturating_mul(10).saturating_add(SPARE_STEPS)));
        let with_idle = |names: &[&Name], body: &str| {
            self.mark(part, names.iter().map(|name| self.idle_definition(name, body)).collect(), budget).0
        };
        let place = match &*part.question.name {
            "" => "the homework".to_owned(),
            name => format!("the question {}", quoted(name)),
        };
        let help = if part.question.forbids_leaks && !part.question.frees_all {
            "add a check, or the option `frees-all` if every cell must be freed"
        } else {
            "add a check that needs more"
        };
        let results = IDLE_BODIES.iter().rev().map(|(body, words)| (with_idle(&names, body).score(), words));
        let (score, words) = results.max_by(|a, b| a.0.total_cmp(&b.0))?;
        if score > 0.0 {
            let score = out_of(score, part.points());
            return Some(format!(
                "functions that do nothing, and give {words}, earn {score} in {place}; {help}"
            ));
        }
        let is_unchecked =
            |name: &&&Name| IDLE_BODIES.iter().any(|(body, _)| with_idle(&[name], body).is_perfect());
        let name = names.iter().filter(|_| names.len() > 1 && own_marks.is_perfect()).find(is_unchecked)?;
        Some(format!("{place} gives full marks even if {} does nothing; {help}", quoted(name)))
    }

    fn idle_definition(&self, name: &Name, body: &str) -> String {
        let parameters: Vec<String> = (1..=self.functions[name]).map(|count| format!("x{count}")).collect();
        format!("(define {name} (lambda ({}) {body}))\n", parameters.join(" "))
    }

    /// The marks of the model with some definitions replaced, and the steps that they took.
    fn mark(&self, part: &Part, replacements: String, budget: Budget) -> (QuestionMarks, u64) {
        let mut attempt = Attempt::new(self.marker, &self.submission, &self.reading);
        attempt.appendix = replacements;
        let steps = attempt.answer(part, budget);
        (attempt.marks.questions.remove(0), steps)
    }
}

fn report(model: &Marks, empty: &Marks) -> String {
    let word = |is_right: bool| if is_right { "ok" } else { "FAILED" };
    let mut text = format!(
        "{} the model, {}, earns {}\n",
        word(model.checks().all(|check| check.has_passed)),
        model.submission,
        out_of(model.score(), model.max_score())
    );
    text += &loading(model);
    for question in model.questions.iter().filter(|question| !question.is_perfect()) {
        text += &heading(question);
        text.extend(
            question
                .failures()
                .map(|check| format!("\nFailed: {}\n{}", check.name, explained(question, check))),
        );
    }
    text += &format!(
        "{} an empty file earns {}\n",
        word(empty.score() == 0.0),
        out_of(empty.score(), empty.max_score())
    );
    for question in empty.questions.iter().filter(|question| question.score() > 0.0) {
        text += &heading(question);
        let passed = question.checks.iter().filter(|check| check.has_passed);
        text.extend(passed.map(|check| format!("{} passes without any of the student's code\n", check.name)));
    }
    if model.manual_points() > 0.0 {
        text += &format!("note: a person will score {} of the points\n", number(model.manual_points()));
    }
    for reason in review::reasons(model) {
        text += &format!("note: the model would be listed for review: {reason}\n");
    }
    let is_open = |marks: &&QuestionMarks| marks.question.defines.is_empty() && !marks.question.is_manual;
    let open: Vec<String> =
        model.questions.iter().filter(is_open).map(|it| quoted(&it.question.name)).collect();
    if !open.is_empty() {
        let place = if model.questions[0].question.name.is_empty() {
            "a `:question` line".to_owned()
        } else {
            listed(&open, open.len())
        };
        text += &format!(
            "help: add `defines=NAME,…` to {place}, so that the checks and a submission share no other names\n"
        );
    }
    text
}
