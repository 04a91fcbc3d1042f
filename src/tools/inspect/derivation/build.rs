//! Builds a derivation from the evaluator's events.

use std::mem::take;

use super::Piece::{self, Code, Math, Revised, Words};
use super::heaps::{Heaps, one_cell};
use super::{Derivation, Formula};
use crate::lang::machine::{CellOperation, Event, Failure, Reason, Stop};
use crate::lang::reader::{Name, Text};
use crate::lang::runtime::meter::Charge;
use crate::lang::runtime::{Closure, Value};
use crate::session::{Interpreter, MachineState, Observer};
use crate::text::wording::shortened;
use crate::tools::inspect::ending::{EVENTS_PER_STEP, Ending};
use crate::tools::inspect::summary::summary;
use crate::tools::inspect::trace::call_text;

const VALUE_WIDTH: usize = 32;
const MAX_VARIABLES_SHOWN: usize = 8;

/// About how much memory an event takes, first in the tree and then as text.
const BYTES_PER_EVENT: usize = 1200;
const MAX_CONDITIONS_PER_STEP: usize = 12;

pub struct Deriver {
    derivation: Derivation,
    heaps: Heaps,
    /// The judgements that have no value yet, each with its environment.
    open: Vec<(usize, usize)>,
    environment: usize,
    global_environment: usize,
    /// Inside a prelude call: how many of its hidden expressions are open.
    hidden_depth: Option<usize>,
    conditions_in_a_row: usize,
    steps: usize,
    events: usize,
    max_steps: usize,
    code_width: usize,
    charge: Charge,
}

impl Deriver {
    pub fn new(state: MachineState, max_steps: usize, code_width: usize) -> Deriver {
        let mut start = vec![environment_name(0), Words(" is the initial environment")];
        let references = state.globals().iter().filter(|(_, value)| matches!(value, Value::Ref(_)));
        start.extend(
            bindings(references).into_iter().flat_map(|known| [vec![Words(", with ")], known].concat()),
        );
        Deriver {
            derivation: Derivation { key: vec![start], ..Derivation::default() },
            heaps: Heaps::starting_from(state.heap()),
            open: Vec::new(),
            environment: 0,
            global_environment: 0,
            hidden_depth: None,
            conditions_in_a_row: 0,
            steps: 0,
            events: 0,
            max_steps,
            code_width,
            charge: Charge::default(),
        }
    }

    pub fn finish(&mut self, ending: &Ending, interpreter: &Interpreter) -> Derivation {
        match ending {
            Ending::Stopped(notice) => self.derivation.notice = Some(notice.clone()),
            Ending::Failed(failure) => {
                let condition = self.failed_condition(failure, interpreter);
                self.add(None, [vec![Words("fails: ")], condition].concat());
            }
            Ending::Finished => {}
        }
        for (line, _) in take(&mut self.open) {
            self.derivation.lines[line].formula.push(Math(" = ?"));
        }
        self.derivation.key.append(&mut self.heaps.key);
        take(&mut self.derivation)
    }

    fn failed_condition(&mut self, failure: &Failure, interpreter: &Interpreter) -> Formula {
        match &failure.reason {
            Reason::UseAfterFree(cell) | Reason::DoubleFree(cell)
                if interpreter.state().heap().successor(cell).is_some() =>
            {
                vec![Code(cell.to_string()), Words(" now belongs to a newer cell")]
            }
            Reason::UseAfterFree(cell) | Reason::DoubleFree(cell) | Reason::NeverAllocated(cell) => {
                domain(format!("loc:{}", cell.loc), " ∉ ", self.heaps.current())
            }
            Reason::UnknownName(name) => {
                domain(shortened(name, 40), " ∉ ", environment_name(self.environment))
            }
            _ => vec![super::reason(&interpreter.explain(failure))],
        }
    }

    fn add(&mut self, rule: Option<&'static str>, formula: Formula) -> usize {
        self.derivation.add(self.open.last().map(|&(parent, _)| parent), rule, formula)
    }

    fn add_condition(&mut self, formula: impl FnOnce(&mut Deriver) -> Formula) {
        self.conditions_in_a_row += 1;
        if self.conditions_in_a_row <= MAX_CONDITIONS_PER_STEP && !self.open.is_empty() {
            let formula = if self.conditions_in_a_row < MAX_CONDITIONS_PER_STEP {
                formula(self)
            } else {
                vec![Math("…")]
            };
            self.add(None, formula);
        }
    }

    /// `{l ↦ v} ⊆ h`, which goes with the `l ∈ dom(h)` of a read, if that has been shown.
    fn add_content(&mut self, loc: i64, value: &Value) {
        if self.conditions_in_a_row < MAX_CONDITIONS_PER_STEP && !self.open.is_empty() {
            let mut current = one_cell(loc, &summary(value, VALUE_WIDTH));
            current.extend([Math(" ⊆ "), self.heaps.current()]);
            self.add(None, vec![Revised { current, earlier: Vec::new() }]);
        }
    }

    /// Adds the variables to the environment `base`, names the result, and makes it the current environment.
    fn extend<'v>(&mut self, base: usize, variables: impl Iterator<Item = (&'v Name, &'v Value)>) {
        self.environment = base;
        if let Some(variables) = bindings(variables) {
            self.environment = self.derivation.key.len();
            let name =
                vec![environment_name(self.environment), Math(" = "), environment_name(base), Math("[")];
            self.derivation.key.push([name, variables, vec![Math("]")]].concat());
        }
    }

    fn enter(&mut self, rule: &'static str, expression: String) {
        self.charge.add(2 * expression.len());
        let environment = environment_name(self.environment);
        let heap = self.heaps.current();
        let line = self.add(
            Some(rule),
            vec![Words("value "), Code(expression), Math(" "), environment, Math(" "), heap],
        );
        self.open.push((line, self.environment));
        self.conditions_in_a_row = 0;
    }

    fn leave(&mut self, value: &Value) {
        let Some((line, environment)) = self.open.pop() else { return };
        let result = [Math(" = "), Code(summary(value, VALUE_WIDTH)), Math(", "), self.heaps.current()];
        self.derivation.lines[line].formula.extend(result);
        self.environment = if self.open.is_empty() { self.global_environment } else { environment };
        self.hidden_depth = None;
        self.conditions_in_a_row = 0;
    }

    fn call(&mut self, closure: &Closure, arguments: &[Value]) {
        let lambda = &closure.lambda;
        if lambda.span.in_library() {
            self.add(
                None,
                vec![Words("prelude: "), Code(shortened(&call_text(closure, arguments), self.code_width))],
            );
            self.hidden_depth = Some(0);
        } else {
            self.extend(
                self.global_environment,
                closure.variables().chain(lambda.parameters.iter().zip(arguments)),
            );
        }
    }
}

impl Observer for Deriver {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        self.events += 1;
        self.steps += usize::from(matches!(event, Event::Enter { .. }) && self.hidden_depth.is_none());
        if self.steps > self.max_steps || self.events / EVENTS_PER_STEP > self.max_steps {
            return Err(Stop::Enough);
        }
        self.charge.add(if self.hidden_depth.is_none() { BYTES_PER_EVENT } else { 0 });
        match (event, &mut self.hidden_depth) {
            (&Event::Cell { operation, cell, value }, hidden) => {
                if hidden.is_none() {
                    let sign = if operation == CellOperation::Allocate { " ∉ " } else { " ∈ " };
                    self.add_condition(|it| domain(format!("loc:{}", cell.loc), sign, it.heaps.current()));
                    if operation == CellOperation::Read {
                        self.add_content(cell.loc, value);
                    }
                }
                self.heaps.change(operation, cell.loc, value);
            }
            (Event::Output(text), _) => {
                let text = Text::from_content(&text[..text.floor_char_boundary(VALUE_WIDTH * 4)]);
                self.add_condition(|_| vec![Words("prints "), Code(summary(&text.into(), VALUE_WIDTH))]);
            }
            (Event::Enter { .. }, Some(depth)) => *depth += 1,
            (Event::Leave(_), Some(depth @ 1..)) => *depth -= 1,
            (Event::Leave(value), _) => self.leave(value),
            (Event::Return(_), _) | (_, Some(_)) => {}
            (Event::Enter { rule, span, .. }, None) => {
                self.enter(rule.name(), state.sources().excerpt(*span, self.code_width))
            }
            (Event::Call { closure, arguments, .. }, None) => self.call(closure, arguments),
            (Event::Bind { names, values }, None) => self.extend(self.environment, names.iter().zip(*values)),
            (&Event::Define { name, value }, None) => {
                self.extend(self.global_environment, [(name, value)].into_iter());
                self.global_environment = self.environment;
            }
        }
        Ok(())
    }
}

fn environment_name(number: usize) -> Piece {
    Piece::Named("env", number)
}

fn domain(member: String, sign: &'static str, map: Piece) -> Formula {
    vec![Code(member), Math(sign), Words("dom"), Math("("), map, Math(")")]
}

/// `x ↦ 1, y ↦ 2`, unless there are none.
fn bindings<'v>(mut variables: impl Iterator<Item = (&'v Name, &'v Value)>) -> Option<Formula> {
    let binding = |(name, value): (&Name, &Value)| {
        vec![Code(shortened(name, 20)), Math(" ↦ "), Code(summary(value, VALUE_WIDTH))]
    };
    let mut shown: Vec<Formula> = variables.by_ref().take(MAX_VARIABLES_SHOWN).map(binding).collect();
    shown.extend(variables.next().map(|_| vec![Math("…")]));
    (!shown.is_empty()).then(|| shown.join(&Math(", ")))
}
