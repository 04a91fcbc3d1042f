//! Takes one student through one topic.

use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

use super::answers::{as_count, in_notation, is_right, is_same, told};
use super::drill::Drill;
use super::program::Program;
use super::topic::Topic;
use crate::session::Printed;
use crate::text::wording::{counted, quoted, shortened};
use crate::tools::shell::drilling::Belief;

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
    /// Something is wrong with the teacher's file.
    Warning(String),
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
    topic: Rc<Topic>,
    /// The drills to come, by their places in the topic. The first is being asked.
    waiting: VecDeque<usize>,
    /// Those that have been answered or skipped.
    done: usize,
    /// Each one that has been answered, and whether rightly.
    answered: Vec<(usize, bool)>,
    /// The name of each belief that an answer has shown, and its line for the summary.
    beliefs: Vec<(String, String)>,
    has_quit: bool,
}

impl Lesson {
    pub fn new(topic: Rc<Topic>) -> Lesson {
        let mut ids = HashSet::new();
        let is_first_twin = |&index: &usize| ids.insert(topic.programs[index].drill.heading.id.clone());
        let waiting = (0..topic.programs.len()).filter(is_first_twin).collect();
        Lesson { topic, waiting, done: 0, answered: Vec::new(), beliefs: Vec::new(), has_quit: false }
    }

    pub fn start(&self) -> Vec<Message> {
        let mut shown = vec![Message::Heading(self.topic.title.clone())];
        shown.extend(self.topic.warnings.iter().map(|words| Message::Warning(format!("Warning: {words}."))));
        shown.push(Message::Words(COMMANDS.to_owned()));
        shown.extend(self.question());
        shown
    }

    pub fn is_over(&self) -> bool {
        self.has_quit || self.waiting.is_empty()
    }

    /// Whether the student has come to the end, and was right on more than half of the drills or their twins.
    pub fn is_finished(&self) -> bool {
        let right = self.answered.iter().filter(|(_, was_right)| *was_right);
        let ids: HashSet<&str> = right.map(|&(index, _)| self.drill(index).heading.id.as_str()).collect();
        self.waiting.is_empty() && 2 * ids.len() > self.topic.ids().len()
    }

    /// Whether the last answer was wrong. The student may then want `:step last` more than `:step`.
    #[cfg(feature = "playground")]
    pub fn has_just_missed(&self) -> bool {
        self.answered.last().is_some_and(|(_, was_right)| !was_right)
    }

    /// Takes an answer or a command.
    pub fn reply(&mut self, line: &str) -> Vec<Message> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let last = self.answered.last().map(|&(index, _)| self.program(index));
        // These two work after the last question too.
        match (&words[..], last) {
            ([":step", "last"], Some(last)) => return vec![Message::Stepper(last.steps())],
            ([":try", "last"], Some(last)) => return vec![prompt(&last.drill, last.drill.exchanges.len())],
            _ => {}
        }
        let Some(&current) = self.waiting.front().filter(|_| !self.has_quit) else { return Vec::new() };
        let program = self.program(current);
        let mut shown = match words[..] {
            [] => return Vec::new(),
            [":step"] => return vec![Message::Stepper(program.steps())],
            [":try"] => return vec![prompt(&program.drill, program.drill.exchanges.len() - 1)],
            [":quit" | ":q" | "quit" | "exit"] => {
                self.has_quit = true;
                return self.summary();
            }
            [":skip"] => vec![Message::Words("Skipped.".to_owned())],
            [first, ..] if first.starts_with(':') || ["?", "help"].contains(&first) => {
                return vec![Message::Words(COMMANDS.to_owned())];
            }
            _ => self.judge(current, line.trim()),
        };
        self.waiting.pop_front();
        self.done += 1;
        shown.extend(if self.waiting.is_empty() { self.summary() } else { self.question() });
        shown
    }

    fn program(&self, index: usize) -> &Program {
        &self.topic.programs[index]
    }

    fn drill(&self, index: usize) -> &Drill {
        &self.program(index).drill
    }

    /// It does not give the drill's id, which would hint at the answer.
    pub fn question(&self) -> Vec<Message> {
        let Some(program) = self.waiting.front().map(|&index| self.program(index)) else { return Vec::new() };
        let heading = format!("Question {} of {}", self.done + 1, self.done + self.waiting.len());
        let language = program.drill.language();
        let mut shown = vec![Message::Heading(
            language.map_or(heading.clone(), |it| format!("{heading}, in {}", it.title())),
        )];
        shown.extend(program.drill.settings().map(|command| Message::Words(format!("After `{command}`:"))));
        shown.extend([Message::Program(program.drill.code()), Message::Words(wording(program).to_owned())]);
        shown
    }

    fn judge(&mut self, index: usize, typed: &str) -> Vec<Message> {
        let topic = self.topic.clone();
        let program = &topic.programs[index];
        let drill = &program.drill;
        let answer = program.answer();
        let belief_in = |text: &str| drill.beliefs.iter().find(|belief| is_same(&belief.answer, text));
        // The teacher's own spelling of a belief counts before any other reading of the words.
        let meant = match belief_in(typed) {
            Some(_) => typed.to_owned(),
            None if drill.asks_for_lost_cells() => as_count(typed),
            None => in_notation(typed, &answer),
        };
        if is_right(typed, &answer) || is_right(&meant, &answer) {
            self.answered.push((index, true));
            return vec![Message::Right("Right.".to_owned())];
        }
        let right = shortened(&told(&answer), 300);
        let mut shown = vec![Message::Wrong(format!("Not {}. The answer is: {right}", quoted(typed)))];
        if let Some(belief) = belief_in(&meant) {
            let name = belief.name.clone().unwrap_or_else(|| drill.heading.id.clone());
            shown.push(Message::Words(format!(
                "Your answer fits the wrong belief `{name}`: {}",
                belief.explanation
            )));
            if self.beliefs.iter().all(|(known, _)| *known != name) {
                self.beliefs.push((name, self.corrected(belief, drill, &right)));
            }
        }
        shown.extend(what_happens(program));
        let is_twin = |&later: &usize| topic.programs[later].drill.heading.id == drill.heading.id;
        self.waiting.extend((index + 1..topic.programs.len()).find(is_twin));
        let is_first_mistake = self.answered.iter().all(|(_, was_right)| *was_right);
        if is_first_mistake && self.waiting.len() > 1 {
            shown.push(Message::Words("`:step last` and `:try last` go back to that program.".to_owned()));
        }
        self.answered.push((index, false));
        shown
    }

    /// A false sentence must never stand alone. Its correction is the rule of the drill that is named after it; or
    /// else the rest of its explanation.
    fn corrected(&self, belief: &Belief, drill: &Drill, right: &str) -> String {
        let statement = belief.explanation.split_inclusive(". ").next().unwrap_or_default();
        let rest = &belief.explanation[statement.len()..];
        let mut drills = self.topic.programs.iter().map(|program| &program.drill);
        let own = belief.name.as_ref().map_or(Some(drill), |name| drills.find(|it| it.heading.id == *name));
        let correction = match own.map(|drill| drill.rules.join(" ")).filter(|rules| !rules.is_empty()) {
            Some(rules) => format!("Right: {rules}"),
            None if rest.is_empty() => format!("The answer to question {} is: {right}", self.done + 1),
            None => format!("See question {}. {rest}", self.done + 1),
        };
        format!("Wrong: “{}” {correction}", statement.trim_end())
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
        let rules = self.answered.iter().flat_map(|&(index, _)| &self.drill(index).rules);
        let rules: Vec<Message> =
            rules.filter(|rule| seen.insert(*rule)).cloned().map(Message::Item).collect();
        if !rules.is_empty() {
            shown.push(Message::Words("The rules:".to_owned()));
            shown.extend(rules);
        }
        if !self.beliefs.is_empty() {
            shown.push(Message::Words("The wrong beliefs that your answers showed:".to_owned()));
            shown.extend(self.beliefs.iter().map(|(_, line)| Message::Item(line.clone())));
        } else if right > 0 {
            shown.push(Message::Words(
                "Your answers showed none of the wrong beliefs that these drills look for.".to_owned(),
            ));
        }
        if self.waiting.is_empty() && !self.is_finished() {
            let words = "This is not finished: that takes a right answer to more than half of the questions, or to \
                         their twins.";
            shown.push(Message::Words(words.to_owned()));
        }
        shown
    }
}

/// The files of the drill, and its first `count` inputs.
fn prompt(drill: &Drill, count: usize) -> Message {
    Message::Prompt(
        drill.files.iter().chain(drill.inputs().take(count)).map(|input| input.text.clone()).collect(),
    )
}

/// The words that ask the question.
fn wording(program: &Program) -> &'static str {
    if program.drill.asks_for_lost_cells() {
        return "A cell is lost if it has not been freed, and the program can never reach it again. How many cells are \
                lost at the end?";
    }
    let answer = program.answer();
    let prints = answer.iter().any(|part| matches!(part, Printed::Text(text) if !text.trim().is_empty()));
    let gives = answer.iter().any(|part| matches!(part, Printed::Value(_)));
    // An error may come before the printing, and the question must not give that away.
    let text = &program.drill.question().input.text;
    let printing = if program.drill.language().is_some() {
        &["print", "printf", "putl", "puts"][..]
    } else {
        &["display"]
    };
    let names_printing = text.split([' ', '\n', '(', ')', ';', '$']).any(|word| printing.contains(&word));
    match (prints, gives) {
        (true, true) => "What does the last part print, and what does it then give?",
        (true, false) => "What does the last part print?",
        (false, false) if names_printing => "What does the last part print?",
        (false, _) => "What does the last expression give?",
    }
}

fn what_happens(program: &Program) -> Vec<Message> {
    let mut shown = Vec::new();
    if !program.trace().is_empty() {
        shown.extend([
            Message::Words("This is what happens:".to_owned()),
            Message::Trace(program.trace().to_owned()),
        ]);
    }
    if let Some(picture) = program.picture() {
        let when =
            picture.line.map_or("At the end:".to_owned(), |line| format!("Just before line {line} runs:"));
        shown.extend([Message::Words(when), Message::Picture(picture.drawing.clone())]);
    }
    shown
}
