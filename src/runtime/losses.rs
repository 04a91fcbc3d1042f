//! Records where each cell became unreachable.
//!
//! After a top-level form, a search from the globals finds the cells that it lost. Meanwhile each `set!`, `free`
//! and `define` leaves a note on the cells whose reference it removed, which narrows the place down.

use slotmap::SecondaryMap;

use super::{CellKey, Globals, Heap, Reach, Value};
use crate::source::Span;

/// What removed a stored reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Release {
    Overwritten(Span),
    HolderFreed(Span),
    Redefined(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Loss {
    /// The first and last top-level forms that may have lost the cell. They differ only if searches were put off.
    pub forms: (Span, Span),
    pub release: Option<Release>,
}

pub struct Losses {
    lost: SecondaryMap<CellKey, Loss>,
    /// The latest release of each cell, with the number of searches before it.
    released: SecondaryMap<CellKey, (u64, Release)>,
    searches: u64,
    /// The forms since the last search that could have lost a cell.
    suspects: Option<(Span, Span)>,
    form_released: bool,
    allocations_seen: i64,
    /// Searches are paid for by the program's own work, or many forms over a large heap would take quadratic time.
    credit: i64,
}

const STARTING_CREDIT: i64 = 8_000_000;
const CREDIT_PER_FORM: i64 = 100;
/// How far into a removed value to look for references.
const RELEASE_BUDGET: usize = 16;

impl Default for Losses {
    fn default() -> Losses {
        Losses {
            lost: SecondaryMap::new(),
            released: SecondaryMap::new(),
            searches: 0,
            suspects: None,
            form_released: false,
            allocations_seen: 0,
            credit: STARTING_CREDIT,
        }
    }
}

impl Losses {
    /// Notes that `old` is no longer stored where it was.
    #[inline(never)]
    pub fn release(&mut self, old: Value, release: Release) {
        self.form_released = true;
        let mut budget = RELEASE_BUDGET;
        self.note(&old, release, &mut budget);
    }

    fn note(&mut self, value: &Value, release: Release, budget: &mut usize) {
        match value {
            _ if *budget == 0 => {}
            Value::Ref(reference) => drop(self.released.insert(reference.key, (self.searches, release))),
            Value::Pair(pair) => {
                *budget -= 1;
                self.note(&pair.car, release, budget);
                self.note(&pair.cdr, release, budget);
            }
            Value::Closure(closure) => {
                *budget -= 1;
                closure
                    .captured
                    .iter()
                    .take(RELEASE_BUDGET)
                    .for_each(|part| self.note(part, release, budget));
            }
            _ => {}
        }
    }

    /// `work` is how much evaluation the form took.
    pub fn after_form(&mut self, form: Span, work: i64, heap: &Heap, globals: &Globals) {
        let allocated =
            std::mem::replace(&mut self.allocations_seen, heap.allocations()) != heap.allocations();
        self.credit += CREDIT_PER_FORM + work;
        if std::mem::take(&mut self.form_released) || allocated {
            self.suspects = Some((self.suspects.map_or(form, |(first, _)| first), form));
            if self.credit > 0 {
                self.search(heap, globals);
            }
        }
    }

    /// Brings the record up to date.
    pub fn search(&mut self, heap: &Heap, globals: &Globals) {
        let Some(forms) = self.suspects.take() else { return };
        if heap.len() > 0 {
            let reach = Reach::from(heap, globals.iter().map(|(_, value)| value));
            for key in heap.cells().map(|cell| cell.reference.key) {
                if reach.contains(key) {
                    // Arithmetic can find a lost cell again.
                    self.lost.remove(key);
                } else if !self.lost.contains_key(key) {
                    let recent = self.released.get(key).filter(|(search, _)| *search == self.searches);
                    self.lost.insert(key, Loss { forms, release: recent.map(|(_, release)| *release) });
                }
            }
            self.credit -= (reach.work + heap.slots()) as i64;
        }
        self.searches += 1;
    }

    pub fn of(&self, key: CellKey) -> Option<Loss> {
        self.lost.get(key).copied()
    }
}
