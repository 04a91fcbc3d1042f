//! Names the heaps of a derivation h0, h1, …, and says what each one is.

use std::collections::BTreeMap;

use super::Formula;
use super::Piece::{self, Code, Math, Words};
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
    changes: Formula,
    change_count: usize,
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
        let (before, value, after) = match operation {
            CellOperation::Read => return,
            CellOperation::Allocate => (" ∪ {", Some(summary(value, VALUE_WIDTH)), "}"),
            CellOperation::Write => ("[", Some(summary(value, VALUE_WIDTH)), "]"),
            CellOperation::Free | CellOperation::Collect => (" \\ {", None, "}"),
        };
        self.change_count += 1;
        if self.change_count <= MAX_CHANGES_SHOWN {
            self.changes.extend(
                [Math(before)]
                    .into_iter()
                    .chain(maps(loc, value.as_deref().unwrap_or("_")))
                    .chain([Math(after)]),
            );
        } else if self.change_count == MAX_CHANGES_SHOWN + 1 {
            self.changes.push(Math(" …"));
        }
        self.cells.take_if(|cells| cells.len() > MAX_CELLS_FOLLOWED);
        if let Some(cells) = &mut self.cells {
            match value {
                Some(value) => cells.insert(loc, value),
                None => cells.remove(&loc),
            };
        }
    }

    /// The heap as it is now, which gets a new name if it has changed.
    pub fn current(&mut self) -> Piece {
        if std::mem::take(&mut self.change_count) > 0 {
            let name =
                vec![Piece::Named("h", self.key.len()), Math(" = "), Piece::Named("h", self.key.len() - 1)];
            self.key
                .push([name, std::mem::take(&mut self.changes), self.listing().unwrap_or_default()].concat());
        }
        Piece::Named("h", self.key.len() - 1)
    }

    fn listing(&self) -> Option<Formula> {
        let cells = self.cells.as_ref().filter(|cells| cells.len() <= MAX_CELLS_LISTED)?;
        let entries: Vec<Formula> = cells.iter().map(|(loc, value)| maps(*loc, value)).collect();
        Some([vec![Math(" = {")], entries.join(&Math(", ")), vec![Math("}")]].concat())
    }
}

fn maps(loc: i64, value: &str) -> Formula {
    vec![Code(format!("loc:{loc}")), Math(" ↦ "), Code(value.to_owned())]
}
