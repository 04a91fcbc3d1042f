//! Walks from the names and the lost cells, until the snapshot is full.

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use super::{Field, Holders, Node, Shape, Snapshot};
use crate::inspect::stack::{Frame, Stack};
use crate::inspect::status::{Status, Statuses};
use crate::inspect::summary::{cell_title, signature, summary};
use crate::machine::Machine;
use crate::runtime::{Cell, Heap, Reach, RefVal, Value};
use crate::source::wording::shortened;

const MAX_NAMES: usize = 100;
const MAX_FRAMES: usize = 100;
const MAX_CELLS: usize = 100;
/// The part of `MAX_CELLS` that is kept for lost cells, which matter most and are met last.
const LOST_SHARE: usize = 25;
const MAX_OTHER_NODES: usize = 200;
const MAX_FIELDS: usize = 12;
/// A longer list of plain data is shown as text, not as a box for each pair.
const LONGEST_DRAWN_LIST: usize = 6;
const VALUE_WIDTH: usize = 60;
const HOLDERS_NAMED: usize = 5;
/// How many values are looked at, over all names and cells, in search of holders.
const HOLDER_BUDGET: usize = 4_000_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Location(i64),
    Pair(usize),
    Closure((usize, usize)),
}

pub fn take<'m>(
    machine: &'m Machine,
    stack: &'m Stack,
    focus: Option<(&'m str, &'m Value)>,
) -> Option<Snapshot> {
    let heap = machine.heap();
    let roots: Vec<(&str, &Value)> = machine.globals().iter().map(|(name, value)| (&**name, value)).collect();
    let statuses =
        Statuses::find(machine, roots.iter().chain(&focus).map(|(_, value)| *value).chain(stack.values()))?;
    let focused = focus.map(|(_, value)| Reach::from(heap, [value].into_iter(), machine.interrupt()));
    let is_in_view = |cell: &Cell| focused.as_ref().is_none_or(|reach| reach.contains(cell.reference.key));
    let cells = || {
        statuses.iter().filter(|(cell, _)| is_in_view(cell)).take_while(|_| !machine.interrupt().is_raised())
    };
    let names = if focus.is_some() { focus.as_slice() } else { &roots };

    let (count, lost) = cells().fold((0, 0), |(count, lost), (_, status)| {
        (count + 1, lost + usize::from(status != Status::StillReachable))
    });
    let mut builder = Builder::new(machine, &statuses, MAX_CELLS - lost.min(LOST_SHARE));
    let shown = names.iter().take(MAX_NAMES).map(|(name, value)| builder.field(name, value)).collect();
    let frame = |frame: &'m Frame| {
        let variables =
            frame.users_variables().take(MAX_NAMES).map(|(name, value)| builder.field(name, value));
        (frame.title().to_owned(), variables.collect())
    };
    let mut frames: Vec<_> = stack.users_frames().rev().take(MAX_FRAMES).map(frame).collect();
    frames.reverse();
    builder.expand();
    builder.cell_room += lost.min(LOST_SHARE);
    for wanted in [Status::DefinitelyLost, Status::IndirectlyLost, Status::Garbage, Status::StillReachable] {
        for (cell, _) in cells().filter(|(_, status)| *status == wanted) {
            if builder.cell_room == 0 {
                break;
            }
            builder.location(&cell.reference);
            builder.expand();
        }
    }
    builder.find_holders(&roots);
    (!machine.interrupt().is_raised()).then(|| Snapshot {
        names: shown,
        frames,
        names_left_out: names.len().saturating_sub(MAX_NAMES),
        cells_left_out: count - (MAX_CELLS - builder.cell_room),
        nodes: builder.nodes,
    })
}

struct Builder<'a> {
    machine: &'a Machine,
    statuses: &'a Statuses<'a>,
    nodes: Vec<Node>,
    known: HashMap<Identity, usize>,
    /// Nodes that have no fields yet, and their values.
    pending: VecDeque<(usize, Vec<(String, &'a Value)>)>,
    cell_room: usize,
    other_room: usize,
}

impl<'a> Builder<'a> {
    fn new(machine: &'a Machine, statuses: &'a Statuses<'a>, cell_room: usize) -> Self {
        let (nodes, known, pending) = Default::default();
        Builder { machine, statuses, nodes, known, pending, cell_room, other_room: MAX_OTHER_NODES }
    }

    fn expand(&mut self) {
        while let Some((node, parts)) = self.pending.pop_front() {
            let mut fields: Vec<Field> =
                parts.iter().take(MAX_FIELDS).map(|(label, part)| self.field(label, part)).collect();
            if parts.len() > MAX_FIELDS {
                let value = "and more".to_owned();
                fields.push(Field { label: "…".to_owned(), value, target: None, leads_to_cells: false });
            }
            self.nodes[node].fields = fields;
        }
    }

    fn field(&mut self, label: &str, value: &'a Value) -> Field {
        let leads_to_cells = !value.references(10_000).0.is_empty();
        let target = match value {
            Value::Ref(reference) => self.location(reference),
            Value::Pair(_) if !leads_to_cells && value.pairs().nth(LONGEST_DRAWN_LIST).is_some() => None,
            Value::Pair(pair) => {
                let halves = vec![("car".to_owned(), &pair.car), ("cdr".to_owned(), &pair.cdr)];
                self.other(Identity::Pair(Rc::as_ptr(pair).addr()), Shape::Pair, "pair".to_owned(), halves)
            }
            Value::Closure(closure) if closure.variables().next().is_some() => {
                let variables =
                    closure.variables().take(MAX_FIELDS + 1).map(|(name, value)| (name.to_string(), value));
                self.other(
                    Identity::Closure(closure.identity()),
                    Shape::Closure,
                    signature(closure),
                    variables.collect(),
                )
            }
            _ => None,
        };
        Field { label: shortened(label, 40), value: summary(value, VALUE_WIDTH), target, leads_to_cells }
    }

    fn location(&mut self, reference: &RefVal) -> Option<usize> {
        let (loc, identity) = (reference.loc, Identity::Location(reference.loc));
        if self.cell_room == 0 && self.machine.heap().cell(reference).is_some()
            || self.known.contains_key(&identity)
        {
            return self.known.get(&identity).copied();
        }
        let title = cell_title(reference, self.machine.sources());
        let Some(Cell { value, reference }) = self.machine.heap().cell(reference) else {
            let was_allocated = self.machine.heap().was_allocated(loc);
            return self.other(
                identity,
                Shape::Dangling { loc, was_allocated, holders: Holders::default() },
                title,
                Vec::new(),
            );
        };
        let status = self.statuses.of(reference.key);
        self.cell_room -= 1;
        let shape = Shape::Cell {
            reference: reference.clone(),
            status,
            value: summary(value, VALUE_WIDTH),
            holders: Holders::default(),
        };
        Some(self.add(identity, shape, title, content(value)))
    }

    fn other(
        &mut self,
        identity: Identity,
        shape: Shape,
        title: String,
        parts: Vec<(String, &'a Value)>,
    ) -> Option<usize> {
        self.known.get(&identity).copied().or_else(|| {
            self.other_room = self.other_room.checked_sub(1)?;
            Some(self.add(identity, shape, title, parts))
        })
    }

    fn add(
        &mut self,
        identity: Identity,
        shape: Shape,
        title: String,
        parts: Vec<(String, &'a Value)>,
    ) -> usize {
        let index = self.nodes.len();
        self.nodes.push(Node { shape, title, fields: Vec::new() });
        self.known.insert(identity, index);
        self.pending.push_back((index, parts));
        index
    }

    /// Looks at every name and cell, since a holder may be one that was left out.
    fn find_holders(&mut self, roots: &[(&str, &Value)]) {
        let budget = |holders: usize| (HOLDER_BUDGET / holders.max(1)).max(8);
        for (name, value) in roots {
            let place = if matches!(value, Value::Ref(_)) { "" } else { "inside " };
            self.note_held(value.references(budget(roots.len())).0.into_iter(), || {
                format!("{place}{}", shortened(name, 40))
            });
        }
        let heap: &Heap = self.machine.heap();
        let cells = self.statuses.iter().take_while(|_| !self.machine.interrupt().is_raised());
        for (cell, _) in cells.filter(|(cell, _)| !cell.value.is_immediate()) {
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
        let mut held: Vec<usize> =
            held.filter_map(|it| self.known.get(&Identity::Location(it.loc)).copied()).collect();
        held.sort_unstable();
        held.dedup();
        for node in held {
            if let Shape::Cell { holders, .. } | Shape::Dangling { holders, .. } = &mut self.nodes[node].shape
            {
                holders.count += 1;
                holders.first.extend((holders.count <= HOLDERS_NAMED).then(&holder));
            }
        }
    }
}

/// A plain cell's one value, or an array's or a record's members.
fn content(value: &Value) -> Vec<(String, &Value)> {
    let Value::Members(members) = value else { return vec![(String::new(), value)] };
    let label = |index: usize| match members.names().get(index) {
        Some(name) => name.content.to_string(),
        None => index.to_string(),
    };
    members.cells.iter().take(MAX_FIELDS + 1).enumerate().map(|(index, cell)| (label(index), cell)).collect()
}
