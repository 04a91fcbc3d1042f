//! The calls in progress and their variables, as an observer can follow them.

use std::rc::Rc;

use crate::imperative::{is_users, users_name};
use crate::machine::{Event, Machine, Observer, Stop};
use crate::reader::Name;
use crate::runtime::Value;
use crate::runtime::meter::Charge;
use crate::source::Sources;
use crate::syntax::Lambda;

const BYTES_PER_FRAME: usize = 400;

/// An error sends no events, so this stays as it was at the fault.
pub struct Stack {
    /// The top level first.
    pub frames: Vec<Frame>,
    charge: Charge,
}

#[derive(Default)]
pub struct Frame {
    /// `None` at the top level.
    pub function: Option<Rc<Lambda>>,
    pub is_translated: bool,
    /// What the function has captured, then its parameters, and then the variables of each `let`.
    pub variables: Vec<(Name, Value)>,
    captured: usize,
    /// For each unfinished expression, how many variables there were at its start.
    open: Vec<usize>,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack { frames: vec![Frame::default()], charge: Charge::default() }
    }
}

impl Stack {
    /// Says whether any frame or variable has come or gone.
    pub fn follow(&mut self, event: &Event, sources: &Sources) -> bool {
        let Some(frame) = self.frames.last_mut() else { return false };
        match *event {
            Event::Enter { span, .. } => {
                frame.is_translated = sources.is_translated(span);
                frame.open.push(frame.variables.len());
                return false;
            }
            // The expressions that a tail call gave up end after those of the frame that took their place.
            Event::Leave(_) => {
                let before = frame.open.pop().unwrap_or(frame.variables.len());
                return frame.variables.drain(before..).count() > 0;
            }
            Event::Bind { names, values } => {
                frame.variables.extend(names.iter().cloned().zip(values.to_vec()))
            }
            Event::Call { closure, arguments, is_tail } => {
                self.frames.truncate(self.frames.len() - usize::from(is_tail));
                let all = closure.variables().chain(closure.lambda.parameters.iter().zip(arguments));
                self.frames.push(Frame {
                    function: Some(closure.lambda.clone()),
                    is_translated: sources.is_translated(closure.lambda.span),
                    variables: all.map(|(name, value)| (name.clone(), value.clone())).collect(),
                    captured: closure.variables().count(),
                    open: Vec::new(),
                });
            }
            Event::Return(_) => drop(self.frames.pop()),
            _ => return false,
        }
        self.charge.set(self.frames.len() * BYTES_PER_FRAME);
        true
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.frames.iter().flat_map(|frame| &frame.variables).map(|(_, value)| value)
    }

    /// The frames that are worth showing: not the prelude's, nor a top level with no variables.
    pub fn users_frames(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.frames.iter().filter(|frame| match &frame.function {
            Some(function) => !function.span.in_library(),
            None => frame.users_variables().next().is_some(),
        })
    }
}

impl Observer for Stack {
    fn observe(&mut self, event: &Event, machine: &mut Machine) -> Result<(), Stop> {
        self.follow(event, machine.sources());
        Ok(())
    }
}

impl Frame {
    pub fn title(&self) -> &str {
        self.function.as_ref().map_or("top level", |function| users_name(function.name()))
    }

    /// A translation has names of its own, and binds a parameter again when it gives that a cell.
    pub fn users_variables(&self) -> impl Iterator<Item = (&Name, &Value)> {
        let own = self.captured + self.function.as_ref().map_or(0, |function| function.parameters.len());
        let is_shown = move |&(index, (name, _)): &(usize, &(Name, Value))| {
            let has_cell =
                || index < own && self.variables[own..].iter().take(own).any(|(later, _)| later == name);
            !self.is_translated || (index >= self.captured && is_users(name) && !has_cell())
        };
        self.variables.iter().enumerate().filter(is_shown).map(|(_, (name, value))| (name, value))
    }
}
