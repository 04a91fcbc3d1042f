//! The hook through which traces, derivations and the stepper watch a program run.

use std::io;
use std::rc::Rc;

use super::Machine;
use crate::lang::Span;
use crate::lang::reader::{Mark, Name};
use crate::lang::runtime::{Closure, RefVal, Value};
use crate::lang::syntax::Rule;

/// Events nest: each `Enter` has its `Leave`, and each `Call` its `Return`, unless the program fails.
pub enum Event<'a> {
    Enter {
        rule: Rule,
        span: Span,
        mark: Option<&'a Mark>,
        /// The name, if the expression is a variable.
        name: Option<&'a Name>,
    },
    Leave(&'a Value),
    /// A tail call takes over its caller's frame, and the two share one `Return`.
    Call {
        closure: &'a Rc<Closure>,
        arguments: &'a [Value],
        is_tail: bool,
    },
    Return(&'a Value),
    /// New variables, which last until the expression around them is left.
    Bind {
        names: &'a [Name],
        values: &'a [Value],
    },
    Define {
        name: &'a Name,
        value: &'a Value,
    },
    Cell {
        operation: CellOperation,
        cell: &'a RefVal,
        value: &'a Value,
    },
    Output(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellOperation {
    Allocate,
    Read,
    Write,
    Free,
    Collect,
}

/// Why an observer ends the evaluation.
pub enum Stop {
    Enough,
    Output(io::Error),
}

pub trait Observer {
    /// `span` is the expression that the event belongs to.
    fn observe(&self, event: &Event, span: Span, machine: &mut Machine) -> Result<(), Stop>;

    /// If not, the only events inside the prelude are heap operations and calls of the program's own functions.
    fn follows_library(&self) -> bool;
}
