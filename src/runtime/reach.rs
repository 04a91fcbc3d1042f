//! Which cells can be reached from some values.

use std::collections::HashSet;

use slotmap::SecondaryMap;

use super::{CellKey, Heap, Value};

#[derive(Clone, Default)]
pub struct Reach {
    cells: SecondaryMap<CellKey, ()>,
    /// Shared pairs and closures that have been looked into.
    seen: HashSet<usize>,
    /// How many values were visited, as a measure of the cost.
    pub work: usize,
}

impl Reach {
    pub fn from<'a>(heap: &'a Heap, roots: impl Iterator<Item = &'a Value>) -> Reach {
        let mut reach = Reach::default();
        reach.extend(heap, roots.collect());
        reach
    }

    pub fn extend<'a>(&mut self, heap: &'a Heap, mut pending: Vec<&'a Value>) {
        while let Some(value) = pending.pop() {
            self.work += 1;
            if let Value::Ref(reference) = value
                && let Some(cell) = heap.cell(reference)
                && self.insert(cell.reference.key)
            {
                pending.push(&cell.value);
            } else if value
                .sharing()
                .is_some_and(|(address, owners)| owners == 1 || self.seen.insert(address))
            {
                pending.extend(value.parts().filter(|part| !part.is_immediate()));
            }
        }
    }

    /// Marks the cell alone, and says whether that is new.
    pub fn insert(&mut self, key: CellKey) -> bool {
        self.cells.insert(key, ()).is_none()
    }

    pub fn contains(&self, key: CellKey) -> bool {
        self.cells.contains_key(key)
    }
}
