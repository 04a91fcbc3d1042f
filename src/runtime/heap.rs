//! The heap: a slotmap from versioned keys to cells.

use std::collections::{HashMap, VecDeque};

use slotmap::{Key, SlotMap};

use super::{CellKey, Fate, RefVal, Role, Value};
use crate::source::Span;

pub struct Cell {
    pub value: Value,
    pub reference: RefVal,
}

#[derive(Default)]
pub struct Heap {
    cells: SlotMap<CellKey, Cell>,
    allocations: i64,
    index: Option<LocIndex>,
}

/// Finds cells by `loc` number. Only reference arithmetic needs it.
#[derive(Default)]
struct LocIndex {
    live: HashMap<i64, CellKey>,
    /// The latest cells to go, so that arithmetic which lands on one can say where it was freed.
    gone: VecDeque<RefVal>,
}

const GONE_CELLS_REMEMBERED: usize = 1024;

impl Heap {
    #[inline]
    pub fn allocate(&mut self, value: Value, role: Role, made: Span) -> RefVal {
        let loc = self.allocations;
        self.allocations += 1;
        let key =
            self.cells.insert_with_key(|key| Cell { value, reference: RefVal::new(key, loc, made, role) });
        if let Some(index) = &mut self.index {
            index.live.insert(loc, key);
        }
        self.cells[key].reference.clone()
    }

    /// The cell's value, or `None` if the key is stale.
    #[inline(always)]
    pub fn get(&self, key: CellKey) -> Option<&Value> {
        self.cells.get(key).map(|cell| &cell.value)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, key: CellKey) -> Option<&mut Value> {
        self.cells.get_mut(key).map(|cell| &mut cell.value)
    }

    /// `h(l)`, if `l ∈ dom(h)` and it is a plain cell with a value.
    #[inline(always)]
    pub fn load(&self, key: CellKey) -> Option<Value> {
        match self.get(key)? {
            Value::Number(number) => Some(Value::Number(*number)),
            Value::Unset | Value::Members(_) => None,
            value => Some(value.clone()),
        }
    }

    /// Removes the cell and gives its last value.
    #[inline]
    pub fn remove(&mut self, key: CellKey, fate: Fate) -> Option<Value> {
        let Cell { value, reference } = self.cells.remove(key)?;
        reference.fate.set(fate);
        if let Some(index) = &mut self.index {
            index.forget(reference);
        }
        Some(value)
    }

    /// The live cell at the reference's location, even if arithmetic got there before the cell did.
    pub fn cell(&self, reference: &RefVal) -> Option<&Cell> {
        if reference.is_computed() { self.cell_at(reference.loc) } else { self.cells.get(reference.key) }
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.values()
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Roughly how many slots a pass over the cells must look at.
    pub fn slots(&self) -> usize {
        self.cells.capacity()
    }

    /// The cell that has taken over the slot of a stale reference.
    pub fn tenant(&self, stale: &RefVal) -> Option<&Cell> {
        self.cells().find(|cell| cell.reference.key.slot() == stale.key.slot())
    }

    pub fn was_allocated(&self, loc: i64) -> bool {
        (0..self.allocations).contains(&loc)
    }

    pub fn allocations(&self) -> i64 {
        self.allocations
    }

    /// The bytes that live cells take in the slotmap. Their values are metered apart.
    pub fn bytes(&self) -> usize {
        let indexed = if self.index.is_some() { 2 * size_of::<(i64, CellKey)>() } else { 0 };
        self.len() * (size_of::<(Cell, u32)>() + indexed)
    }

    /// A reference to location `loc`, whether or not a cell is there.
    pub fn reference_to(&self, loc: i64, made: Span) -> RefVal {
        let gone = || self.index.as_ref()?.gone.iter().find(|reference| reference.loc == loc);
        let known =
            self.cell_at(loc).map(|cell| &cell.reference).or_else(|| self.was_allocated(loc).then(gone)?);
        known.cloned().unwrap_or_else(|| RefVal::new(CellKey::null(), loc, made, Role::Plain))
    }

    pub fn index_by_loc(&mut self) {
        let live = || self.cells.iter().map(|(key, cell)| (cell.reference.loc, key)).collect();
        self.index.get_or_insert_with(|| LocIndex { live: live(), gone: VecDeque::new() });
    }

    fn cell_at(&self, loc: i64) -> Option<&Cell> {
        self.cells.get(*self.index.as_ref()?.live.get(&loc)?)
    }
}

impl LocIndex {
    #[cold]
    fn forget(&mut self, reference: RefVal) {
        self.live.remove(&reference.loc);
        self.gone.truncate(GONE_CELLS_REMEMBERED - 1);
        self.gone.push_front(reference);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn number_in(heap: &Heap, reference: &RefVal) -> Option<f64> {
        heap.get(reference.key).map(|value| value.as_number().unwrap())
    }

    /// slotmap does not promise the layout that `slot` and `version` read.
    #[test]
    fn a_reused_slot_has_the_next_version() {
        let mut heap = Heap::default();
        let first = heap.allocate(Value::Unit, Role::Plain, Span::default());
        let other = heap.allocate(Value::Unit, Role::Plain, Span::default());
        heap.remove(first.key, Fate::Collected);
        let second = heap.allocate(Value::Unit, Role::Plain, Span::default());
        let seen = [&first, &other, &second].map(|it| (it.loc, it.key.slot(), it.key.version()));
        assert_eq!(seen, [(0, 1, 1), (1, 2, 1), (2, 1, 2)]);
        assert_eq!(heap.tenant(&first).unwrap().reference.loc, 2);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn agrees_with_a_plain_map(operations in prop::collection::vec((0..3, any::<prop::sample::Index>()), 1..200)) {
            let (mut heap, mut model) = (Heap::default(), HashMap::new());
            let mut handles: Vec<RefVal> = Vec::new();
            for (step, (operation, pick)) in operations.into_iter().enumerate() {
                let number = step as f64;
                if operation == 0 || handles.is_empty() {
                    model.insert(handles.len() as i64, number);
                    handles.push(heap.allocate(number.into(), Role::Plain, Span::default()));
                } else if operation == 1 {
                    let handle = pick.get(&handles);
                    let written = heap.get_mut(handle.key).map(|value| *value = number.into());
                    prop_assert_eq!(written, model.get_mut(&handle.loc).map(|value| *value = number));
                } else {
                    let handle = pick.get(&handles);
                    prop_assert_eq!(heap.remove(handle.key, Fate::Collected).is_some(), model.remove(&handle.loc).is_some());
                }
                // Stale handles too: none may read the cell that took its slot.
                for handle in &handles {
                    prop_assert_eq!(number_in(&heap, handle), model.get(&handle.loc).copied());
                }
                prop_assert_eq!(heap.len(), model.len());
            }
        }
    }
}
