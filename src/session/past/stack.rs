//! The calls in progress and their variables, as an observer can follow them.

use std::rc::Rc;

use crate::imperative::{Language, NameRole, language_at, shown_name, users_name};
use crate::lang::Span;
use crate::lang::machine::{Event, Stop};
use crate::lang::reader::Name;
use crate::lang::runtime::meter::Charge;
use crate::lang::runtime::{Closure, Value};
use crate::lang::syntax::Lambda;
use crate::session::state::{MachineState, Observer};
use crate::text::Sources;

const BYTES_PER_FRAME: usize = 400;

/// An error sends no events, so this stays as it was at the error.
pub struct Stack {
    /// The top level first.
    pub frames: Vec<Frame>,
    /// Whether unfinished expressions hold values too, which no variable names.
    pub is_running: bool,
    charge: Charge,
}

#[derive(Default)]
pub struct Frame {
    /// `None` at the top level.
    pub closure: Option<Rc<Closure>>,
    /// The call that made it. For a call that the prelude made, it is the program's call of the prelude.
    pub site: Span,
    /// The code that is running. Its front end, if it has one, knows what the variables mean.
    pub place: Span,
    /// What the function has captured, then its parameters, and then the variables of each `let`.
    pub variables: Vec<(Name, Value)>,
    captured: usize,
    /// For each `let` in progress: how many expressions were unfinished at it, and the index of its first variable.
    lets: Vec<(usize, usize)>,
    /// Each unfinished expression, with how many variables there were at its start.
    open: Vec<(Span, usize)>,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack { frames: vec![Frame::default()], is_running: false, charge: Charge::default() }
    }
}

impl Stack {
    pub fn of_running_program() -> Stack {
        Stack { is_running: true, ..Stack::default() }
    }

    /// Says whether any frame or variable has come or gone.
    pub fn follow(&mut self, event: &Event) -> bool {
        let Some(frame) = self.frames.last_mut() else { return false };
        match *event {
            Event::Enter { span, .. } => {
                frame.place = span;
                frame.open.push((span, frame.variables.len()));
                return false;
            }
            // The expressions that a tail call gave up end after those of the frame that took their place.
            Event::Leave(_) => {
                let before = frame.open.pop().map_or(frame.variables.len(), |(_, count)| count);
                frame.lets.pop_if(|(_, first)| *first >= before);
                return frame.variables.drain(before..).count() > 0;
            }
            Event::Bind { names, values } => {
                // A `let*` binds its names one by one.
                if frame.lets.last().is_none_or(|(depth, _)| *depth != frame.open.len()) {
                    frame.lets.push((frame.open.len(), frame.variables.len()));
                }
                frame.variables.extend(names.iter().cloned().zip(values.to_vec()))
            }
            Event::Call { closure, arguments, is_tail } => {
                let site = frame.running();
                self.frames.truncate(self.frames.len() - usize::from(is_tail));
                let all = closure.variables().chain(closure.lambda.parameters.iter().zip(arguments));
                self.frames.push(Frame {
                    closure: Some(closure.clone()),
                    site,
                    place: closure.lambda.span,
                    variables: all.map(|(name, value)| (name.clone(), value.clone())).collect(),
                    captured: closure.variables().count(),
                    lets: Vec::new(),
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

    /// Where the program's own code is, while the code at `span` runs.
    pub fn users_place(&self, span: Span) -> Span {
        self.frames.last().map_or(span, |frame| span.or_if_in_library(frame.running()))
    }

    /// The frames that are worth showing: not the prelude's, nor a top level with no variables.
    pub fn users_frames<'s>(&'s self, sources: &'s Sources) -> impl DoubleEndedIterator<Item = &'s Frame> {
        self.frames.iter().filter(|frame| match frame.function() {
            Some(function) => !function.span.in_library(),
            None => frame.users_variables(sources).next().is_some(),
        })
    }
}

impl Observer for Stack {
    fn observe(&mut self, event: &Event, _: MachineState) -> Result<(), Stop> {
        self.follow(event);
        Ok(())
    }
}

impl Frame {
    pub fn function(&self) -> Option<&Rc<Lambda>> {
        self.closure.as_ref().map(|closure| &closure.lambda)
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Value> {
        let count = self.function().map_or(0, |function| function.parameters.len());
        self.variables[self.captured..][..count].iter().map(|(_, value)| value)
    }

    /// In the other languages, a call gives each parameter a cell of its own. Says whether this parameter is without
    /// that cell, as it is at the very start and end of the call. IMP's `var` parameter is the caller's own cell.
    pub fn lacks_cell(&self, name: &Name, sources: &Sources) -> bool {
        let Some(index) = self.variables.iter().rposition(|(bound, _)| bound == name) else { return false };
        let is_parameter = (self.captured..self.captured + self.arguments().count()).contains(&index);
        let is_variable =
            users_name(name, self.place, sources).is_some_and(|users| users.role == NameRole::Variable);
        is_parameter && is_variable && language_at(self.place, sources) != Some(Language::Imp)
    }

    /// Whether the variable with this index is the first of a `let`.
    pub fn starts_let(&self, index: usize) -> bool {
        self.lets.iter().any(|(_, first)| *first == index)
    }

    /// Its innermost unfinished expression; or its call, if that expression is not the program's own.
    pub fn running(&self) -> Span {
        self.open.last().map_or(self.site, |(span, _)| span.or_if_in_library(self.site))
    }

    pub fn title<'s>(&'s self, sources: &'s Sources) -> &'s str {
        self.function().map_or("top level", |function| shown_name(function.name(), function.span, sources))
    }

    /// In a translation, this leaves out the translation's own names. It also leaves out a parameter that has been
    /// bound again, to the cell that was made for it.
    pub fn users_variables<'s>(
        &'s self,
        sources: &'s Sources,
    ) -> impl Iterator<Item = (&'s Name, &'s Value)> {
        let first_local = self.captured + self.function().map_or(0, |function| function.parameters.len());
        let is_shown = move |index: usize, name: &Name| {
            if !sources.is_translated(self.place) {
                return true;
            }
            let is_bound_again = index < first_local
                && self.variables[first_local..].iter().take(first_local).any(|(later, _)| later == name);
            index >= self.captured && users_name(name, self.place, sources).is_some() && !is_bound_again
        };
        let shown =
            self.variables.iter().enumerate().filter(move |(index, (name, _))| is_shown(*index, name));
        shown.map(|(_, (name, value))| (name, value))
    }
}
