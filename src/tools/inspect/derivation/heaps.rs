//! Names the heaps of a derivation h0, h1, …, and says what each one is.

use std::collections::BTreeMap;

use super::Formula;
use super::Piece::{self, Code, Math, Revised, Words};
use crate::lang::machine::CellOperation;
use crate::lang::runtime::{Heap, Value};
use crate::text::wording::counted;
use crate::tools::inspect::summary::summary;

/// A heap with more cells is written only as a change to the heap before it.
const MAX_CELLS_LISTED: usize = 4;
const MAX_CELLS_FOLLOWED: usize = 1000;
const MAX_CHANGES_SHOWN: usize = 3;
const VALUE_WIDTH: usize = 32;

#[derive(Default)]
pub struct Heaps {
    pub key: Vec<Formula>,
    /// The value at each location. It is `None` once the heap has had too many cells to follow.
    cells: Option<BTreeMap<i64, String>>,
    /// What has happened since the last heap was named. One step may change many cells.
    changes: Vec<Change>,
    change_count: usize,
}

/// What has happened to the cell at a location, with its new value as text.
enum Change {
    Added(i64, String),
    Replaced(i64, String),
    Removed(i64),
}

impl Heaps {
    pub fn starting_from(heap: &Heap) -> Heaps {
        let cells = heap.cells().map(|cell| (cell.reference.loc, summary(&cell.value, VALUE_WIDTH)));
        let mut heaps =
            Heaps { cells: (heap.len() <= MAX_CELLS_FOLLOWED).then(|| cells.collect()), ..Heaps::default() };
        let content =
            heaps.listing().unwrap_or_else(|| vec![Words(" has "), Code(counted(heap.len(), "cell"))]);
        heaps.key.push([vec![Piece::Named("h", 0)], content].concat());
        heaps
    }

    pub fn change(&mut self, operation: CellOperation, loc: i64, value: &Value) {
        let change = match operation {
            CellOperation::Read => return,
            CellOperation::Allocate => Change::Added(loc, summary(value, VALUE_WIDTH)),
            CellOperation::Write => Change::Replaced(loc, summary(value, VALUE_WIDTH)),
            CellOperation::Free | CellOperation::Collect => Change::Removed(loc),
        };
        self.cells.take_if(|cells| cells.len() > MAX_CELLS_FOLLOWED);
        if let Some(cells) = &mut self.cells {
            match &change {
                Change::Added(_, value) | Change::Replaced(_, value) => cells.insert(loc, value.clone()),
                Change::Removed(_) => cells.remove(&loc),
            };
        }
        self.change_count += 1;
        if self.change_count <= MAX_CHANGES_SHOWN {
            self.changes.push(change);
        }
    }

    /// The heap as it is now, which gets a new name if it has changed.
    pub fn current(&mut self) -> Piece {
        if self.change_count > 0 {
            let before = Piece::Named("h", self.key.len() - 1);
            let definition = Revised {
                current: in_lectures_notation(before.clone(), &self.changes),
                earlier: in_earlier_notation(before, &self.changes),
            };
            let mut entry = vec![Piece::Named("h", self.key.len()), Math(" = "), definition];
            if self.change_count > MAX_CHANGES_SHOWN {
                entry.push(Math(" …"));
            }
            entry.extend(self.listing().unwrap_or_default());
            self.key.push(entry);
            self.changes.clear();
            self.change_count = 0;
        }
        Piece::Named("h", self.key.len() - 1)
    }

    fn listing(&self) -> Option<Formula> {
        let cells = self.cells.as_ref().filter(|cells| cells.len() <= MAX_CELLS_LISTED)?;
        let entries: Vec<Formula> = cells.iter().map(|(loc, value)| maps(*loc, value)).collect();
        Some([vec![Math(" = {")], entries.join(&Math(", ")), vec![Math("}")]].concat())
    }
}

/// The heap after the changes, as the rules for `ref`, `set!` and `free` write it.
fn in_lectures_notation(before: Piece, changes: &[Change]) -> Formula {
    let without = |heap: Formula, loc: i64| [heap, vec![Math(" \\ ")], one_cell(loc, "_")].concat();
    let bracketed = |heap: Formula| [vec![Math("(")], heap, vec![Math(")")]].concat();
    let mut heap = vec![before];
    for (index, change) in changes.iter().enumerate() {
        if index > 0 {
            heap = bracketed(heap);
        }
        heap = match change {
            Change::Added(loc, value) => [heap, vec![Math(" ∪ ")], one_cell(*loc, value)].concat(),
            Change::Replaced(loc, value) => {
                [one_cell(*loc, value), vec![Math(" ∪ ")], bracketed(without(heap, *loc))].concat()
            }
            Change::Removed(loc) => without(heap, *loc),
        };
    }
    heap
}

/// Earlier releases wrote `h[l ↦ v]` for a `set!`, and no round brackets.
fn in_earlier_notation(before: Piece, changes: &[Change]) -> Formula {
    let mut heap = vec![before];
    for change in changes {
        heap.extend(match change {
            Change::Added(loc, value) => [vec![Math(" ∪ ")], one_cell(*loc, value)].concat(),
            Change::Replaced(loc, value) => [vec![Math("[")], maps(*loc, value), vec![Math("]")]].concat(),
            Change::Removed(loc) => [vec![Math(" \\ ")], one_cell(*loc, "_")].concat(),
        });
    }
    heap
}

/// `{l ↦ v}`
pub fn one_cell(loc: i64, value: &str) -> Formula {
    [vec![Math("{")], maps(loc, value), vec![Math("}")]].concat()
}

fn maps(loc: i64, value: &str) -> Formula {
    vec![Code(format!("loc:{loc}")), Math(" ↦ "), Code(value.to_owned())]
}
