//! A line for each call, return and heap operation.

use super::summary::{cell_title, summary};
use crate::imperative::shown_name;
use crate::lang::machine::{CellOperation, Event, Stop};
use crate::lang::reader::Name;
use crate::lang::runtime::{Closure, RefVal, Value};
use crate::session::{MachineState, Observer, Output};
use crate::text::Sources;
use crate::text::wording::shortened;

const VALUE_WIDTH: usize = 60;
const ARGUMENTS_SHOWN: usize = 10;
/// Deeper lines give their depth as a number, or a deep recursion would print quadratically many spaces.
pub(super) const MAX_INDENT: usize = 40;

/// `set! loc:0 = 1`
pub(super) fn heap_line(operation: CellOperation, cell: &RefVal, value: &Value, sources: &Sources) -> String {
    let (verb, link) = match operation {
        CellOperation::Allocate => ("ref", " ="),
        CellOperation::Read => ("deref", " ="),
        CellOperation::Write => ("set!", " ="),
        CellOperation::Free => ("free", ", which held"),
        CellOperation::Collect => ("collect", ", which held"),
    };
    format!("{verb} {}{link} {}", cell_title(cell, sources), summary(value, VALUE_WIDTH))
}

/// `(f 1 2)`
pub(super) fn call_text(closure: &Closure, arguments: &[Value]) -> String {
    let shown =
        arguments.iter().take(ARGUMENTS_SHOWN).map(|argument| format!(" {}", summary(argument, VALUE_WIDTH)));
    let more = if arguments.len() > ARGUMENTS_SHOWN { " …" } else { "" };
    format!("({}{}{more})", shortened(closure.lambda.name(), 40), shown.collect::<String>())
}

/// Prints each allocation, write and free.
pub struct Watch;

impl Observer for Watch {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        match *event {
            Event::Cell { operation, cell, value } if operation != CellOperation::Read => {
                let line = heap_line(operation, cell, value, state.sources());
                state.output().line(&line).map_err(Stop::Output)
            }
            _ => Ok(()),
        }
    }
}

pub(super) struct Trace {
    /// A translated program did not write the calls that print its values, so it is not shown them.
    hides_library: bool,
    /// If there are any, only the calls of these functions are shown, with the heap operations inside them.
    only: Vec<Name>,
    /// Those of them that have not been called.
    pub uncalled: Vec<Name>,
    frames: Vec<Frame>,
    depth: usize,
}

struct Frame {
    has_line: bool,
    is_hidden: bool,
}

impl Trace {
    pub fn new(hides_library: bool, only: &[Name]) -> Trace {
        Trace { hides_library, only: only.to_vec(), uncalled: only.to_vec(), frames: Vec::new(), depth: 0 }
    }

    fn line(&self, text: &str, output: &Output) -> Result<(), Stop> {
        let indent = "  ".repeat(self.depth.min(MAX_INDENT));
        let number = if self.depth > MAX_INDENT { format!("[{}] ", self.depth) } else { String::new() };
        output.line(&format!("{indent}{number}{text}")).map_err(Stop::Output)
    }

    /// Says whether the frame had a line.
    fn pop(&mut self) -> bool {
        let had_line = self.frames.pop().is_some_and(|frame| frame.has_line);
        self.depth -= usize::from(had_line);
        had_line
    }
}

impl Observer for Trace {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        match *event {
            Event::Call { closure, arguments, is_tail } => {
                let is_hidden = self.hides_library && closure.lambda.span.in_library();
                let name = shown_name(closure.lambda.name(), closure.lambda.span, state.sources());
                self.uncalled.retain(|other| **other != *name);
                let is_shown =
                    !is_hidden && (self.only.is_empty() || self.only.iter().any(|wanted| **wanted == *name));
                let replaces = is_tail && self.pop();
                if is_shown {
                    let verb = if replaces { "tail call" } else { "call" };
                    self.line(&format!("{verb} {}", call_text(closure, arguments)), state.output())?;
                }
                let has_line = replaces || is_shown;
                self.frames.push(Frame { has_line, is_hidden });
                self.depth += usize::from(has_line);
                Ok(())
            }
            Event::Return(value) if self.pop() => {
                self.line(&format!("return {}", summary(value, VALUE_WIDTH)), state.output())
            }
            Event::Cell { .. } if self.frames.last().is_some_and(|frame| frame.is_hidden) => Ok(()),
            Event::Cell { .. } if !self.only.is_empty() && self.depth == 0 => Ok(()),
            Event::Cell { operation, cell, value } => {
                self.line(&heap_line(operation, cell, value, state.sources()), state.output())
            }
            _ => Ok(()),
        }
    }
}
