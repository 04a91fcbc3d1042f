//! Which cells can be reached from some values.

use super::marks::AddressSet;
use super::{Captures, CellKey, CellSet, Heap, Interrupt, Pending, Value};

/// A walk over this many values or fewer is finished even after Ctrl-C.
const MAX_UNINTERRUPTED_WORK: usize = 1 << 16;

#[derive(Clone, Default)]
pub struct Reach {
    cells: CellSet,
    /// Shared pairs and closures that have been looked into.
    seen: AddressSet,
    /// How many values were visited, as a measure of the cost.
    pub work: usize,
    interrupt: Option<Interrupt>,
}

impl Reach {
    /// Finds the cells that `roots` reach. If `interrupt` [cuts the walk short](Reach::is_cut_short), the result must
    /// not be used.
    pub fn from<'a>(heap: &'a Heap, roots: impl Iterator<Item = &'a Value>, interrupt: &Interrupt) -> Reach {
        let mut reach = Reach { interrupt: Some(interrupt.clone()), ..Reach::default() };
        for root in roots {
            reach.extend(heap, root);
        }
        reach
    }

    pub fn extend<'a>(&mut self, heap: &'a Heap, root: &'a Value) {
        let mut pending = Pending::default();
        self.visit(heap, root, &mut pending);
        while let Some(value) = pending.pop().filter(|_| !self.is_cut_short()) {
            if let Some(cell) = value.as_reference().and_then(|reference| heap.cell(reference)) {
                self.visit(heap, &cell.value, &mut pending);
            }
            for child in value.children(Captures::Used).rev().filter(|child| !child.is_immediate()) {
                self.visit(heap, child, &mut pending);
            }
        }
    }

    /// Adds the value to `pending` unless it has been met before.
    fn visit<'a>(&mut self, heap: &Heap, value: &'a Value, pending: &mut Pending<&'a Value>) {
        self.work += 1;
        let is_new = match value {
            Value::Ref(reference) => heap.cell(reference).is_some_and(|cell| self.insert(cell.reference.key)),
            _ => value.sharing().is_some_and(|(address, owners)| owners == 1 || self.seen.insert(address)),
        };
        if is_new {
            pending.push(value);
        }
    }

    pub fn is_cut_short(&self) -> bool {
        self.work > MAX_UNINTERRUPTED_WORK && self.interrupt.as_ref().is_some_and(Interrupt::is_raised)
    }

    /// Marks the cell without following its value, and says whether it was unmarked before.
    pub fn insert(&mut self, key: CellKey) -> bool {
        self.cells.insert(key)
    }

    pub fn contains(&self, key: CellKey) -> bool {
        self.cells.contains(key)
    }
}
