//! The four heap operations, with every check and switch.

use std::rc::Rc;

use super::node::{Eval, Unwind};
use super::{CellOperation, Event, Fault, Machine};
use crate::runtime::{Fate, RefVal, Release, Role, Value};
use crate::source::Span;

/// The collector waits for at least this many new cells.
const LEAST_GROWTH: usize = 1000;

impl Machine {
    /// `l ∉ dom(h)`, and `h ∪ {l ↦ value}`
    #[inline]
    pub(super) fn allocate(&mut self, value: Value, role: Role, span: Span) -> Eval<RefVal> {
        if self.heap.len() >= self.crowded_at {
            self.make_room(span)?;
        }
        let reference = self.heap.allocate(value, role, span);
        self.announce(CellOperation::Allocate, &reference, span)?;
        Ok(reference)
    }

    /// Drops the value that a write at `span` took out of a cell.
    #[inline(always)]
    pub(super) fn overwritten(&mut self, old: Value, span: &Span) {
        if old.is_immediate() || self.losses.is_none() {
            return old.discard();
        }
        self.release_overwritten(old, span);
    }

    #[inline(never)]
    fn release_overwritten(&mut self, old: Value, span: &Span) {
        self.release(old, Release::Overwritten(*span));
    }

    /// `l ∈ dom(h)`, and `h \ {l ↦ _}`
    #[inline]
    pub(super) fn free(&mut self, reference: &RefVal, span: Span) -> Eval<()> {
        if self.options.gc {
            return Err(self.raise(Fault::FreeUnderGc, span));
        }
        let reference = self.live(reference, span, Fault::DoubleFree)?;
        if reference.pinned.get() {
            return Err(self.raise(Fault::Pinned(reference), span));
        }
        self.remove(&reference, span)
    }

    /// Frees a cell whatever its pin, and with it the cells of an array or a record. It may be gone already.
    pub(super) fn remove(&mut self, reference: &RefVal, span: Span) -> Eval<()> {
        self.announce(CellOperation::Free, reference, span)?;
        match self.heap.remove(reference.key, Fate::Freed(span)) {
            Some(Value::Members(members)) => {
                for cell in &members.cells {
                    if let Value::Ref(member) = cell {
                        self.remove(member, span)?;
                    }
                }
            }
            Some(old) => self.release(old, Release::HolderFreed(span)),
            None => {}
        }
        Ok(())
    }

    /// Drops a value that was stored in a cell or a global.
    #[inline]
    pub(super) fn release(&mut self, old: Value, release: Release) {
        if let Some(losses) = self.losses.as_mut().filter(|_| !old.is_immediate()) {
            losses.release(&old, release);
        }
        old.discard();
    }

    /// The live cell's own reference; `stale` makes the fault if the cell has gone.
    #[inline]
    pub(super) fn live(
        &mut self,
        reference: &RefVal,
        span: Span,
        stale: fn(RefVal) -> Fault,
    ) -> Eval<RefVal> {
        match self.heap.cell(reference) {
            Some(cell) => Ok(cell.reference.clone()),
            None => Err(self.no_such_cell(reference, span, stale)),
        }
    }

    #[cold]
    fn no_such_cell(&mut self, reference: &RefVal, span: Span, stale: fn(RefVal) -> Fault) -> Unwind {
        let fault = match reference.is_computed() {
            true if !self.heap.was_allocated(reference.loc) => Fault::NeverAllocated(reference.clone()),
            true => stale(self.heap.reference_to(reference.loc, reference.made)),
            false => stale(reference.clone()),
        };
        self.raise(fault, span)
    }

    /// Arithmetic can reach a location before an array or a record starts there.
    fn live_plain(&mut self, function: &'static str, reference: &RefVal, span: Span) -> Eval<RefVal> {
        let reference = self.live(reference, span, Fault::UseAfterFree)?;
        if reference.role != Role::Plain {
            return Err(self.wrong_kind(function, "a reference", Value::Ref(reference), span));
        }
        Ok(reference)
    }

    /// `l ∈ dom(h)`, and `h(l)`
    pub(super) fn load(&mut self, reference: &RefVal, span: Span) -> Eval<Value> {
        let reference = self.live_plain("deref", reference, span)?;
        match self.heap.get(reference.key).cloned() {
            None | Some(Value::Unset) => Err(self.raise(Fault::NoValueYet(reference), span)),
            Some(value) => self.announce(CellOperation::Read, &reference, span).map(|()| value),
        }
    }

    /// `l ∈ dom(h)`, and `h[l ↦ value]`
    pub(super) fn store(&mut self, reference: &RefVal, value: Value, span: Span) -> Eval<()> {
        let reference = self.live_plain("set!", reference, span)?;
        let Some(content) = self.heap.get(reference.key) else { return Ok(()) };
        // Every write keeps the kind, so the present value's kind is the first value's.
        if self.options.typed_heap && !matches!(content, Value::Unset) && content.kind() != value.kind() {
            let holds = content.kind();
            return Err(self.raise(Fault::CellKind { cell: reference, holds, got: value }, span));
        }
        if let Some(old) = self.heap.store(reference.key, &value) {
            self.overwritten(old, &span);
        }
        self.announce(CellOperation::Write, &reference, span)
    }

    #[cold]
    fn make_room(&mut self, span: Span) -> Eval<()> {
        let capacity = self.options.heap_size.unwrap_or(usize::MAX);
        self.crowded_at = capacity;
        if self.options.gc {
            let (_, work) = self.collect(span)?;
            // Waiting for as many new cells as the search cost keeps the total cost linear.
            self.crowded_at =
                capacity.min(self.heap.len() + work.max(LEAST_GROWTH).min(self.collector_patience));
            self.spend(work, &span)?;
        }
        if self.heap.len() >= capacity { Err(self.raise(Fault::HeapFull(capacity), span)) } else { Ok(()) }
    }

    /// Gives the number of cells that went, and the cost of finding them.
    pub(super) fn collect(&mut self, span: Span) -> Eval<(usize, usize)> {
        let (garbage, work) = self.heap.garbage();
        for reference in &garbage {
            self.announce(CellOperation::Collect, reference, span)?;
            self.heap.remove(reference.key, Fate::Collected);
        }
        Ok((garbage.len(), work))
    }

    /// Collects between two forms, and gives the number of cells that went.
    pub fn collect_now(&mut self) -> usize {
        let before = self.heap.len();
        if self.collect(Span::default()).is_err() {
            self.failure = None;
        }
        before - self.heap.len()
    }

    /// Tells the observer, if there is one, what the cell holds at this operation.
    #[inline(always)]
    pub(super) fn announce(&mut self, operation: CellOperation, cell: &RefVal, span: Span) -> Eval<()> {
        if self.observer.is_some() { self.announce_to_observer(operation, cell, span) } else { Ok(()) }
    }

    #[cold]
    fn announce_to_observer(&mut self, operation: CellOperation, cell: &RefVal, span: Span) -> Eval<()> {
        let Some(value) = self.heap.get(cell.key).cloned() else { return Ok(()) };
        self.notify(span, &Event::Cell { operation, cell, value: &value })
    }

    /// Adds a member's cell to the array or record that starts at `object`.
    pub(super) fn append_member(&mut self, object: &RefVal, member: RefVal, span: Span) -> Eval<()> {
        if let Some(Value::Members(members)) = self.heap.get_mut(object.key) {
            Rc::make_mut(members).push(member);
        }
        self.announce(CellOperation::Write, object, span)
    }
}
