//! The heap: a slotmap from versioned keys to cells.

use std::collections::{HashMap, TryReserveError, VecDeque};

use slotmap::{Key, SlotMap};

use super::locations::Locations;
use super::{CellKey, RefVal, Role, Value};
use crate::lang::Span;

pub struct Cell {
    pub value: Value,
    pub reference: RefVal,
}

#[derive(Default)]
pub struct Heap {
    cells: SlotMap<CellKey, Cell>,
    /// The key that each slot was last given. slotmap cannot find a cell by its slot alone.
    latest_keys: Vec<CellKey>,
    allocations: i64,
    locations: Locations,
    /// How many slots have used up their versions, and are never used again.
    retired: usize,
    index: Option<LocIndex>,
}

/// Finds cells by `loc` number. Only reference arithmetic and the reuse of locations need it.
#[derive(Default)]
struct LocIndex {
    live: HashMap<i64, CellKey>,
    /// The latest cells to go, so that arithmetic which lands on one can say where it was freed.
    gone: VecDeque<RefVal>,
    /// References that arithmetic made before their cells existed. The collector must count their copies too.
    early: Vec<RefVal>,
}

/// After this version slotmap would start again at 1, and a stale reference could match a new cell. So a slot that
/// reaches it is retired.
const LAST_VERSION: u32 = if cfg!(test) { 50 } else { 1 << 31 };
const SLOT_BYTES: usize = size_of::<(Cell, u32)>() + size_of::<CellKey>();
const MAX_GONE_CELLS_REMEMBERED: usize = 1024;

impl Heap {
    #[inline]
    pub fn allocate(&mut self, value: Value, role: Role, made: Span) -> RefVal {
        let loc = self.locations.take();
        self.allocations += 1;
        let key =
            self.cells.insert_with_key(|key| Cell { value, reference: RefVal::new(key, loc, made, role) });
        let slot = key.slot() as usize;
        if slot >= self.latest_keys.len() {
            self.latest_keys.resize(slot + 1, CellKey::null());
        }
        self.latest_keys[slot] = key;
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

    /// Whether the value is a reference whose cell holds the empty list.
    #[inline(always)]
    pub fn leads_to_empty_list(&self, value: &Value) -> bool {
        matches!(value, Value::Ref(reference) if matches!(self.get(reference.key), Some(Value::Nil)))
    }

    /// Removes the cell and gives its last value. It was freed at `place`, or else collected.
    #[inline]
    pub fn remove(&mut self, key: CellKey, place: Option<Span>) -> Option<Value> {
        let is_last = key.version() == LAST_VERSION;
        let Cell { value, reference } =
            if is_last { self.cells.detach(key) } else { self.cells.remove(key) }?;
        self.retired += usize::from(is_last);
        reference.note_end(place);
        self.locations.give_back(reference.loc);
        if let Some(index) = &mut self.index {
            index.forget(reference);
        }
        Some(value)
    }

    /// The live cell that the reference points at. Arithmetic may have made the reference before that cell existed.
    pub fn cell(&self, reference: &RefVal) -> Option<&Cell> {
        if reference.is_computed() { self.cell_at(reference.loc) } else { self.cells.get(reference.key) }
    }

    pub fn reference(&self, key: CellKey) -> Option<&RefVal> {
        self.cells.get(key).map(|cell| &cell.reference)
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.values()
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// How many slots there is room for.
    #[inline]
    pub fn slots(&self) -> usize {
        self.cells.capacity()
    }

    /// The cell that has taken over the slot of a stale reference.
    pub fn occupant(&self, stale: &RefVal) -> Option<&Cell> {
        self.cells.get(*self.latest_keys.get(stale.key.slot() as usize)?)
    }

    /// The cell that has been given the location of a stale reference. There is one only if locations are reused.
    pub fn successor(&self, stale: &RefVal) -> Option<&Cell> {
        if !self.locations.may_repeat() {
            return None;
        }
        self.cell_at(stale.loc)
    }

    pub fn locations(&self) -> &Locations {
        &self.locations
    }

    pub fn reuse_locations(&mut self, is_on: bool) {
        if is_on {
            self.index_by_loc();
            self.locations.start_reusing(self.cells.values().map(|cell| cell.reference.loc));
        } else {
            self.locations.stop_reusing();
        }
    }

    pub fn was_allocated(&self, loc: i64) -> bool {
        (0..self.locations.count()).contains(&loc)
    }

    pub fn allocations(&self) -> i64 {
        self.allocations
    }

    /// The bytes that the slots take, used or not. The values in them are counted by `meter`.
    pub fn bytes(&self) -> usize {
        // A hash table grows without asking the memory limit, so its next size is counted in advance.
        let indexed =
            self.index.as_ref().map_or(0, |index| 4 * index.live.capacity() * size_of::<(i64, CellKey)>());
        self.slots() * SLOT_BYTES + indexed + self.locations.bytes()
    }

    #[inline]
    pub fn vacancies(&self) -> usize {
        self.slots() - self.len() - self.retired
    }

    /// How many more bytes [`Heap::grow`] needs. The old slots still exist while the new ones are allocated.
    pub fn growth_bytes(&self) -> usize {
        2 * self.slots() * SLOT_BYTES
    }

    pub fn grow(&mut self) -> Result<(), TryReserveError> {
        self.cells.try_reserve(self.retired + self.vacancies() + 1)?;
        self.latest_keys.try_reserve_exact(self.slots() + 1 - self.latest_keys.len())
    }

    /// A reference to location `loc`, whether or not a cell is there.
    pub fn reference_to(&self, loc: i64, made: Span) -> RefVal {
        let gone = || self.index.as_ref()?.gone.iter().find(|reference| reference.loc == loc);
        let known =
            self.cell_at(loc).map(|cell| &cell.reference).or_else(|| self.was_allocated(loc).then(gone)?);
        known.cloned().unwrap_or_else(|| RefVal::new(CellKey::null(), loc, made, Role::Plain))
    }

    /// Like [`Heap::reference_to`], for a reference that the program will hold. The collector must know of those.
    pub fn compute_reference(&mut self, loc: i64, made: Span) -> RefVal {
        let reference = self.reference_to(loc, made);
        if let Some(index) = self.index.as_mut().filter(|_| reference.is_computed()) {
            if index.early.len() == index.early.capacity() {
                index.early.retain(|early| early.copies() > 1);
                index.early.reserve(index.early.len());
            }
            index.early.push(reference.clone());
        }
        reference
    }

    pub(super) fn early_references(&self) -> &[RefVal] {
        self.index.as_ref().map_or(&[], |index| &index.early)
    }

    pub fn index_by_loc(&mut self) {
        let live = || self.cells.iter().map(|(key, cell)| (cell.reference.loc, key)).collect();
        self.index.get_or_insert_with(|| LocIndex { live: live(), ..LocIndex::default() });
    }

    fn cell_at(&self, loc: i64) -> Option<&Cell> {
        self.cells.get(*self.index.as_ref()?.live.get(&loc)?)
    }
}

impl LocIndex {
    #[cold]
    fn forget(&mut self, reference: RefVal) {
        self.live.remove(&reference.loc);
        self.gone.truncate(MAX_GONE_CELLS_REMEMBERED - 1);
        self.gone.push_front(reference);
    }
}

#[cfg(test)]
mod tests {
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
        heap.remove(first.key, None);
        let second = heap.allocate(Value::Unit, Role::Plain, Span::default());
        let seen = [&first, &other, &second].map(|it| (it.loc, it.key.slot(), it.key.version()));
        assert_eq!(seen, [(0, 1, 1), (1, 2, 1), (2, 1, 2)]);
        assert_eq!(heap.occupant(&first).unwrap().reference.loc, 2);
    }

    #[test]
    fn the_cell_in_a_stale_references_place_is_the_one_that_a_search_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut heap = Heap::default();
        let mut live = Vec::new();
        let mut stale = Vec::new();
        for turn in 0..600 {
            heap.reuse_locations((200..400).contains(&turn));
            if live.is_empty() || rng.bool() {
                live.push(heap.allocate(Value::Unit, Role::Plain, Span::default()));
            } else {
                let freed: RefVal = live.swap_remove(rng.usize(..live.len()));
                heap.remove(freed.key, None);
                stale.push(freed);
            }
            let key = |cell: Option<&Cell>| cell.map(|cell| cell.reference.key);
            for freed in &stale {
                let in_slot = heap.cells().find(|cell| cell.reference.key.slot() == freed.key.slot());
                let at_loc = heap.cells().find(|cell| cell.reference.loc == freed.loc);
                assert_eq!(
                    (key(heap.occupant(freed)), key(heap.successor(freed))),
                    (key(in_slot), key(at_loc))
                );
            }
        }
    }

    /// A search of the heap for each reference would visit 10¹¹ cells here.
    #[test]
    fn many_stale_references_are_each_followed_without_a_search() {
        let mut heap = Heap::default();
        heap.reuse_locations(true);
        for _ in 0..320_000 {
            let stale = heap.allocate(Value::Unit, Role::Plain, Span::default());
            heap.remove(stale.key, None);
            let newer = heap.allocate(Value::Unit, Role::Plain, Span::default());
            assert_eq!(heap.successor(&stale).unwrap().reference.key, newer.key);
            assert_eq!(heap.occupant(&stale).unwrap().reference.key, newer.key);
        }
    }

    #[test]
    fn a_slot_is_retired_before_its_version_wraps() {
        let mut heap = Heap::default();
        let handles: Vec<RefVal> = (0..3 * LAST_VERSION)
            .map(|_| {
                let handle = heap.allocate(Value::Unit, Role::Plain, Span::default());
                heap.remove(handle.key, None);
                handle
            })
            .collect();
        let live = heap.allocate(1.0.into(), Role::Plain, Span::default());
        assert_eq!((live.key.slot(), live.key.version(), heap.len()), (4, 1, 1));
        assert!(
            handles.iter().all(|stale| stale.key.version() <= LAST_VERSION && heap.get(stale.key).is_none())
        );
    }

    #[test]
    fn agrees_with_a_plain_map() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut heap = Heap::default();
        let mut model = HashMap::new();
        let mut handles = Vec::<RefVal>::new();
        for number in (0..3000).map(f64::from) {
            match rng
                .choice(handles.iter().rev().take(4))
                .zip(rng.choice([None, Some(true), Some(false), Some(false)]).flatten())
            {
                None => {
                    model.insert(handles.len() as i64, number);
                    handles.push(heap.allocate(number.into(), Role::Plain, Span::default()));
                }
                Some((handle, true)) => {
                    let written = heap.get_mut(handle.key).map(|value| *value = number.into());
                    assert_eq!(written, model.get_mut(&handle.loc).map(|value| *value = number));
                }
                Some((handle, false)) => {
                    assert_eq!(heap.remove(handle.key, None).is_some(), model.remove(&handle.loc).is_some())
                }
            }
            // Stale handles too: none may read the cell that took its slot.
            assert!(handles.iter().all(|handle| number_in(&heap, handle) == model.get(&handle.loc).copied()));
            assert_eq!(heap.len(), model.len());
        }
    }
}
