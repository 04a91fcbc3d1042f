//! Follows each value from the expression that made it, through variables, calls, pairs and cells.
//!
//! Beside each value that the evaluator holds, this holds an [`Origin`]. Where the evaluator copies a value, this
//! copies the origin, and may add a [`Hop`] to it. It holds no value itself, so it keeps no cell alive.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::moment::Moment;
use super::replay::Watcher;
use super::stack::Stack;
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event, Failure, Reason};
use crate::lang::reader::Name;
use crate::lang::runtime::meter::Charge;
use crate::lang::runtime::{CellKey, Closure, Kind, Pair, RefVal, Value};
use crate::lang::syntax::{Builtin, Keyword, Lambda, Place, Rule};
use crate::session::report::calls::{self, CallInWords};
use crate::session::state::MachineState;

/// A value that has been copied more often keeps only its latest hops.
const MAX_HOPS: u8 = 12;
/// How many of the calls around a `free` are kept.
const MAX_FREEING_CALLS: usize = 3;
/// About what one entry of a table takes, with its hops.
const BYTES_PER_ENTRY: usize = 400;

#[derive(Clone, Default)]
pub struct Origin {
    /// The expression of the program's own that made the value, and its rule.
    pub made: Option<(Span, Rule)>,
    latest: Option<Rc<Hop>>,
    /// Whether some of the hops between have been forgotten.
    pub has_gap: bool,
}

/// The value that made a form fail.
pub struct WrongValue {
    /// The expression that gave it to the form which refused it.
    pub used: Source,
    pub origin: Origin,
}

/// One copying of a value.
pub struct Hop {
    pub kind: HopKind,
    /// The expression that gave the value.
    pub source: Source,
    /// The call or the form that copied it.
    pub form: Span,
    previous: Option<Rc<Hop>>,
    count: u8,
}

#[derive(Clone)]
pub enum HopKind {
    /// To the parameter with this index.
    Passed(Rc<Lambda>, usize),
    /// By a `let` or a `define`.
    Named(Name),
    /// In the cell with this location. `replaced` is the kind of what it held before, if it held anything.
    Stored {
        loc: i64,
        key: CellKey,
        replaced: Option<Kind>,
    },
    PutInPair,
}

/// An expression that has given a value.
#[derive(Clone, Copy)]
pub struct Source {
    pub span: Span,
    pub rule: Rule,
    /// Its first operand, if it is a call of a built-in function.
    pub operand: Option<Span>,
}

impl Origin {
    /// The location and the key of the cell that the value was stored in last.
    pub fn last_cell(&self) -> Option<(i64, CellKey)> {
        self.hops().find_map(|hop| {
            if let HopKind::Stored { loc, key, .. } = hop.kind { Some((loc, key)) } else { None }
        })
    }

    /// The latest first.
    pub fn hops(&self) -> impl Iterator<Item = &Hop> {
        std::iter::successors(self.latest.as_deref(), |hop| hop.previous.as_deref())
    }
}

/// A finished part of an unfinished expression.
#[derive(Clone)]
struct Part {
    source: Source,
    origin: Origin,
    kind: Kind,
    /// The address of the value, if it is a pair.
    pair: Option<usize>,
    builtin: Option<Builtin>,
}

impl Part {
    /// Its origin, with one more hop. The prelude's own copying is left out.
    fn copied(&self, kind: HopKind, form: Span) -> Origin {
        let mut origin = self.origin.clone();
        if form.in_library() {
            return origin;
        }
        // A loop comes back to a hop that the value has made before.
        let mut earlier = std::iter::successors(origin.latest.as_ref(), |hop| hop.previous.as_ref());
        let repeated = earlier.find(|hop| hop.source.span == self.source.span && hop.form == form);
        let previous = match repeated {
            Some(hop) => Some(hop.previous.clone()),
            None => origin.latest.as_ref().filter(|hop| hop.count == MAX_HOPS).map(|_| None),
        };
        origin.has_gap |= previous.is_some();
        let previous = previous.unwrap_or(origin.latest);
        let count = previous.as_ref().map_or(0, |hop| hop.count) + 1;
        Origin { latest: Some(Rc::new(Hop { kind, source: self.source, form, previous, count })), ..origin }
    }
}

/// An unfinished expression.
struct Open {
    span: Span,
    rule: Rule,
    parts: Vec<Part>,
    /// How many variables its frame had at its start.
    variables: usize,
    /// How many values it has stored in cells.
    stored: usize,
    /// Its origin, if that is known before it ends: a variable's, or that of what a call or a cell has given.
    result: Option<Origin>,
}

#[derive(Default)]
struct Frame {
    variables: Vec<(Name, Origin)>,
    open: Vec<Open>,
    /// The origin of the last expression of its body that has ended.
    result: Origin,
    in_words: Option<Rc<CallInWords>>,
}

#[derive(Default)]
pub struct Origins {
    pub stack: Stack,
    frames: Vec<Frame>,
    globals: HashMap<Name, Origin>,
    /// By address. An address that is used again gets a new entry when the new pair is made.
    pairs: HashMap<usize, [Origin; 2]>,
    /// By the address of a closure's captured values, in the same way.
    captures: HashMap<usize, Vec<Origin>>,
    cells: HashMap<CellKey, (Origin, Option<Kind>)>,
    /// The calls in which each cell was freed, the innermost first.
    freed: HashMap<CellKey, Vec<Rc<CallInWords>>>,
    charge: Charge,
}

impl Watcher for Origins {
    fn start_form(&mut self, _: usize) {
        self.stack = Stack::default();
        self.frames = vec![Frame::default()];
    }

    fn watch(&mut self, event: &Event, span: Span, moment: &mut Moment) -> ControlFlow<()> {
        // The collector also runs between forms, when there is no frame.
        if !self.frames.is_empty() {
            self.follow(event, span, moment.state());
        }
        self.stack.follow(event);
        ControlFlow::Continue(())
    }

    fn follows_library(&self) -> bool {
        true
    }
}

impl Origins {
    /// Where the value came from that made the last form fail.
    pub fn of_wrong_value(&self, failure: &Failure) -> Option<WrongValue> {
        let parts = &self.frames.last()?.open.last()?.parts;
        let part = match &failure.reason {
            Reason::NotAFunction(_) => parts.first(),
            Reason::NotABoolean { .. } | Reason::CellKind { .. } => self.stored_or_tested(failure, parts),
            Reason::DivisionByZero(_) => parts.last(),
            Reason::WrongKind { got, .. } => {
                parts.iter().find(|part| part.source.span == failure.span).or_else(|| {
                    // In the prelude the failure has lost its place, so the value is known only if it alone has its kind.
                    let mut alike = parts.iter().filter(|part| part.kind == got.kind());
                    alike.next().filter(|_| alike.next().is_none())
                })
            }
            Reason::IndexOutOfRange { .. } => parts.iter().find(|part| part.source.span == failure.span),
            _ => None,
        };
        part.map(|part| WrongValue { used: part.source, origin: part.origin.clone() })
    }

    fn stored_or_tested<'p>(&self, failure: &Failure, parts: &'p [Part]) -> Option<&'p Part> {
        let is_assignment = self.frames.last()?.open.last()?.rule == Rule::Builtin(Builtin::Assign);
        if is_assignment && matches!(failure.reason, Reason::CellKind { .. }) {
            parts.first()
        } else {
            parts.last()
        }
    }

    pub fn freeing_calls(&self, cell: &RefVal) -> Vec<Rc<CallInWords>> {
        self.freed.get(&cell.key).cloned().unwrap_or_default()
    }

    /// The origin of a variable of the frame with this index, or else of a definition.
    pub fn of_variable(&self, name: &Name, frame: usize) -> Origin {
        let local =
            self.frames.get(frame).and_then(|frame| frame.variables.iter().rfind(|(bound, _)| bound == name));
        if let Some((_, origin)) = local {
            return origin.clone();
        }
        let closure = self.stack.frames.get(frame).and_then(|frame| frame.closure.as_ref());
        let origin =
            match closure.and_then(|closure| Some((closure, *closure.lambda.outer.places.get(name)?))) {
                Some((closure, Place::Captured(index))) => {
                    self.captures.get(&closure.identity().1).and_then(|origins| origins.get(index))
                }
                Some((_, Place::Sibling(_))) => None,
                None => self.globals.get(name),
            };
        origin.cloned().unwrap_or_default()
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the top level has a frame")
    }

    fn follow(&mut self, event: &Event, span: Span, state: MachineState) {
        match *event {
            Event::Enter { rule, name, .. } => {
                // A library's name that is not local is never one of the program's definitions.
                let is_followed = |name: &&Name| !span.in_library() || self.is_local(name);
                let result =
                    name.filter(is_followed).map(|name| self.of_variable(name, self.frames.len() - 1));
                let frame = self.frame();
                let variables = frame.variables.len();
                frame.open.push(Open { span, rule, parts: Vec::new(), variables, stored: 0, result });
            }
            Event::Leave(value) => self.leave(value),
            Event::Call { closure, is_tail, .. } => self.call(closure, is_tail),
            Event::Return(_) => {
                let result = self.frames.pop().map(|frame| frame.result);
                if let Some(call) = self.frame().open.last_mut() {
                    call.result = result;
                }
            }
            Event::Bind { names, values } => self.bind(names, values, span),
            Event::Define { name, .. } => {
                let part = self.frame().open.last().and_then(|open| open.parts.last());
                let origin = part.map(|part| part.copied(HopKind::Named(name.clone()), span));
                if !span.in_library() {
                    self.globals.insert(name.clone(), origin.unwrap_or_default());
                }
            }
            Event::Cell { operation, cell, value } => self.cell(operation, cell, value, state),
            Event::Output(_) => {}
        }
    }

    fn is_local(&self, name: &Name) -> bool {
        let is_captured = |function: &Rc<Lambda>| function.outer.places.contains_key(name);
        self.frames.last().is_some_and(|frame| frame.variables.iter().any(|(bound, _)| bound == name))
            || self.stack.frames.last().and_then(|frame| frame.function()).is_some_and(is_captured)
    }

    fn call(&mut self, closure: &Closure, is_tail: bool) {
        let lambda = &closure.lambda;
        let mut variables = Vec::with_capacity(lambda.parameters.len());
        if let Some(call) = self.frame().open.last() {
            for (index, (name, part)) in lambda.parameters.iter().zip(call.parts.iter().skip(1)).enumerate() {
                variables
                    .push((name.clone(), part.copied(HopKind::Passed(lambda.clone(), index), call.span)));
            }
        }
        if is_tail {
            self.frames.pop();
        }
        self.frames.push(Frame { variables, ..Frame::default() });
        self.count_memory();
    }

    fn bind(&mut self, names: &[Name], values: &[Value], form: Span) {
        let frame = self.frame();
        let Some(open) = frame.open.last_mut() else { return };
        if open.rule == Rule::Keyword(Keyword::Letrec) {
            let made =
                |value: &Value| Some((value.as_closure()?.lambda.span, Rule::Keyword(Keyword::Lambda)));
            let origins = values.iter().map(|value| Origin { made: made(value), ..Origin::default() });
            frame.variables.extend(names.iter().cloned().zip(origins));
            return self.capture(&values[0]);
        }
        let parts = std::mem::take(&mut open.parts);
        let mut latest = parts[parts.len().saturating_sub(names.len())..].iter();
        for name in names {
            let origin = latest.next().map(|part| part.copied(HopKind::Named(name.clone()), form));
            frame.variables.push((name.clone(), origin.unwrap_or_default()));
        }
    }

    fn capture(&mut self, function: &Value) {
        let Some(closure) = function.as_closure().filter(|closure| !closure.captured.is_empty()) else {
            return;
        };
        let origins =
            closure.lambda.outer.captured.iter().map(|name| self.of_variable(name, self.frames.len() - 1));
        self.captures.insert(closure.identity().1, origins.collect());
    }

    fn leave(&mut self, value: &Value) {
        // The expressions that a tail call gave up went with their frame.
        let Some(open) = self.frame().open.pop() else { return };
        let origin = self.origin_of(&open, value);
        let frame = self.frame();
        frame.variables.truncate(open.variables);
        let Some(outer) = frame.open.last_mut() else {
            frame.result = origin;
            return;
        };
        if !matches!(outer.rule, Rule::Call | Rule::Builtin(_) | Rule::Keyword(Keyword::Let)) {
            // Only its latest part can matter, and a loop would add parts without end.
            outer.parts.clear();
        }
        let operand =
            open.parts.first().filter(|_| matches!(open.rule, Rule::Builtin(_))).map(|part| part.source.span);
        outer.parts.push(Part {
            source: Source { span: open.span, rule: open.rule, operand },
            origin,
            kind: value.kind(),
            pair: value.as_pair().map(address),
            builtin: if let Value::Builtin(function) = value { Some(function.builtin) } else { None },
        });
    }

    /// The origin of the value of an expression that has just ended.
    fn origin_of(&mut self, open: &Open, value: &Value) -> Origin {
        let place = self.stack.users_place(open.span);
        let made =
            Origin { made: Some((place, open.rule)).filter(|_| !place.in_library()), ..Origin::default() };
        if let Some(result) = &open.result {
            return result.clone();
        }
        let (builtin, operands) = match open.rule {
            Rule::Variable => return Origin::default(),
            Rule::Number | Rule::Boolean | Rule::Text => return made,
            Rule::Keyword(Keyword::Lambda) => {
                self.capture(value);
                return made;
            }
            // Any other form gives the value of its last part, unless that was a test which ended it.
            Rule::Keyword(_) => {
                let last = open.parts.last().filter(|part| part.kind == value.kind());
                return last.map_or(made, |part| part.origin.clone());
            }
            Rule::Builtin(_) | Rule::Call => match open.builtin_and_operands() {
                Some(call) => call,
                None => return made,
            },
        };
        match (builtin, operands) {
            (Builtin::Car | Builtin::Cdr, [whole]) => {
                let halves = whole.pair.and_then(|pair| self.pairs.get(&pair));
                halves.map(|halves| halves[usize::from(builtin == Builtin::Cdr)].clone()).unwrap_or_default()
            }
            (Builtin::Cons, [car, cdr]) => {
                let halves = [car, cdr].map(|part| part.copied(HopKind::PutInPair, open.span));
                self.pairs.extend(value.as_pair().map(|pair| (address(pair), halves)));
                made
            }
            (Builtin::List | Builtin::RecordFields, _) => {
                for (index, pair) in value.pairs().enumerate() {
                    let item = operands.get(index).filter(|_| builtin == Builtin::List);
                    let car = item.map_or(made.clone(), |part| part.copied(HopKind::PutInPair, open.span));
                    self.pairs.insert(address(pair), [car, made.clone()]);
                }
                made
            }
            (Builtin::Assign | Builtin::ArraySet | Builtin::RecordSet | Builtin::ArrayPush, _) => {
                open.stored_part(0).map_or(made, |part| part.origin.clone())
            }
            (Builtin::Pin, [cell]) => cell.origin.clone(),
            // These give a value that was made somewhere else.
            (Builtin::IndexedTail | Builtin::Require, _) => Origin::default(),
            _ => made,
        }
    }

    fn cell(&mut self, operation: CellOperation, cell: &RefVal, value: &Value, state: MachineState) {
        let Some(open) = self.frames.last_mut().and_then(|frame| frame.open.last_mut()) else { return };
        let builtin = open.builtin_and_operands().map(|(builtin, _)| builtin);
        match operation {
            // The first cell of an array or a record holds no value of the program's.
            CellOperation::Allocate | CellOperation::Write if matches!(value, Value::Members(_)) => {}
            CellOperation::Allocate | CellOperation::Write => {
                let replaced = self.cells.get(&cell.key).and_then(|(_, kind)| *kind);
                open.stored += 1;
                let part = open.stored_part(open.stored - 1);
                let origin = part.map(|part| {
                    part.copied(HopKind::Stored { loc: cell.loc, key: cell.key, replaced }, open.span)
                });
                let kind = Some(value.kind()).filter(|_| !matches!(value, Value::Unset));
                self.cells.insert(cell.key, (origin.unwrap_or_default(), kind));
            }
            CellOperation::Read if matches!(builtin, Some(Builtin::ArrayCopy | Builtin::RecordCopy)) => {}
            CellOperation::Read => {
                open.result =
                    Some(self.cells.get(&cell.key).map(|(origin, _)| origin.clone()).unwrap_or_default());
            }
            CellOperation::Free => {
                self.cells.remove(&cell.key);
                let calls = self.calls_in_words(state);
                self.freed.insert(cell.key, calls);
            }
            CellOperation::Collect => _ = self.cells.remove(&cell.key),
        }
        self.count_memory();
    }

    /// The innermost calls of the program's own functions. Each is put into words only once.
    fn calls_in_words(&mut self, state: MachineState) -> Vec<Rc<CallInWords>> {
        let both = self.frames.iter_mut().zip(&self.stack.frames).rev();
        let own =
            both.filter(|(_, frame)| frame.function().is_some_and(|function| !function.span.in_library()));
        let in_words = |(ours, frame): (&mut Frame, _)| {
            ours.in_words.get_or_insert_with(|| Rc::new(calls::of_frame(frame, state))).clone()
        };
        own.take(MAX_FREEING_CALLS).map(in_words).collect()
    }

    fn count_memory(&mut self) {
        let entries =
            self.frames.len() + self.pairs.len() + self.captures.len() + self.cells.len() + self.freed.len();
        self.charge.set(entries * BYTES_PER_ENTRY);
    }
}

impl Open {
    /// If it is a call of a built-in function, even through a variable.
    fn builtin_and_operands(&self) -> Option<(Builtin, &[Part])> {
        match self.rule {
            Rule::Builtin(builtin) => Some((builtin, &self.parts)),
            Rule::Call => {
                self.parts.split_first().and_then(|(operator, operands)| Some((operator.builtin?, operands)))
            }
            _ => None,
        }
    }

    /// The operand that it stores, when it has stored `earlier` ones already.
    fn stored_part(&self, earlier: usize) -> Option<&Part> {
        let (builtin, operands) = self.builtin_and_operands()?;
        match builtin {
            // The form `set!` runs its value first.
            Builtin::Assign if self.rule != Rule::Call => operands.first(),
            Builtin::Ref | Builtin::Assign | Builtin::ArraySet | Builtin::RecordSet | Builtin::ArrayPush => {
                operands.last()
            }
            Builtin::Array => operands.get(earlier),
            Builtin::Record => operands.get(2 * earlier + 1),
            _ => None,
        }
    }
}

fn address(pair: &Pair) -> usize {
    std::ptr::from_ref(pair).addr()
}
