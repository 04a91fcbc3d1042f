//! Sorts cells into Valgrind's classes.

use std::collections::HashSet;

use crate::lang::runtime::{Cell, CellKey, CellSet, Heap, Interrupt, Reach, Value};
use crate::session::MachineState;

/// No more cells than this are sorted between two looks at Ctrl-C.
const SORTED_AT_ONCE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    DefinitelyLost,
    /// Only other lost cells point at it.
    IndirectlyLost,
    /// Unreachable, in a heap that has a collector.
    Garbage,
    StillReachable,
}

impl Status {
    pub fn words(self) -> &'static str {
        match self {
            Status::DefinitelyLost => "definitely lost",
            Status::IndirectlyLost => "indirectly lost",
            Status::Garbage => "garbage",
            Status::StillReachable => "still reachable",
        }
    }
}

/// Every live cell's status. It takes little more than a word for each, since the memory may be full.
pub struct Statuses<'h> {
    by_age: Vec<&'h Cell>,
    reachable: Reach,
    definitely_lost: CellSet,
    has_collector: bool,
}

impl<'h> Statuses<'h> {
    /// `None` if it is interrupted.
    pub fn find(
        state: MachineState<'h>,
        roots: impl Iterator<Item = &'h Value>,
        is_running: bool,
    ) -> Option<Statuses<'h>> {
        let heap = state.heap();
        let interrupt = state.interrupt();
        let mut reachable = Reach::from(heap, roots, interrupt);
        if is_running {
            // The collector can tell what the unfinished expressions hold.
            let garbage: HashSet<CellKey> = state.garbage().cells.into_iter().collect();
            for cell in heap.cells().filter(|cell| !garbage.contains(&cell.reference.key)) {
                reachable.insert(cell.reference.key);
            }
        }
        let mut by_age = Vec::with_capacity(heap.len());
        by_age.extend(heap.cells());
        sort_by_age(&mut by_age, interrupt);
        // The first pass keeps each lost cell that no older lost cell leads to. The second drops those that a younger one leads to.
        // What is left is each cell that nothing points at, and the oldest cell of each such cycle.
        let starters = starters_among(heap, by_age.iter().copied(), reachable.clone());
        let starters = by_age.iter().copied().rev().filter(|cell| starters.contains(cell.reference.key));
        let definitely_lost = starters_among(heap, starters, reachable.clone());
        let has_collector = state.options().gc;
        (!interrupt.is_raised()).then_some(Statuses { by_age, reachable, definitely_lost, has_collector })
    }

    pub fn of(&self, key: CellKey) -> Status {
        match (self.reachable.contains(key), self.definitely_lost.contains(key)) {
            (true, _) => Status::StillReachable,
            _ if self.has_collector => Status::Garbage,
            (_, true) => Status::DefinitelyLost,
            _ => Status::IndirectlyLost,
        }
    }

    /// The oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (&'h Cell, Status)> {
        self.by_age.iter().map(|&cell| (cell, self.of(cell.reference.key)))
    }
}

fn sort_by_age(cells: &mut [&Cell], interrupt: &Interrupt) {
    let age = |cell: &&Cell| cell.reference.loc;
    if cells.len() <= SORTED_AT_ONCE {
        cells.sort_unstable_by_key(age);
    } else if !interrupt.is_raised() && !cells.is_sorted_by_key(age) {
        let (older, _, younger) = cells.select_nth_unstable_by_key(cells.len() / 2, age);
        sort_by_age(older, interrupt);
        sort_by_age(younger, interrupt);
    }
}

/// The cells that neither `reach` nor an earlier one of them leads to.
fn starters_among<'h>(heap: &'h Heap, cells: impl Iterator<Item = &'h Cell>, mut reach: Reach) -> CellSet {
    let mut starters = CellSet::default();
    for cell in cells {
        if reach.is_cut_short() {
            break;
        }
        if reach.insert(cell.reference.key) {
            starters.insert(cell.reference.key);
            reach.extend(heap, &cell.value);
        }
    }
    starters
}
