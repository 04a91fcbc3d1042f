//! Walks from the names and the lost cells, until the snapshot is full.

use std::collections::{HashMap, VecDeque};

use super::{Field, Holders, Item, Shape, Snapshot};
use crate::lang::runtime::{Cell, Reach, RefVal, Value};
use crate::session::MachineState;
use crate::session::past::Stack;
use crate::text::wording::shortened;
use crate::tools::inspect::definitions::Owner;
use crate::tools::inspect::graph::{Edge, HeapGraph, Node, NodeId};
use crate::tools::inspect::status::Status;
use crate::tools::inspect::summary::{cell_title, signature, summary};

const MAX_NAMES: usize = 100;
const MAX_FRAMES: usize = 100;
const MAX_CELLS: usize = 100;
/// This many of `MAX_CELLS` are kept for lost cells, which matter most but are found last.
const ROOM_FOR_LOST_CELLS: usize = 25;
const MAX_OTHER_NODES: usize = 200;
const MAX_FIELDS: usize = 12;
/// A longer list of plain data is shown as text, not as a box for each pair.
const MAX_DRAWN_LIST_LENGTH: usize = 6;
const VALUE_WIDTH: usize = 60;
const MAX_HOLDERS_NAMED: usize = 5;
/// How many values are looked at, over all names and cells, in search of holders.
const MAX_VALUES_SEARCHED: usize = 4_000_000;

/// With a `focus`, it lists only that value and what it reaches.
pub fn take<'m>(
    state: MachineState<'m>,
    stack: &'m Stack,
    focus: Option<(&'m str, &'m Value)>,
) -> Option<Snapshot> {
    let graph = HeapGraph::of(state, stack, focus.map(|(_, value)| value))?;
    let roots: Vec<(&str, &Value)> = state.globals().iter().map(|(name, value)| (&**name, value)).collect();
    // Saved sessions hold the table of a session at rest, so that lists every definition.
    let has_frames = stack.is_running || stack.frames.len() > 1;
    let mut top_level = roots.clone();
    top_level.retain(|(_, value)| !has_frames || Owner::of(value, stack, state).is_top_level());
    let names = if focus.is_some() { focus.as_slice() } else { &top_level };
    let focused = focus.map(|(_, value)| Reach::from(state.heap(), [value].into_iter(), state.interrupt()));
    let is_in_view = |cell: &Cell| focused.as_ref().is_none_or(|reach| reach.contains(cell.reference.key));
    let mut count = 0;
    let mut lost = 0;
    for (_, status) in graph.cells().filter(|(cell, _)| is_in_view(cell)) {
        count += 1;
        lost += usize::from(status != Status::StillReachable);
    }

    let mut builder = Builder::new(&graph, MAX_CELLS - lost.min(ROOM_FOR_LOST_CELLS));
    let shown = names.iter().take(MAX_NAMES).map(|(name, value)| builder.field(name, value)).collect();
    let mut frames = Vec::new();
    for frame in stack.users_frames(state.sources()).rev().take(MAX_FRAMES) {
        let definitions = state.globals().iter().take(MAX_NAMES);
        let owned = definitions.filter(|(_, value)| Owner::of(value, stack, state).is(frame));
        let variables = owned.chain(frame.users_variables(state.sources())).take(MAX_NAMES);
        let fields = variables.map(|(name, value)| builder.field(name, value)).collect();
        frames.insert(0, (frame.title(state.sources()).to_owned(), fields));
    }
    builder.expand();
    builder.cell_room += lost.min(ROOM_FOR_LOST_CELLS);
    let order = [Status::DefinitelyLost, Status::IndirectlyLost, Status::Garbage, Status::StillReachable];
    for cell in graph.cells_with(&order).filter(|cell| is_in_view(cell)) {
        if builder.cell_room == 0 {
            break;
        }
        builder.add(Node::Cell(cell), None);
        builder.expand();
    }
    builder.find_holders(&roots);
    if state.interrupt().is_raised() {
        return None;
    }
    Some(Snapshot {
        names: shown,
        frames,
        names_left_out: names.len().saturating_sub(MAX_NAMES),
        cells_left_out: count - (MAX_CELLS - builder.cell_room),
        nodes: builder.nodes,
    })
}

struct Builder<'a> {
    graph: &'a HeapGraph<'a>,
    nodes: Vec<Item>,
    known: HashMap<NodeId, usize>,
    /// The items that have no fields yet.
    pending: VecDeque<(usize, Vec<Edge<'a>>)>,
    cell_room: usize,
    other_room: usize,
}

impl<'a> Builder<'a> {
    fn new(graph: &'a HeapGraph<'a>, cell_room: usize) -> Self {
        Builder {
            graph,
            nodes: Vec::new(),
            known: HashMap::new(),
            pending: VecDeque::new(),
            cell_room,
            other_room: MAX_OTHER_NODES,
        }
    }

    fn expand(&mut self) {
        while let Some((index, edges)) = self.pending.pop_front() {
            let mut fields: Vec<Field> =
                edges.iter().take(MAX_FIELDS).map(|edge| self.field(&edge.label, edge.value)).collect();
            if edges.len() > MAX_FIELDS {
                let value = "and more".to_owned();
                fields.push(Field { label: "…".to_owned(), value, target: None, leads_to_cells: false });
            }
            self.nodes[index].fields = fields;
        }
    }

    fn field(&mut self, label: &str, value: &'a Value) -> Field {
        let leads_to_cells = !value.references(10_000).0.is_empty();
        let is_written_out = !leads_to_cells && value.pairs().nth(MAX_DRAWN_LIST_LENGTH).is_some();
        let node = Node::of(value, self.graph.state.heap()).filter(|_| !is_written_out);
        let target = node.and_then(|node| self.add(node, value.as_reference()));
        Field { label: shortened(label, 40), value: summary(value, VALUE_WIDTH), target, leads_to_cells }
    }

    /// Gives the node's index in the snapshot, unless there is no room for it.
    /// A cell's title is that of the reference through which it is `reached`.
    fn add(&mut self, node: Node<'a>, reached: Option<&RefVal>) -> Option<usize> {
        if let Some(&index) = self.known.get(&node.id(self.graph.state.heap())) {
            return Some(index);
        }
        let room = if matches!(node, Node::Cell(_)) { &mut self.cell_room } else { &mut self.other_room };
        *room = room.checked_sub(1)?;
        let state = self.graph.state;
        let holders = Holders::default();
        let (shape, title) = match node {
            Node::Cell(Cell { value, reference }) => {
                let status = self.graph.status(reference.key);
                let value = summary(value, VALUE_WIDTH);
                (
                    Shape::Cell { reference: reference.clone(), status, value, holders },
                    cell_title(reached.unwrap_or(reference), state.sources()),
                )
            }
            Node::Dangling(reference) => {
                let was_allocated = state.heap().was_allocated(reference.loc);
                (
                    Shape::Dangling {
                        loc: reference.loc,
                        was_allocated,
                        is_reused: state.heap().successor(reference).is_some(),
                        holders,
                    },
                    cell_title(reference, state.sources()),
                )
            }
            Node::Pair(..) => (Shape::Pair, "pair".to_owned()),
            Node::Closure(_, closure) => (Shape::Closure, signature(closure)),
        };
        let index = self.nodes.len();
        self.nodes.push(Item { shape, title, fields: Vec::new() });
        self.known.insert(node.id(self.graph.state.heap()), index);
        self.pending.push_back((index, node.edges(MAX_FIELDS + 1)));
        Some(index)
    }

    /// Looks at every name and cell, since a holder may be one that was left out.
    fn find_holders(&mut self, roots: &[(&str, &Value)]) {
        let budget = |holders: usize| (MAX_VALUES_SEARCHED / holders.max(1)).max(8);
        for (name, value) in roots {
            let place = if matches!(value, Value::Ref(_)) { "" } else { "inside " };
            self.note_held(value.references(budget(roots.len())).0.into_iter(), || {
                format!("{place}{}", shortened(name, 40))
            });
        }
        let graph = self.graph;
        let heap = graph.state.heap();
        for (cell, _) in graph.cells().filter(|(cell, _)| !cell.value.is_immediate()) {
            let holder = || cell.reference.to_string();
            match &cell.value {
                Value::Members(members) => {
                    self.note_held(members.cells.iter().filter_map(Value::as_reference), holder)
                }
                value => self.note_held(value.references(budget(heap.len())).0.into_iter(), holder),
            }
        }
    }

    fn note_held<'v>(&mut self, held: impl Iterator<Item = &'v RefVal>, holder: impl Fn() -> String) {
        let mut held: Vec<usize> = held
            .filter_map(|it| self.known.get(&NodeId::of_location(it, self.graph.state.heap())).copied())
            .collect();
        held.sort_unstable();
        held.dedup();
        for node in held {
            if let Shape::Cell { holders, .. } | Shape::Dangling { holders, .. } = &mut self.nodes[node].shape
            {
                holders.count += 1;
                if holders.count <= MAX_HOLDERS_NAMED {
                    holders.first.push(holder());
                }
            }
        }
    }
}
