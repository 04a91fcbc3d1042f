//! A transcript, taken apart into questions.

use std::collections::HashMap;

use crate::imperative::Language;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::shell::{Action, Question, action};
use crate::tools::transcript::answers::is_any_answer;
use crate::tools::transcript::markers::check_markers;
use crate::tools::transcript::parse::{Exchange, Transcript};

/// The comments that the students' copy has where something is hidden. The last is followed by a number.
pub(super) const MORE_ARE_HIDDEN: &str = "// More checks are hidden.";
pub(super) const ALL_ARE_HIDDEN: [&str; 2] = ["// The checks of \"", "\" are hidden. Points: "];
pub(super) const WHOLE_TOTAL: &str = "// With the hidden checks, the homework is out of ";

pub struct Homework<'t> {
    pub transcript: &'t Transcript,
    /// The inputs before the first question. `None` if there are no questions, and all is one nameless part.
    pub opening: Option<&'t [Exchange]>,
    pub parts: Vec<Part<'t>>,
    /// Those that its questions are in, each once.
    pub(super) languages: Vec<Option<Language>>,
    /// What its marks leave out, if it is the students' copy.
    pub copy_note: Option<String>,
    /// Where each input's line is in the students' copy. `None` if students have this very file.
    pub lines_in_copy: Option<HashMap<usize, usize>>,
}

pub struct Part<'t> {
    pub question: Question,
    pub line: usize,
    /// The line of its `:hidden`, if it has one.
    hidden_from: Option<usize>,
    pub exchanges: &'t [Exchange],
}

impl<'t> Homework<'t> {
    pub fn of(transcript: &'t Transcript) -> Result<Homework<'t>, Diagnostic> {
        let (opening, rest) = transcript.opening_and_questions();
        check_markers(transcript)?;
        let copy_note = copy_note(transcript);
        let mut homework = Homework {
            transcript,
            opening,
            parts: Vec::new(),
            languages: Vec::new(),
            copy_note,
            lines_in_copy: None,
        };
        if let Some(exchange) = opening.into_iter().flatten().find(|exchange| starts_hiding(exchange)) {
            let error = Diagnostic::error(ErrorKind::Other, "`:hidden` expects to be inside a question");
            return Err(homework.placed(error, exchange.input.first_line));
        }
        for exchanges in rest.chunk_by(|_, next| action(&next.input.text) != Some(Action::Question)) {
            let line = exchanges[0].input.first_line;
            let hidden_from = exchanges.iter().find(|it| starts_hiding(it)).map(|it| it.input.first_line);
            let part = match exchanges[0].question() {
                None => Part { question: Question::default(), line, hidden_from, exchanges },
                Some(question) => {
                    let question = question.map_err(|error| homework.placed(error, line))?;
                    Part { question, line, hidden_from, exchanges: &exchanges[1..] }
                }
            };
            if homework.parts.iter().any(|earlier| earlier.question.name == part.question.name) {
                return Err(homework.mistake(&part, "has the name of an earlier one"));
            } else if part.check_count() == 0 && part.points() > 0.0 && !part.question.is_manual {
                return Err(homework.mistake(&part, "has points, but no input with an expected answer"));
            }
            let language = transcript.language_at(part.exchanges);
            if !homework.languages.contains(&language) {
                homework.languages.push(language);
            }
            homework.parts.push(part);
        }
        Ok(homework)
    }

    /// The line on which students find an input, if they have it.
    pub(super) fn line_for_students(&self, exchange: &Exchange) -> Option<usize> {
        let line = exchange.input.first_line;
        self.lines_in_copy.as_ref().map_or(Some(line), |lines| lines.get(&line).copied())
    }

    pub fn has_questions(&self) -> bool {
        self.opening.is_some()
    }

    pub fn has_checks(&self) -> bool {
        self.parts.iter().any(|part| part.check_count() > 0)
    }

    pub(super) fn mistake(&self, part: &Part, what: &str) -> Diagnostic {
        let message = format!("the question {} {what}", quoted(&part.question.name));
        self.placed(Diagnostic::error(ErrorKind::Other, message), part.line)
    }

    fn placed(&self, error: Diagnostic, line: usize) -> Diagnostic {
        error.note(format!("this is on line {line} of {}", self.transcript.path.display()))
    }
}

impl Part<'_> {
    pub fn check_count(&self) -> usize {
        self.exchanges.iter().filter(|it| is_check(it)).count() + usize::from(self.question.forbids_leaks)
    }

    pub fn points(&self) -> f64 {
        let least = usize::from(self.question.is_manual);
        self.question.points.unwrap_or(self.check_count().max(least) as f64)
    }

    /// Whether students must not see this input or its answer.
    pub fn hides(&self, exchange: &Exchange) -> bool {
        self.question.is_hidden || self.hidden_from.is_some_and(|line| exchange.input.first_line >= line)
    }

    pub fn has_hidden_inputs(&self) -> bool {
        self.question.is_hidden || self.hidden_from.is_some()
    }
}

fn copy_note(transcript: &Transcript) -> Option<String> {
    let lines = || transcript.lines.iter().map(|line| line.trim());
    let [opening, middle] = ALL_ARE_HIDDEN;
    lines().find(|line| *line == MORE_ARE_HIDDEN || line.starts_with(opening) && line.contains(middle))?;
    // Copies from earlier releases do not give the total.
    let total =
        lines().find_map(|line| line.strip_prefix(WHOLE_TOTAL)?.strip_suffix('.')?.parse::<f64>().ok());
    let total = total.map(|points| format!(" The real mark is out of {points}.")).unwrap_or_default();
    Some(format!("This is the students' copy of the homework, so the hidden checks were not run.{total}"))
}

pub fn is_check(exchange: &Exchange) -> bool {
    !exchange.expected.is_empty() && !is_any_answer(&exchange.expected) && !starts_hiding(exchange)
}

fn starts_hiding(exchange: &Exchange) -> bool {
    action(&exchange.input.text) == Some(Action::Hidden)
}
