//! When the collector runs, and the record of where cells are lost.

use super::{CellOperation, Fallible, Machine, Reason};
use crate::lang::Span;
use crate::lang::runtime::{Garbage, Losses, Value};

/// The collector waits for at least this many new cells.
const MIN_GROWTH: usize = 1000;
/// How many slots [`Machine::collect_soon`] may have searched in a session.
const EARLY_COLLECTION_BUDGET: usize = 1_000_000;

impl Machine {
    #[cold]
    pub(super) fn make_room(&mut self, span: Span) -> Fallible<()> {
        let capacity = self.options.heap_size.unwrap_or(usize::MAX);
        self.limits.next_check_at = capacity;
        if self.options.gc {
            let mut work = self.collect(span)?;
            if self.heap.len() >= capacity {
                work += self.collect_exactly(span)?;
            }
            // The more work this collection took, the longer the next one waits. That keeps the total work linear.
            self.limits.next_check_at = capacity.min(self.heap.len() + work.max(MIN_GROWTH));
            self.spend(work, &span)?;
        }
        if self.heap.len() >= capacity { Err(Reason::HeapFull(capacity).at(span)) } else { Ok(()) }
    }

    /// Makes the next allocation collect, so that the heap of a short session shows little garbage.
    pub fn collect_soon(&mut self) {
        self.limits.searched_early += self.heap.slots();
        if self.limits.searched_early <= EARLY_COLLECTION_BUDGET {
            self.limits.next_check_at = 0;
        }
    }

    /// Gives the cost of finding the garbage. It does not look through the globals, which may be large.
    pub(super) fn collect(&mut self, span: Span) -> Fallible<usize> {
        self.list_indexes.clear();
        self.remove_garbage(self.heap.garbage(&[], &self.weak_values()), span)
    }

    fn collect_exactly(&mut self, span: Span) -> Fallible<usize> {
        self.remove_garbage(self.exact_garbage(), span)
    }

    /// Between two forms, these are just the cells that the leak report calls lost.
    pub fn exact_garbage(&self) -> Garbage {
        let roots: Vec<&Value> = self.globals.iter().map(|(_, value)| value).collect();
        self.heap.garbage(&roots, &self.weak_values())
    }

    /// The values that the machine holds, but that must keep no cell alive.
    fn weak_values(&self) -> Vec<&Value> {
        self.globals.last_value().into_iter().chain(self.list_indexes.values()).collect()
    }

    fn remove_garbage(
        &mut self,
        Garbage { cells: garbage, work, .. }: Garbage,
        span: Span,
    ) -> Fallible<usize> {
        for key in garbage {
            if let Some(cell) = self.heap.reference(key).filter(|_| self.is_observed()).cloned() {
                self.announce(CellOperation::Collect, &cell, span)?;
            }
            self.heap.remove(key, None);
        }
        Ok(work)
    }

    /// Removes the cells, from `first_loc` on, that nothing reaches.
    pub(super) fn give_back_cells(&mut self, first_loc: i64) {
        for key in self.heap.garbage(&[], &self.weak_values()).cells {
            if self.heap.reference(key).is_some_and(|cell| cell.loc >= first_loc) {
                self.heap.remove(key, None);
            }
        }
    }

    /// Collects between two forms.
    pub fn collect_now(&mut self) {
        // Only an observer's output can fail, and the next line that is printed will find that out too.
        self.collect_exactly(Span::default()).ok();
    }

    /// From now on, notes where each cell is lost.
    pub fn track_losses(&mut self) {
        self.losses = Some(Losses::default());
    }

    /// Brings the record of lost cells up to date.
    pub fn search_for_losses(&mut self) {
        if let Some(losses) = &mut self.losses {
            losses.search(&self.heap, &self.globals, &self.limits.interrupt);
        }
    }
}
