//! Which nodes of the heap have a place in a picture. Once one has a place, it keeps it.

use std::any::Any;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use crate::imperative::types::Type;
use crate::imperative::{cell_name, is_internal_cell, values};
use crate::lang::reader::Name;
use crate::lang::runtime::{CellKey, RefVal, Role, Usage};
use crate::session::MachineState;
use crate::tools::inspect::graph::{Node, NodeId};

const MAX_CELLS: usize = 100;
pub const MAX_OTHER_NODES: usize = 200;

#[derive(Default)]
pub struct Selection {
    included: HashSet<NodeId>,
    /// The cells that have a place. They are still drawn when nothing leads to them, and after they have gone.
    pub(super) cells: Vec<Placed>,
    /// The type of each of CLU's objects, from when a variable last led to it.
    pub(super) types: HashMap<NodeId, Type>,
    /// Pairs and closures are known by their addresses. These weak pointers keep the addresses from being reused.
    others: Vec<Box<dyn Any>>,
    /// Whether a short list is written as text. A recursion over a list would otherwise fill a stepper with its tails.
    pub writes_short_data: bool,
    /// If this is set, the picture has only this definition and what it reaches.
    pub(super) focus: Option<Name>,
}

/// What is needed to draw a cell even after it has gone.
#[derive(Clone)]
pub struct Placed {
    pub id: NodeId,
    pub key: CellKey,
    pub title: String,
    pub role: Role,
}

pub fn title(cell: &RefVal, state: MachineState) -> String {
    if state.sources().is_translated(cell.made) {
        values::cell_title(cell, state.heap(), state.sources())
    } else {
        cell.to_string()
    }
}

impl Selection {
    /// Gives the cell a place if there is room. A member has one in its object, and a variable in its frame.
    pub fn include_cell(&mut self, cell: &RefVal, state: MachineState) {
        let id = NodeId::of_location(cell, state.heap());
        if has_own_box(cell, state) && !self.is_full() && self.included.insert(id) {
            self.cells.push(Placed { id, key: cell.key, title: title(cell, state), role: cell.role });
        }
    }

    /// Gives any node a place if there is room, and says whether it has one.
    pub(super) fn include(&mut self, node: Node, state: MachineState) -> bool {
        if let Node::Cell(cell) = node
            && has_own_box(&cell.reference, state)
        {
            self.include_cell(&cell.reference, state);
        } else if self.others.len() < MAX_OTHER_NODES && self.included.insert(node.id(state.heap())) {
            self.others.push(match node {
                Node::Pair(_, pair) => Box::new(Rc::downgrade(pair)),
                Node::Closure(_, closure) => {
                    Box::new((Rc::downgrade(&closure.lambda), Rc::downgrade(&closure.captured)))
                }
                Node::Cell(_) | Node::Dangling(_) => Box::new(()),
            });
        }
        self.includes(node.id(state.heap()))
    }

    pub(super) fn includes(&self, id: NodeId) -> bool {
        self.included.contains(&id)
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= MAX_CELLS
    }
}

pub fn has_own_box(cell: &RefVal, state: MachineState) -> bool {
    cell.usage.get() != Usage::Member && !is_variable(cell, state)
}

/// Whether it is a variable in one of the other languages, or one that a translation keeps for itself.
pub fn is_variable(cell: &RefVal, state: MachineState) -> bool {
    cell_name(cell, state.sources()).is_some() || is_internal_cell(cell, state.sources())
}
