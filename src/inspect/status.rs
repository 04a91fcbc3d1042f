//! Sorts cells into Valgrind's classes.

use std::collections::HashSet;

use crate::machine::Machine;
use crate::runtime::{Cell, CellKey, Heap, Reach, Value};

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

/// Every live cell with its status, the oldest first.
pub fn classify<'h>(machine: &'h Machine, roots: impl Iterator<Item = &'h Value>) -> Vec<(&'h Cell, Status)> {
    let heap = machine.heap();
    let reachable = Reach::from(heap, roots);
    let mut cells: Vec<&Cell> = heap.cells().collect();
    cells.sort_by_cached_key(|cell| cell.reference.loc);
    // A starter may still be reached from a later one, which a second pass from the other end finds.
    // What is left is each cell that nothing points at, and the oldest cell of each such cycle.
    let starters = starters_among(heap, cells.iter().copied(), reachable.clone());
    let starters = starters_among(heap, starters.into_iter().rev(), reachable.clone());
    let definite: HashSet<CellKey> = starters.iter().map(|cell| cell.reference.key).collect();
    let status = |key| match (reachable.contains(key), definite.contains(&key)) {
        (true, _) => Status::StillReachable,
        _ if machine.options().gc => Status::Garbage,
        (_, true) => Status::DefinitelyLost,
        _ => Status::IndirectlyLost,
    };
    cells.into_iter().map(|cell| (cell, status(cell.reference.key))).collect()
}

/// The cells that neither `reach` nor an earlier one of them leads to.
fn starters_among<'h>(
    heap: &'h Heap,
    cells: impl Iterator<Item = &'h Cell>,
    mut reach: Reach,
) -> Vec<&'h Cell> {
    let mut starters = Vec::new();
    for cell in cells {
        if reach.insert(cell.reference.key) {
            starters.push(cell);
            reach.extend(heap, vec![&cell.value]);
        }
    }
    starters
}
