//! The heap as a graph. The table, the leak report, the JSON and the pictures all read it through this file.
//!
//! A heap may hold millions of cells, so no copy of it is made. A view asks for the nodes that it has room for.

use std::rc::Rc;

use super::status::{Status, Statuses};
use crate::lang::runtime::{Captures, Cell, CellKey, Closure, Heap, Pair, RefVal, Value};
use crate::session::MachineState;
use crate::session::past::Stack;

pub struct HeapGraph<'m> {
    pub state: MachineState<'m>,
    statuses: Statuses<'m>,
}

impl<'m> HeapGraph<'m> {
    /// Its roots are the definitions, the variables in `stack`, and `extra_root`. `None` if it is interrupted.
    pub fn of(
        state: MachineState<'m>,
        stack: &'m Stack,
        extra_root: Option<&'m Value>,
    ) -> Option<HeapGraph<'m>> {
        let definitions = state.globals().iter().map(|(_, value)| value);
        let statuses =
            Statuses::find(state, definitions.chain(extra_root).chain(stack.values()), stack.is_running)?;
        Some(HeapGraph { state, statuses })
    }

    /// Every live cell, the oldest first. It ends early if it is interrupted.
    pub fn cells(&self) -> impl Iterator<Item = (&'m Cell, Status)> {
        self.statuses.iter().take_while(|_| !self.state.interrupt().is_raised())
    }

    /// The cells with each of these statuses in turn.
    pub fn cells_with(&self, wanted: &[Status]) -> impl Iterator<Item = &'m Cell> {
        let with = |&wanted: &Status| self.cells().filter(move |(_, status)| *status == wanted);
        wanted.iter().flat_map(with).map(|(cell, _)| cell)
    }

    pub fn status(&self, key: CellKey) -> Status {
        self.statuses.of(key)
    }
}

#[derive(Clone, Copy)]
pub enum Node<'m> {
    Cell(&'m Cell),
    /// A location that has no cell, but that something points at.
    Dangling(&'m RefVal),
    Pair(&'m Value, &'m Rc<Pair>),
    Closure(&'m Value, &'m Rc<Closure>),
}

/// It is the same for a node however that is reached, and for as long as it exists.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NodeId {
    /// The key tells apart the cells that have had one location in turn. It is null if there can be none such.
    Location(i64, CellKey),
    Pair(usize),
    Closure((usize, usize)),
}

impl NodeId {
    pub fn of_location(reference: &RefVal, heap: &Heap) -> NodeId {
        if !heap.locations().may_repeat() {
            return NodeId::Location(reference.loc, CellKey::default());
        }
        NodeId::Location(reference.loc, heap.cell(reference).map_or(reference.key, |cell| cell.reference.key))
    }
}

/// A place in a node that holds a value.
pub struct Edge<'m> {
    /// An index, a field, a variable, `car` or `cdr`. It is empty for a plain cell's one value.
    pub label: String,
    pub value: &'m Value,
}

impl<'m> Node<'m> {
    /// The node that a value is or points at. Plain data has none, and nor has a function that captures nothing.
    pub fn of(value: &'m Value, heap: &'m Heap) -> Option<Node<'m>> {
        match value {
            Value::Ref(reference) => Some(heap.cell(reference).map_or(Node::Dangling(reference), Node::Cell)),
            Value::Pair(pair) => Some(Node::Pair(value, pair)),
            Value::Closure(closure) if closure.variables().next().is_some() => {
                Some(Node::Closure(value, closure))
            }
            _ => None,
        }
    }

    pub fn id(self, heap: &Heap) -> NodeId {
        match self {
            Node::Cell(Cell { reference, .. }) | Node::Dangling(reference) => {
                NodeId::of_location(reference, heap)
            }
            Node::Pair(_, pair) => NodeId::Pair(Rc::as_ptr(pair).addr()),
            Node::Closure(_, closure) => NodeId::Closure(closure.identity()),
        }
    }

    /// The first `most` edges. Those of an array or a record hold references to the cells of its members.
    pub fn edges(self, most: usize) -> Vec<Edge<'m>> {
        let (holder, labels): (&Value, Vec<String>) = match self {
            Node::Dangling(_) => return Vec::new(),
            Node::Cell(Cell { value: holder @ Value::Members(members), .. }) => {
                let label = |index: usize| match members.names().get(index) {
                    Some(field) => field.content.to_string(),
                    None => index.to_string(),
                };
                (holder, (0..most.min(members.cells.len())).map(label).collect())
            }
            Node::Cell(cell) => return vec![Edge { label: String::new(), value: &cell.value }],
            Node::Pair(holder, _) => (holder, vec!["car".to_owned(), "cdr".to_owned()]),
            Node::Closure(holder, closure) => {
                (holder, closure.variables().take(most).map(|(name, _)| name.to_string()).collect())
            }
        };
        labels
            .into_iter()
            .zip(holder.children(Captures::Used))
            .map(|(label, value)| Edge { label, value })
            .collect()
    }
}
