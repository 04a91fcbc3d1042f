//! Finds garbage without being told the roots.
//!
//! Values are reference counted. So count how many of each value's owners are inside the heap: if it has
//! more, something outside holds it, be that a global, a variable or a half-finished expression. Those values
//! are the roots. The evaluator does nothing to help, and so it cannot forget one.

use std::collections::HashMap;
use std::rc::Rc;
use std::slice;

use slotmap::SecondaryMap;

use super::{CellKey, Heap, Reach, RefVal, Value};

/// Owners of a shared thing that have not been found inside the heap, and the values that it keeps alive.
struct Unexplained<'a> {
    owners: usize,
    holds: &'a [Value],
}

#[derive(Default)]
struct Census<'a> {
    references: SecondaryMap<CellKey, usize>,
    shared: HashMap<usize, Unexplained<'a>>,
}

impl Heap {
    /// The cells that nothing can reach, and what it cost to find them.
    pub fn garbage(&self) -> (Vec<RefVal>, usize) {
        let census = Census::of(self);
        let mut reach = Reach::default();
        let mut roots: Vec<&Value> = Vec::new();
        roots.extend(census.shared.values().filter(|it| it.owners > 0).flat_map(|it| it.holds));
        for cell in self.cells() {
            let inside = 1 + census.references.get(cell.reference.key).unwrap_or(&0);
            if cell.reference.copies() > inside {
                reach.insert(cell.reference.key);
                roots.push(&cell.value);
            }
        }
        reach.extend(self, roots);
        let references = self.cells().map(|cell| &cell.reference);
        (references.filter(|reference| !reach.contains(reference.key)).cloned().collect(), reach.work)
    }
}

impl<'a> Census<'a> {
    fn of(heap: &'a Heap) -> Self {
        let mut census = Census::default();
        let mut pending: Vec<&Value> = heap.cells().map(|cell| &cell.value).collect();
        while let Some(value) = pending.pop() {
            if let Value::Ref(reference) = value {
                if heap.get(reference.key).is_some() {
                    let found = census.references.get(reference.key).unwrap_or(&0) + 1;
                    census.references.insert(reference.key, found);
                }
            } else if value
                .sharing()
                .is_some_and(|sharing| census.first_sight(sharing, slice::from_ref(value)))
            {
                let Value::Closure(closure) = value else {
                    pending.extend(value.parts());
                    continue;
                };
                // The closures of one `letrec` share their captured values.
                let sharing = (Rc::as_ptr(&closure.captured).addr(), Rc::strong_count(&closure.captured));
                if census.first_sight(sharing, &closure.captured) {
                    pending.extend(&*closure.captured);
                }
            }
        }
        census
    }

    /// Accounts for one owner.
    fn first_sight(&mut self, (address, owners): (usize, usize), holds: &'a [Value]) -> bool {
        if owners == 1 {
            return true;
        }
        let entry = self.shared.entry(address).or_insert(Unexplained { owners, holds });
        entry.owners -= 1;
        entry.owners == owners - 1
    }
}
