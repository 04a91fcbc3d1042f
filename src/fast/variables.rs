//! The parameters and `let` variables of every call in progress, on one stack.

use std::ops::{Deref, DerefMut};

use super::node::Frame;
use crate::lang::Span;
use crate::lang::machine::{Fallible, Limit, Machine};
use crate::lang::runtime::meter::Charge;
use crate::lang::runtime::{Value, Values};

/// Endless recursion can leave the stack huge. After a run, its capacity is cut back to this many values.
const MAX_IDLE_CAPACITY: usize = 1 << 16;

#[derive(Default)]
pub struct Variables {
    values: Vec<Value>,
    charge: Charge,
}

impl Variables {
    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.values.push(value);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or_default()
    }

    pub fn push_all(&mut self, mut values: Values) {
        self.values.extend(values.iter_mut().map(std::mem::take));
    }

    pub fn split_off(&mut self, height: usize) -> Values {
        Values::of(self.values.drain(height..))
    }

    #[inline(always)]
    pub fn set_slot(&mut self, frame: &Frame, slot: usize, value: Value) {
        std::mem::replace(&mut self.values[frame.base + slot], value).discard();
    }

    /// Makes `first_slot` the place of the next value that is pushed. It gives the height to end the scope at.
    #[inline(always)]
    pub fn begin_scope(&mut self, frame: &Frame, first_slot: usize) -> usize {
        let height = self.values.len();
        debug_assert!(height <= frame.base + first_slot, "a waiting value has no slot reserved");
        self.fill_to(frame.base + first_slot);
        height
    }

    /// Ends the variables from `height` up, unless a tail call has already put the next function's arguments there.
    #[inline(always)]
    pub fn end_scope(&mut self, frame: &Frame, height: usize) {
        if !frame.has_tail_call {
            self.pop_to(height);
        }
    }

    /// Adds empty slots, up to `height`.
    #[inline(always)]
    pub fn fill_to(&mut self, height: usize) {
        while self.values.len() < height {
            self.push(Value::Unit);
        }
    }

    /// Ends the variables from `height` up.
    #[inline(always)]
    pub fn pop_to(&mut self, height: usize) {
        while self.values.len() > height {
            self.pop().discard();
        }
    }

    #[inline(always)]
    pub fn has_room_for(&self, count: usize) -> bool {
        self.values.capacity() - self.values.len() >= count
    }

    #[cold]
    pub fn make_room_for(&mut self, count: usize, machine: &mut Machine, site: &Span) -> Fallible<()> {
        if !self.has_room_for(count) {
            let growth = count.max(self.values.capacity());
            machine.afford((self.values.len() + growth) * size_of::<Value>(), *site)?;
            self.values.try_reserve_exact(growth).map_err(|_| Limit::Memory.at(site))?;
            self.update_meter();
        }
        Ok(())
    }

    pub fn finish_at(&mut self, height: usize) {
        self.values.truncate(height);
        if height == 0 {
            self.values.shrink_to(MAX_IDLE_CAPACITY);
            self.update_meter();
        }
    }

    fn update_meter(&mut self) {
        self.charge.set(self.values.capacity() * size_of::<Value>());
    }
}

impl Deref for Variables {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        &self.values
    }
}

impl DerefMut for Variables {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.values
    }
}
