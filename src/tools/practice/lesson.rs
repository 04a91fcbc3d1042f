//! Takes one student through one topic.

use std::collections::{HashSet, VecDeque};

use super::answers::{is_right, is_same, written};
use super::program::{Canvas, Program};
use super::topic::Topic;
use crate::lang::machine::{Interrupt, Options};
use crate::text::wording::{counted, quoted, shortened};

const COMMANDS: &str = "Type your answer, or `error` if you expect one. `:step` opens the program in the stepper, \
                        `:try` opens a prompt in its state, `:skip` leaves it out, and `:quit` stops.";

/// Something for the terminal or the page to show, or to do.
#[cfg_attr(feature = "playground", derive(serde::Serialize))]
#[cfg_attr(feature = "playground", serde(tag = "kind", content = "text", rename_all = "camelCase"))]
pub enum Message {
    Heading(String),
    Words(String),
    Right(String),
    Wrong(String),
    Item(String),
    Program(String),
    Trace(String),
    Picture(String),
    /// A page to open.
    Stepper(String),
    /// The inputs to run in a new session, at whose prompt the student then types.
    Prompt(Vec<String>),
}

pub struct Lesson {
    topic: Topic,
    options: Options,
    interrupt: Interrupt,
    canvas: Canvas,
    /// The drills to come, by their places in the topic. The first is being asked.
    waiting: VecDeque<usize>,
    /// Those that have been answered or skipped.
    done: usize,
    /// Each one that has been answered, and whether rightly.
    answered: Vec<(usize, bool)>,
    /// The name and the statement of each belief that an answer has shown.
    beliefs: Vec<(String, String)>,
    has_quit: bool,
}

impl Lesson {
    pub fn new(topic: Topic, options: Options, interrupt: Interrupt, canvas: Canvas) -> Lesson {
        let mut ids = HashSet::new();
        let waiting =
            (0..topic.drills.len()).filter(|&index| ids.insert(&topic.drills[index].heading.id)).collect();
        Lesson {
            topic,
            options,
            interrupt,
            canvas,
            waiting,
            done: 0,
            answered: Vec::new(),
            beliefs: Vec::new(),
            has_quit: false,
        }
    }

    pub fn start(&self) -> Vec<Message> {
        let mut shown = vec![Message::Heading(self.topic.title.clone()), Message::Words(COMMANDS.to_owned())];
        shown.extend(self.question());
        shown
    }

    pub fn is_over(&self) -> bool {
        self.has_quit || self.waiting.is_empty()
    }

    /// Whether the student has come to the end, and not by skipping everything.
    pub fn is_finished(&self) -> bool {
        self.waiting.is_empty() && !self.answered.is_empty()
    }

    /// Takes an answer or a command.
    pub fn reply(&mut self, line: &str) -> Vec<Message> {
        let Some(&current) = self.waiting.front().filter(|_| !self.has_quit) else { return Vec::new() };
        let last = self.answered.last().map(|&(index, _)| index);
        let mut shown = match (&line.split_whitespace().collect::<Vec<_>>()[..], last) {
            ([], _) => return Vec::new(),
            ([":step"], _) => return vec![Message::Stepper(self.program(current).steps())],
            ([":step", "last"], Some(last)) => return vec![Message::Stepper(self.program(last).steps())],
            ([":try"], _) => return vec![self.prompt(current, false)],
            ([":try", "last"], Some(last)) => return vec![self.prompt(last, true)],
            ([":quit" | ":q" | "quit" | "exit"], _) => {
                self.has_quit = true;
                return self.summary();
            }
            ([":skip"], _) => vec![Message::Words("Skipped.".to_owned())],
            ([first, ..], _) if first.starts_with(':') || ["?", "help"].contains(first) => {
                return vec![Message::Words(COMMANDS.to_owned())];
            }
            _ => self.judge(current, line.trim()),
        };
        self.waiting.pop_front();
        self.done += 1;
        shown.extend(if self.waiting.is_empty() { self.summary() } else { self.question() });
        shown
    }

    fn program(&self, index: usize) -> Program<'_> {
        Program {
            drill: &self.topic.drills[index],
            path: &self.topic.path,
            options: &self.options,
            interrupt: &self.interrupt,
        }
    }

    /// It does not give the drill's id, which would hint at the answer.
    pub fn question(&self) -> Vec<Message> {
        let Some(program) = self.waiting.front().map(|&index| self.program(index)) else { return Vec::new() };
        let heading = format!("Question {} of {}", self.done + 1, self.done + self.waiting.len());
        let language = program.language();
        let mut shown = vec![Message::Heading(
            language.map_or(heading.clone(), |it| format!("{heading}, in {}", it.title())),
        )];
        shown.extend(program.settings().map(|command| Message::Words(format!("After `{command}`:"))));
        let last = program.drill.inputs.last().map_or("", |input| &input.text);
        let question = if program.drill.asks_for_lost_cells() {
            "How many cells are lost at the end?"
        } else if last.contains("display")
            || language.is_some() && (last.contains("print") || last.contains("$put"))
        {
            "What does the last part print?"
        } else {
            "What does the last expression give?"
        };
        shown.extend([Message::Program(program.code()), Message::Words(question.to_owned())]);
        shown
    }

    fn prompt(&self, index: usize, includes_question: bool) -> Message {
        let inputs = &self.topic.drills[index].inputs;
        let before = inputs[..inputs.len() - usize::from(!includes_question)].iter();
        Message::Prompt(before.map(|input| input.text.clone()).collect())
    }

    fn judge(&mut self, index: usize, typed: &str) -> Vec<Message> {
        let program = self.program(index);
        let drill = &self.topic.drills[index];
        let answer = program.answer();
        if is_right(typed, &answer) {
            self.answered.push((index, true));
            return vec![Message::Right("Right.".to_owned())];
        }
        let right = shortened(&written(&answer), 300);
        let mut shown = vec![Message::Wrong(format!("Not {}. The answer is: {right}", quoted(typed)))];
        if let Some(belief) = drill.beliefs.iter().find(|belief| is_same(&belief.answer, typed)) {
            let name = belief.name.clone().unwrap_or_else(|| drill.heading.id.clone());
            shown.push(Message::Words(format!(
                "Your answer fits the wrong belief `{name}`: {}",
                belief.explanation
            )));
            shown.extend(self.picture(index));
            if self.beliefs.iter().all(|(known, _)| *known != name) {
                let statement =
                    belief.explanation.split_inclusive(". ").next().unwrap_or_default().trim_end();
                self.beliefs.push((name, statement.to_owned()));
            }
        } else {
            shown.extend([
                Message::Words("This is what happens:".to_owned()),
                Message::Trace(program.trace()),
            ]);
            // A trace does not say which cells are lost.
            if drill.asks_for_lost_cells() {
                shown.extend(self.picture(index));
            }
        }
        let drills = &self.topic.drills;
        self.waiting.extend(
            (index + 1..drills.len()).find(|&later| drills[later].heading.id == drills[index].heading.id),
        );
        let is_first_mistake = self.answered.iter().all(|(_, was_right)| *was_right);
        if is_first_mistake && self.waiting.len() > 1 {
            shown.push(Message::Words("`:step last` and `:try last` go back to that program.".to_owned()));
        }
        self.answered.push((index, false));
        shown
    }

    fn picture(&self, index: usize) -> Vec<Message> {
        match self.program(index).picture(self.canvas) {
            Some((when, picture)) => vec![Message::Words(when), Message::Picture(picture)],
            None => Vec::new(),
        }
    }

    fn summary(&self) -> Vec<Message> {
        let right = self.answered.iter().filter(|(_, was_right)| *was_right).count();
        let ending = if self.waiting.is_empty() { "The end of" } else { "Stopped in" };
        let mut shown = vec![
            Message::Heading(format!("{ending} “{}”", self.topic.title)),
            Message::Words(format!(
                "You answered {}, and {right} of them rightly.",
                counted(self.answered.len(), "question")
            )),
        ];
        let mut seen = HashSet::new();
        let rules = self.answered.iter().flat_map(|&(index, _)| &self.topic.drills[index].rules);
        let rules: Vec<Message> =
            rules.filter(|rule| seen.insert(*rule)).cloned().map(Message::Item).collect();
        if !rules.is_empty() {
            shown.push(Message::Words("The rules:".to_owned()));
            shown.extend(rules);
        }
        if !self.beliefs.is_empty() {
            shown.push(Message::Words("The wrong beliefs that your answers showed:".to_owned()));
            shown.extend(
                self.beliefs.iter().map(|(name, statement)| Message::Item(format!("`{name}`: {statement}"))),
            );
        } else if !self.answered.is_empty() {
            shown.push(Message::Words(
                "Your answers showed none of the wrong beliefs that these drills look for.".to_owned(),
            ));
        }
        shown
    }
}
