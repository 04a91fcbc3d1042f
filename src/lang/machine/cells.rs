//! The heap's operations, with every check and switch.

use std::rc::Rc;

use super::{CellOperation, Event, Fallible, Limit, Machine, Reason, expect};
use crate::lang::Span;
use crate::lang::runtime::{CellKey, Members, RefVal, Release, Role, Usage, Value};
use crate::lang::syntax::Builtin;

impl Machine {
    /// `l ∉ dom(h)`, and `h ∪ {l ↦ value}`
    #[inline(never)]
    pub fn allocate(&mut self, value: Value, span: Span) -> Fallible<RefVal> {
        self.allocate_as(Role::Plain, value, span)
    }

    /// `l ∈ dom(h)`, and `h(l)`
    #[inline(never)]
    pub fn load(&mut self, location: &RefVal, span: Span) -> Fallible<Value> {
        let location = self.live_plain(Builtin::Deref, location, span)?;
        let Some(value) = self.heap.load(location.key) else {
            return Err(Reason::NoValueYet(location).at(span));
        };
        self.announce(CellOperation::Read, &location, span)?;
        Ok(value)
    }

    /// `l ∈ dom(h)`, and `h[l ↦ value]`
    #[inline(never)]
    pub fn store(&mut self, location: &RefVal, value: &Value, span: Span) -> Fallible<()> {
        let location = self.live_plain(Builtin::Assign, location, span)?;
        // Every write keeps the kind, so the present value's kind is the first value's.
        if self.options.typed_heap
            && let Some(holds) = self.heap.load(location.key).map(|content| content.kind())
            && holds != value.kind()
        {
            return Err(Reason::CellKind { cell: location, holds, got: value.clone() }.at(span));
        }
        self.overwrite(location.key, value, &span);
        self.announce(CellOperation::Write, &location, span)
    }

    /// `l ∈ dom(h)`, and `h \ {l ↦ _}`
    #[inline(never)]
    pub fn free(&mut self, location: &RefVal, span: Span) -> Fallible<()> {
        if self.options.gc {
            return Err(Reason::FreeUnderGc.at(span));
        }
        let location = self.live(location, span, Reason::DoubleFree)?;
        if location.usage.get() == Usage::Pinned {
            return Err(Reason::Pinned(location).at(span));
        }
        self.remove(&location, span)
    }

    /// Frees the cell of a variable whose scope ends at `span`. With a collector it lives on while it is reached.
    pub fn end_variable(&mut self, value: Value, span: Span) -> Fallible<()> {
        match value {
            Value::Ref(cell) if !self.options.gc => self.remove(&cell, span),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(super) fn allocate_as(&mut self, role: Role, value: Value, span: Span) -> Fallible<RefVal> {
        if self.heap.len() >= self.limits.next_check_at {
            self.make_room(span)?;
        }
        if self.heap.vacancies() == 0 {
            self.add_slots(span)?;
        }
        let reference = self.heap.allocate(value, role, span);
        self.announce(CellOperation::Allocate, &reference, span)?;
        Ok(reference)
    }

    /// The write itself, once its side conditions hold.
    #[inline(always)]
    pub fn overwrite(&mut self, key: CellKey, value: &Value, span: &Span) {
        self.writes += 1;
        if let Some(content) = self.heap.get_mut(key) {
            let old = std::mem::replace(content, value.clone());
            self.release(old, Release::Overwritten, span);
        }
    }

    /// Frees a cell even if it is pinned, and with it the cells of an array or a record. It may be gone already.
    fn remove(&mut self, reference: &RefVal, span: Span) -> Fallible<()> {
        self.announce(CellOperation::Free, reference, span)?;
        match self.heap.remove(reference.key, Some(span)) {
            Some(Value::Members(members)) => members
                .cells
                .iter()
                .filter_map(Value::as_reference)
                .try_for_each(|cell| self.remove(cell, span))?,
            Some(old) => self.release(old, Release::HolderFreed, &span),
            None => {}
        }
        Ok(())
    }

    /// Drops a value that was stored in a cell or a global.
    #[inline(always)]
    pub(super) fn release(&mut self, old: Value, release: Release, place: &Span) {
        match &mut self.losses {
            Some(losses) if !old.is_immediate() => losses.release(old, release, *place),
            _ => old.discard(),
        }
    }

    /// The live cell's own reference; `stale` makes the reason if the cell has gone.
    pub(super) fn live(
        &self,
        reference: &RefVal,
        span: Span,
        stale: fn(RefVal) -> Reason,
    ) -> Fallible<RefVal> {
        let reason = match self.heap.cell(reference) {
            Some(cell) => return Ok(cell.reference.clone()),
            None if !reference.is_computed() => stale(reference.clone()),
            None if !self.heap.was_allocated(reference.loc) => Reason::NeverAllocated(reference.clone()),
            None => stale(self.heap.reference_to(reference.loc, reference.made)),
        };
        Err(reason.at(span))
    }

    /// Also checks that it is a plain cell. A reference from arithmetic may point at an array or a record.
    fn live_plain(&self, function: Builtin, reference: &RefVal, span: Span) -> Fallible<RefVal> {
        expect::reference(function, Value::Ref(self.live(reference, span, Reason::UseAfterFree)?), span)
    }

    /// Adds a member's cell to the array or record that starts at `object`.
    pub(super) fn append_member(&mut self, object: &RefVal, value: Value, span: Span) -> Fallible<()> {
        self.spend(1, &span)?;
        if let Some(growth @ 1..) = self.members_of(object).map(|members| members.growth()) {
            self.afford(2 * growth * Members::BYTES_EACH, span)?;
            self.members_of(object).map_or(Ok(()), Members::grow).map_err(|_| Limit::Memory.at(&span))?;
        }
        let member = self.allocate(value, span)?;
        member.usage.set(Usage::Member);
        if let Some(members) = self.members_of(object) {
            members.push(member);
        }
        self.announce(CellOperation::Write, object, span)
    }

    /// Gives the value that the member held.
    pub(super) fn remove_last_member(
        &mut self,
        object: &RefVal,
        last: &RefVal,
        span: Span,
    ) -> Fallible<Value> {
        let value = self.load(last, span)?;
        if let Some(members) = self.members_of(object) {
            members.pop();
        }
        self.remove(last, span)?;
        self.announce(CellOperation::Write, object, span).map(|()| value)
    }

    fn members_of(&mut self, object: &RefVal) -> Option<&mut Members> {
        if let Value::Members(members) = self.heap.get_mut(object.key)? {
            Some(Rc::make_mut(members))
        } else {
            None
        }
    }

    #[cold]
    fn add_slots(&mut self, span: Span) -> Fallible<()> {
        let afforded = self.afford(self.heap.growth_bytes(), span);
        // `afford` may have run the collector. If that freed only a few slots, grow anyway, or it would soon run again.
        if self.heap.vacancies() > self.heap.slots() / 16 {
            return Ok(());
        }
        afforded.and_then(|()| self.heap.grow().map_err(|_| Limit::Memory.at(&span)))
    }

    /// Tells the observer, if there is one, what the cell holds at this operation.
    #[inline]
    pub(super) fn announce(&mut self, operation: CellOperation, cell: &RefVal, span: Span) -> Fallible<()> {
        let Some(value) = self.observer.as_ref().and_then(|_| self.heap.get(cell.key).cloned()) else {
            return Ok(());
        };
        self.notify(span, &Event::Cell { operation, cell, value: &value })
    }
}
