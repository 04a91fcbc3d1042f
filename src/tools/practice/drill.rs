//! Reads the drills of a transcript.

use std::rc::Rc;

use crate::imperative::Language;
use crate::tools::shell::drilling::{Belief, DrillHeading, parse_rule};
use crate::tools::shell::{Action, Input, action, command, language_after};
use crate::tools::transcript::parse::{Exchange, Transcript};

pub struct Drill {
    pub heading: DrillHeading,
    pub line: usize,
    /// The `:embed` commands that stand before it in its file.
    pub files: Rc<Vec<Input>>,
    /// Its inputs, each with the answer that the file gives. The last is the question.
    pub exchanges: Vec<Exchange>,
    pub beliefs: Vec<Belief>,
    pub rules: Vec<String>,
}

/// The drills, or else the first mistake, with its file and line.
pub fn drills(transcript: &Transcript) -> Result<Vec<Drill>, String> {
    let mut drills: Vec<Drill> = Vec::new();
    let mut files: Rc<Vec<Input>> = Rc::default();
    for exchange in &transcript.exchanges {
        let line = exchange.input.first_line;
        let invocation = command::parse(&exchange.input.text, true);
        let mistake = |words: &str| place(transcript, line, words);
        let (action, argument) =
            invocation.map_or((None, ""), |it| (it.command.map(|command| command.action), it.argument));
        if action == Some(Action::Embed) {
            Rc::make_mut(&mut files).push(exchange.input.clone());
        }
        match (action, drills.last_mut()) {
            (Some(Action::Drill), _) => {
                let heading = DrillHeading::parse(argument).map_err(|error| mistake(&error.message))?;
                drills.push(Drill {
                    heading,
                    line,
                    files: files.clone(),
                    exchanges: Vec::new(),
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
            (_, Some(drill)) if drill.beliefs.is_empty() => drill.exchanges.push(exchange.clone()),
            _ => {}
        }
    }
    for drill in &drills {
        let Some(question) = drill.inputs().last() else {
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

impl Drill {
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.exchanges.iter().map(|exchange| &exchange.input)
    }

    pub fn question(&self) -> &Exchange {
        self.exchanges.last().expect("a drill without a question is refused")
    }

    pub fn asks_for_lost_cells(&self) -> bool {
        action(&self.question().input.text) == Some(Action::Lost)
    }

    pub fn language(&self) -> Option<Language> {
        self.inputs().fold(None, |language, input| language_after(&input.text, language))
    }

    /// The commands that the student should know of, such as `:set gc on`.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        let is_shown = |text: &&str| {
            matches!(action(text), Some(Action::Set | Action::Load)) && language_after(text, None).is_none()
        };
        self.inputs().map(|input| input.text.as_str()).filter(is_shown)
    }

    /// The inputs that are no commands, as one text.
    pub fn code(&self) -> String {
        let texts: Vec<String> = self.inputs().filter_map(code_of).collect();
        match self.language() {
            Some(Language::Imp | Language::While) => {
                texts.iter().map(|text| text.trim_end_matches(';')).collect::<Vec<_>>().join(";\n")
            }
            _ => texts.join("\n"),
        }
    }
}

/// The input as the student is shown it. `None` for a command.
pub fn code_of(input: &Input) -> Option<String> {
    // In a transcript, an input's later lines are indented past its `$`.
    action(&input.text).is_none().then(|| input.text.trim().replace("\n  ", "\n"))
}
