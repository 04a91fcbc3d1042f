//! Notes each phrase that the evaluator passes through.

use std::collections::HashMap;
use std::rc::Rc;

use super::super::Piece::{Code, Words};
use super::super::{Derivation, Formula, reason};
use super::Writer;
use super::state::{State, States};
use crate::imperative::{Language, Phrase, PhraseKind};
use crate::lang::Span;
use crate::lang::machine::{Event, Stop};
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::lang::runtime::meter::Charge;
use crate::session::{Interpreter, MachineState, Observer};
use crate::text::wording::shortened;
use crate::tools::inspect::ending::{EVENTS_PER_STEP, Ending};

/// About how much memory a phrase takes, with its states, its lines and their text.
const BYTES_PER_PHRASE: usize = 6000;
const MAX_OUTPUT_BYTES: usize = 40;

pub struct Node {
    pub phrase: Rc<Phrase>,
    pub span: Span,
    pub children: Vec<usize>,
    pub before: State,
    pub end: Option<End>,
    pub printed: String,
    /// If the phrase is about a name, what that name stands for: a declaration in TinyC, or a "bindable" in IMP.
    pub meaning: Formula,
}

#[derive(Clone)]
pub struct End {
    pub after: State,
    pub value: String,
    /// Whether the value counts as false in a test.
    pub is_false: bool,
    /// The `return`, `break`, `continue` or `goto` that ended the phrase and has not reached its target, with its
    /// label.
    pub jump: Option<(PhraseKind, Option<Name>)>,
}

impl Node {
    pub fn kind(&self) -> PhraseKind {
        self.phrase.kind
    }

    pub fn name(&self) -> String {
        self.phrase.name.as_ref().map(|name| shortened(name, 20)).unwrap_or_default()
    }

    pub fn value(&self) -> Option<&str> {
        self.end.as_ref().map(|end| &*end.value)
    }

    pub fn is_false(&self) -> bool {
        self.end.as_ref().is_some_and(|end| end.is_false)
    }

    pub fn jump(&self) -> Option<&(PhraseKind, Option<Name>)> {
        self.end.as_ref()?.jump.as_ref()
    }

    /// Whether this loop or `switch` is what the jump aims at.
    pub fn stops(&self, (jump, label): &(PhraseKind, Option<Name>)) -> bool {
        let is_for_loop = matches!(jump, PhraseKind::Break | PhraseKind::Continue)
            && (label.is_none() || *label == self.phrase.name);
        self.kind().is_loop() && is_for_loop
            || self.kind() == PhraseKind::Switch && *jump == PhraseKind::Break && label.is_none()
    }
}

pub struct PhraseRecorder {
    language: Language,
    states: States,
    nodes: Vec<Node>,
    roots: Vec<usize>,
    /// For each unfinished expression, whether it is a phrase.
    open: Vec<bool>,
    /// The nodes of the unfinished phrases, the innermost last.
    path: Vec<usize>,
    steps: usize,
    events: usize,
    max_steps: usize,
    charge: Charge,
}

impl PhraseRecorder {
    pub fn new(language: Language, interpreter: &Interpreter, max_steps: usize) -> PhraseRecorder {
        let states = States::new(language, interpreter.declarations(), interpreter.state());
        PhraseRecorder {
            language,
            states,
            nodes: Vec::new(),
            roots: Vec::new(),
            open: Vec::new(),
            path: Vec::new(),
            steps: 0,
            events: 0,
            max_steps,
            charge: Charge::default(),
        }
    }

    pub fn finish(&mut self, ending: &Ending, interpreter: &Interpreter, code_width: usize) -> Derivation {
        let language = self.language;
        let nodes = &self.nodes;
        let sources = interpreter.state().sources();
        let mut writer = Writer {
            language,
            nodes,
            sources,
            code_width,
            derivation: Derivation::default(),
            unfinished: None,
            updates: HashMap::new(),
        };
        let roots: Vec<&Node> = self.roots.iter().map(|&root| &nodes[root]).collect();
        // A program's declarations have run before it, as forms of their own.
        for group in roots.split_inclusive(|node| !node.kind().declares()) {
            match group.split_last().filter(|(last, _)| last.kind() == PhraseKind::Program) {
                Some((program, declarations)) if language == Language::TinyC => {
                    writer.tinyc_program(declarations, program)
                }
                _ => {
                    for node in group.iter() {
                        writer.statement(None, node);
                    }
                }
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
        self.states.explain(&mut writer.derivation, writer.updates);
        writer.derivation
    }

    fn enter(&mut self, phrase: &Rc<Phrase>, span: Span, state: MachineState) {
        let before = self.states.now(state);
        let index = self.nodes.len();
        let is_routine = |kind| matches!(kind, PhraseKind::DeclareFunction | PhraseKind::DeclareProcedure);
        let wants_routine = matches!(phrase.kind, PhraseKind::Call | PhraseKind::Body);
        let is_meant = |name: &Name, kind| {
            Some(name) == phrase.name.as_ref()
                && (self.language == Language::Imp || is_routine(kind) == wants_routine)
        };
        let found = phrase
            .name
            .as_ref()
            .and_then(|_| self.states.chain(before.env).find(|(_, it)| is_meant(&it.name, it.kind)));
        let meaning = found.map(|(_, binding)| match self.language {
            Language::TinyC => vec![Code(self.states.declaration(binding, state))],
            _ => self.states.bindable(binding),
        });
        // TinyC's lecture has one stack, and IMP's runs a body in the environment of its declaration.
        if let (PhraseKind::Body, Language::Imp, Some((env, _))) = (phrase.kind, self.language, found) {
            self.states.env = env;
        }
        self.path.last().map_or(&mut self.roots, |&parent| &mut self.nodes[parent].children).push(index);
        let children = Vec::new();
        let printed = String::new();
        let meaning = meaning.unwrap_or_default();
        self.nodes.push(Node { phrase: phrase.clone(), span, children, before, end: None, printed, meaning });
        self.path.push(index);
    }

    fn leave(&mut self, index: usize, value: &Value, state: MachineState) {
        let node = &self.nodes[index];
        let mut meaning = None;
        if let Some(name) = node.phrase.name.as_ref().filter(|_| node.kind().declares()) {
            self.states.bind(
                name,
                node.kind(),
                value,
                node.phrase.parts.first().copied().flatten().unwrap_or(node.span),
                state,
            );
            meaning = self.states.bindings.last().map(|binding| match self.language {
                Language::TinyC => vec![Code(self.states.declaration(binding, state))],
                _ => self.states.bind_text(binding),
            });
        } else if matches!(
            node.kind(),
            PhraseKind::Block | PhraseKind::Body | PhraseKind::Let | PhraseKind::LetIn
        ) {
            self.states.env = node.before.env;
        }
        // IMP's `evaluate` gives a value and no store, so what an expression allocates is gone after it.
        if self.language == Language::Imp && matches!(node.kind(), PhraseKind::Call | PhraseKind::LetIn) {
            self.states.drop_locations_since(node.before);
        }
        let is_zero = matches!(value, Value::Unit) || value.as_number() == Some(0.0);
        let is_false = matches!(value, Value::False) || self.language == Language::TinyC && is_zero;
        let (value, jump) = self.result(node, self.states.text(value, state));
        let after = self.states.now(state);
        let node = &mut self.nodes[index];
        node.end = Some(End { after, value, is_false, jump });
        node.meaning = meaning.unwrap_or_else(|| std::mem::take(&mut node.meaning));
    }

    /// The phrase's value as text, and its jump. A translation drops the value of a statement that is not the last,
    /// so a statement's value is taken from its parts.
    fn result(&self, node: &Node, computed: String) -> (String, Option<(PhraseKind, Option<Name>)>) {
        use crate::imperative::PhraseKind::*;
        let mut parts =
            node.children.iter().skip(usize::from(node.kind() == If)).map(|&child| &self.nodes[child]);
        let last = parts.rfind(|part| !part.kind().declares()).and_then(|part| part.end.as_ref());
        let jump = last.and_then(|end| end.jump.clone()).filter(|jump| !node.stops(jump));
        match node.kind() {
            Return | Break | Continue | Goto => (computed, Some((node.kind(), node.phrase.name.clone()))),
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

impl Observer for PhraseRecorder {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        self.events += 1;
        match *event {
            _ if self.events / EVENTS_PER_STEP > self.max_steps => return Err(Stop::Enough),
            Event::Enter { span, mark, .. } => {
                // In While an expression is one premise, whatever is inside it.
                let is_inside_expression = self.language == Language::While
                    && self
                        .path
                        .last()
                        .is_some_and(|&parent| self.nodes[parent].kind() == PhraseKind::Operation);
                let phrase = Phrase::of(mark).filter(|_| !is_inside_expression);
                self.open.push(phrase.is_some());
                if let Some(phrase) = phrase {
                    self.steps += 1;
                    if self.steps > self.max_steps {
                        return Err(Stop::Enough);
                    }
                    self.charge.add(BYTES_PER_PHRASE);
                    self.enter(&phrase, span, state);
                }
            }
            Event::Leave(value) => {
                if let Some(index) =
                    self.open.pop().filter(|is_phrase| *is_phrase).and_then(|_| self.path.pop())
                {
                    self.leave(index, value, state);
                }
            }
            Event::Cell { operation, cell, value } => self.states.follow(operation, cell, value, state),
            Event::Output(text) if let Some(&index) = self.path.last() => {
                let printed = &mut self.nodes[index].printed;
                *printed += &text[..text.floor_char_boundary(MAX_OUTPUT_BYTES.saturating_sub(printed.len()))];
            }
            _ => {}
        }
        Ok(())
    }
}
