//! A bounded listing of names, cells, pairs and closures, for the table and the JSON. Both are fixed formats.

mod build;

use super::status::Status;
use crate::lang::runtime::{RefVal, Value};
use crate::session::MachineState;
use crate::session::past::Stack;

#[derive(Default)]
pub struct Snapshot {
    pub names: Vec<Field>,
    /// Each with its title, the outermost first.
    pub frames: Vec<(String, Vec<Field>)>,
    pub nodes: Vec<Item>,
    pub names_left_out: usize,
    pub cells_left_out: usize,
}

/// A place that holds a value: a name, a cell's content, half a pair or a captured variable.
#[derive(Clone)]
pub struct Field {
    pub label: String,
    pub value: String,
    /// The node that the value is, if it has one.
    pub target: Option<usize>,
    /// Whether there is a reference anywhere in the value.
    pub leads_to_cells: bool,
}

pub struct Item {
    pub shape: Shape,
    pub title: String,
    pub fields: Vec<Field>,
}

pub enum Shape {
    Cell {
        reference: RefVal,
        status: Status,
        value: String,
        holders: Holders,
    },
    /// A location with no cell, which something still points at.
    Dangling {
        loc: i64,
        was_allocated: bool,
        /// Whether a newer cell has the same location.
        is_reused: bool,
        holders: Holders,
    },
    Pair,
    Closure,
}

/// The names and cells that point at a location.
#[derive(Default)]
pub struct Holders {
    pub first: Vec<String>,
    pub count: usize,
}

impl Snapshot {
    /// The program's names and the whole heap; `None` if it is interrupted.
    pub fn of_session(state: MachineState) -> Option<Snapshot> {
        Snapshot::with_frames(state, &Stack::default())
    }

    pub fn with_frames(state: MachineState, stack: &Stack) -> Option<Snapshot> {
        build::take(state, stack, None)
    }

    /// Only what `value` reaches.
    pub fn of_value(state: MachineState, label: &str, value: &Value) -> Option<Snapshot> {
        build::take(state, &Stack::default(), Some((label, value)))
    }
}
