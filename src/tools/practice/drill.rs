//! Reads the drills of a transcript, and checks their beliefs.

use super::answers::{is_right, is_same};
use crate::session::Printed;
use crate::text::wording::quoted;
use crate::tools::shell::drilling::{Belief, DrillHeading, parse_rule};
use crate::tools::shell::{Action, Input, command};
use crate::tools::transcript::parse::Transcript;

pub struct Drill {
    pub heading: DrillHeading,
    pub line: usize,
    /// The last is the question.
    pub inputs: Vec<Input>,
    /// Where the question is among the transcript's inputs.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only `reflang test` replays"))]
    question_index: usize,
    pub beliefs: Vec<Belief>,
    pub rules: Vec<String>,
}

/// The drills, or else the first mistake, with its file and line.
pub fn drills(transcript: &Transcript) -> Result<Vec<Drill>, String> {
    let mut drills: Vec<Drill> = Vec::new();
    for (index, exchange) in transcript.exchanges.iter().enumerate() {
        let line = exchange.input.first_line;
        let invocation = command::parse(&exchange.input.text, true);
        let mistake = |words: &str| place(transcript, line, words);
        let (action, argument) =
            invocation.map_or((None, ""), |it| (it.command.map(|command| command.action), it.argument));
        match (action, drills.last_mut()) {
            (Some(Action::Drill), _) => {
                let heading = DrillHeading::parse(argument).map_err(|error| mistake(&error.message))?;
                drills.push(Drill {
                    heading,
                    line,
                    inputs: Vec::new(),
                    question_index: index,
                    beliefs: Vec::new(),
                    rules: Vec::new(),
                });
            }
            (Some(Action::Belief | Action::Rule), None) => {
                return Err(mistake("this belongs to no `:drill`"));
            }
            (Some(Action::Belief), Some(drill)) => {
                drill.beliefs.push(Belief::parse(argument).map_err(|error| mistake(&error.message))?)
            }
            (Some(Action::Rule), Some(drill)) => {
                drill.rules.push(parse_rule(argument).map_err(|error| mistake(&error.message))?)
            }
            // What follows the beliefs is checked by `reflang test`, and is no part of the drill.
            (_, Some(drill)) if drill.beliefs.is_empty() => {
                drill.inputs.push(exchange.input.clone());
                drill.question_index = index;
            }
            _ => {}
        }
    }
    for drill in &drills {
        let Some(question) = drill.inputs.last() else {
            return Err(place(transcript, drill.line, "this drill has no question"));
        };
        if command::action(&question.text).is_some_and(|action| action != Action::Lost) {
            return Err(place(
                transcript,
                question.first_line,
                "a drill's question is code, or `:lost` for the number of lost cells",
            ));
        }
    }
    Ok(drills)
}

pub fn place(transcript: &Transcript, line: usize, words: &str) -> String {
    format!("{}:{line}: {words}", transcript.path.display())
}

/// What is wrong with the transcript's drills. `answer_to` gives what the input with that index prints.
pub fn problems<'a>(transcript: &Transcript, answer_to: impl Fn(usize) -> &'a [Printed]) -> Vec<String> {
    let problem =
        |drill: &Drill| Some(place(transcript, drill.line, &drill.problem(answer_to(drill.question_index))?));
    drills(transcript)
        .map_or_else(|mistake| vec![mistake], |drills| drills.iter().filter_map(problem).collect())
}

impl Drill {
    pub fn asks_for_lost_cells(&self) -> bool {
        self.inputs.last().is_some_and(|question| command::action(&question.text) == Some(Action::Lost))
    }

    /// A belief can be told from the truth, and from the others, only by an answer of its own.
    pub fn problem(&self, right: &[Printed]) -> Option<String> {
        let id = quoted(&self.heading.id);
        for (index, belief) in self.beliefs.iter().enumerate() {
            let answer = quoted(&belief.answer);
            if is_right(&belief.answer, right) {
                return Some(format!("a belief of {id} predicts {answer}, which is the right answer"));
            }
            if self.beliefs[..index].iter().any(|earlier| is_same(&earlier.answer, &belief.answer)) {
                return Some(format!("two beliefs of {id} predict the same answer, {answer}"));
            }
        }
        None
    }
}
