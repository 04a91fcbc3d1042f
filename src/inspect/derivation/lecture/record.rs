//! Notes each phrase that the evaluator passes through.

use std::rc::Rc;

use super::super::Piece::{Code, Words};
use super::super::{Derivation, Formula, reason};
use super::Writer;
use super::state::{State, States};
use crate::inspect::ending::{EVENTS_PER_STEP, Ending};
use crate::machine::{Event, Machine, Observer, Stop};
use crate::reader::{Name, Phrase, Rule};
use crate::runtime::Value;
use crate::runtime::meter::Charge;
use crate::session::Interpreter;
use crate::source::wording::shortened;
use crate::source::{Language, Span};

/// About what a phrase comes to, with its states, its lines and their text.
const BYTES_PER_PHRASE: usize = 6000;
const OUTPUT_SHOWN: usize = 40;

pub struct Node {
    pub phrase: Rc<Phrase>,
    pub span: Span,
    pub children: Vec<usize>,
    pub before: State,
    pub end: Option<End>,
    pub printed: String,
    /// For a phrase about a name, what that stands for: TinyC's declaration, or IMP's bindable.
    pub meaning: Formula,
}

#[derive(Clone)]
pub struct End {
    pub after: State,
    pub value: String,
    /// The `return`, `break`, `continue` or `goto` that is on its way out, and its label.
    pub jump: Option<(Rule, Option<Name>)>,
}

impl Node {
    pub fn rule(&self) -> Rule {
        self.phrase.rule
    }

    pub fn name(&self) -> String {
        self.phrase.name.as_ref().map(|name| shortened(name, 20)).unwrap_or_default()
    }

    pub fn value(&self) -> Option<&str> {
        self.end.as_ref().map(|end| &*end.value)
    }

    pub fn jump(&self) -> Option<&(Rule, Option<Name>)> {
        self.end.as_ref()?.jump.as_ref()
    }

    /// Whether this loop or `switch` is what the jump aims at.
    pub fn stops(&self, (jump, label): &(Rule, Option<Name>)) -> bool {
        let is_for_loop =
            matches!(jump, Rule::Break | Rule::Continue) && (label.is_none() || *label == self.phrase.name);
        self.rule().is_loop() && is_for_loop
            || self.rule() == Rule::Switch && *jump == Rule::Break && label.is_none()
    }
}

pub struct Recorder {
    language: Language,
    states: States,
    nodes: Vec<Node>,
    roots: Vec<usize>,
    /// For each unfinished expression, whether it is a phrase; and those phrases.
    open: Vec<bool>,
    path: Vec<usize>,
    steps: usize,
    events: usize,
    max_steps: usize,
    charge: Charge,
}

impl Recorder {
    pub fn new(language: Language, interpreter: &Interpreter, max_steps: usize) -> Recorder {
        let states = States::new(language, &interpreter.scope, &interpreter.machine);
        let (nodes, roots, open, path, charge) = Default::default();
        Recorder { language, states, nodes, roots, open, path, steps: 0, events: 0, max_steps, charge }
    }

    pub fn finish(&mut self, ending: &Ending, interpreter: &Interpreter) -> Derivation {
        let (language, nodes, sources) = (self.language, &self.nodes, interpreter.machine.sources());
        let mut writer =
            Writer { language, nodes, sources, derivation: Derivation::default(), unfinished: None };
        let roots: Vec<&Node> = self.roots.iter().map(|&root| &nodes[root]).collect();
        // A program's declarations have run before it, as forms of their own.
        for group in roots.split_inclusive(|node| !node.rule().declares()) {
            match group.split_last().filter(|(last, _)| last.rule() == Rule::Program) {
                Some((program, declarations)) if language == Language::TinyC => {
                    writer.tinyc_program(declarations, program)
                }
                _ => group.iter().for_each(|node| writer.statement(None, node)),
            }
        }
        match ending {
            Ending::Stopped(notice) => writer.derivation.notice = Some(notice.clone()),
            Ending::Failed(failure) => {
                writer.condition(
                    writer.unfinished,
                    vec![Words("fails: "), reason(&interpreter.explain(failure))],
                );
            }
            Ending::Finished => {}
        }
        self.states.explain(&mut writer.derivation);
        writer.derivation
    }

    fn enter(&mut self, phrase: &Rc<Phrase>, span: Span, machine: &Machine) {
        let (before, index) = (self.states.now(machine), self.nodes.len());
        let is_routine = |rule| matches!(rule, Rule::DeclareFunction | Rule::DeclareProcedure);
        let wants_routine = matches!(phrase.rule, Rule::Call | Rule::Body);
        let is_meant = |name: &Name, rule| {
            Some(name) == phrase.name.as_ref()
                && (self.language == Language::Imp || is_routine(rule) == wants_routine)
        };
        let found = phrase
            .name
            .as_ref()
            .and_then(|_| self.states.chain(before.env).find(|(_, it)| is_meant(&it.name, it.rule)));
        let meaning = found.map(|(_, binding)| match self.language {
            Language::TinyC => vec![Code(self.states.declaration(binding, machine))],
            _ => self.states.bindable(binding),
        });
        // TinyC's lecture has one stack, and IMP's runs a body in the environment of its declaration.
        if let (Rule::Body, Language::Imp, Some((env, _))) = (phrase.rule, self.language, found) {
            self.states.env = env;
        }
        self.path.last().map_or(&mut self.roots, |&parent| &mut self.nodes[parent].children).push(index);
        let (children, printed, meaning) = (Vec::new(), String::new(), meaning.unwrap_or_default());
        self.nodes.push(Node { phrase: phrase.clone(), span, children, before, end: None, printed, meaning });
        self.path.push(index);
    }

    fn leave(&mut self, index: usize, value: &Value, machine: &Machine) {
        let node = &self.nodes[index];
        let mut meaning = None;
        if let Some(name) = node.phrase.name.as_ref().filter(|_| node.rule().declares()) {
            self.states.bind(
                name,
                node.rule(),
                value,
                node.phrase.parts.first().copied().flatten().unwrap_or(node.span),
            );
            meaning = self.states.bindings.last().map(|binding| match self.language {
                Language::TinyC => vec![Code(self.states.declaration(binding, machine))],
                _ => self.states.bind_text(binding),
            });
        } else if matches!(node.rule(), Rule::Block | Rule::Body | Rule::Let | Rule::LetIn) {
            self.states.env = node.before.env;
        }
        let (value, jump) = self.result(node, self.states.text(value, machine));
        let (after, node) = (self.states.now(machine), &mut self.nodes[index]);
        node.end = Some(End { after, value, jump });
        node.meaning = meaning.unwrap_or_else(|| std::mem::take(&mut node.meaning));
    }

    /// A translation drops a statement's value where that does not count, so it comes from the statement's parts.
    fn result(&self, node: &Node, computed: String) -> (String, Option<(Rule, Option<Name>)>) {
        use Rule::*;
        let mut parts =
            node.children.iter().skip(usize::from(node.rule() == If)).map(|&child| &self.nodes[child]);
        let last = parts.rfind(|part| !part.rule().declares()).and_then(|part| part.end.as_ref());
        let jump = last.and_then(|end| end.jump.clone()).filter(|jump| !node.stops(jump));
        match node.rule() {
            Return | Break | Continue | Goto => (computed, Some((node.rule(), node.phrase.name.clone()))),
            Body if self.language == Language::Imp => (computed, None),
            While | DoWhile | For | Range if jump.is_none() => ("0".to_owned(), None),
            While | DoWhile | For | Range | Statement | Sequence | Block | Program | If | Switch | Label
            | Body => (last.map_or("0".to_owned(), |end| end.value.clone()), jump),
            DeclareVariable | DeclarePointer | DeclareFunction if self.language == Language::TinyC => {
                ("0".to_owned(), None)
            }
            _ => (computed, None),
        }
    }
}

impl Observer for Recorder {
    fn observe(&mut self, event: &Event, machine: &mut Machine) -> Result<(), Stop> {
        self.events += 1;
        match *event {
            _ if self.events / EVENTS_PER_STEP > self.max_steps => return Err(Stop::Enough),
            Event::Enter { span, phrase, .. } => {
                // In While an expression is one premise, whatever is inside it.
                let is_inside_expression = self.language == Language::While
                    && self.path.last().is_some_and(|&parent| self.nodes[parent].rule() == Rule::Operation);
                let phrase = phrase.filter(|_| !is_inside_expression);
                self.open.push(phrase.is_some());
                if let Some(phrase) = phrase {
                    self.steps += 1;
                    if self.steps > self.max_steps {
                        return Err(Stop::Enough);
                    }
                    self.charge.add(BYTES_PER_PHRASE);
                    self.enter(phrase, span, machine);
                }
            }
            Event::Leave(value) => {
                if let Some(index) =
                    self.open.pop().filter(|is_phrase| *is_phrase).and_then(|_| self.path.pop())
                {
                    self.leave(index, value, machine);
                }
            }
            Event::Cell { operation, cell, value } => self.states.follow(operation, cell, value, machine),
            Event::Output(text) if let Some(&index) = self.path.last() => {
                let printed = &mut self.nodes[index].printed;
                *printed += &text[..text.floor_char_boundary(OUTPUT_SHOWN.saturating_sub(printed.len()))];
            }
            _ => {}
        }
        Ok(())
    }
}
