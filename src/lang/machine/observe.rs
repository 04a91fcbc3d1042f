//! The hook through which traces, derivations and the stepper watch a program run.

use std::io;

use super::Machine;
use crate::lang::Span;
use crate::lang::reader::{Mark, Name};
use crate::lang::runtime::{Closure, RefVal, Value};
use crate::lang::syntax::Rule;

/// Events nest: each `Enter` has its `Leave`, and each `Call` its `Return`, unless the program fails.
/// Inside the prelude, the only events are heap operations and calls of the program's own functions.
pub enum Event<'a> {
    Enter {
        rule: Rule,
        span: Span,
        mark: Option<&'a Mark>,
    },
    Leave(&'a Value),
    /// A tail call takes over its caller's frame, and the two share one `Return`.
    Call {
        closure: &'a Closure,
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
    fn observe(&self, event: &Event, machine: &Machine) -> Result<(), Stop>;
}
