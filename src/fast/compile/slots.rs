//! Gives each local variable a slot in its function's frame.
//!
//! Nothing else chooses a slot. A frame has all its slots from the start of the call, and values that wait for a
//! call are kept above it. So the way in which a node evaluates its operands cannot move a variable.

use std::collections::HashMap;
use std::ops::Range;

use crate::lang::reader::Name;

#[derive(Default)]
pub struct Slots {
    /// The slots of each name that is in scope. The innermost binding is last.
    by_name: HashMap<Name, Vec<usize>>,
    in_use: usize,
    frame_size: usize,
}

impl Slots {
    /// Sets aside `count` slots, until [`Slots::release`].
    pub fn reserve(&mut self, count: usize) -> Range<usize> {
        let first = self.in_use;
        self.in_use += count;
        self.frame_size = self.frame_size.max(self.in_use);
        first..self.in_use
    }

    /// Brings `name` into scope, in a slot that has been reserved.
    pub fn name(&mut self, name: &Name, slot: usize) {
        self.by_name.entry(name.clone()).or_default().push(slot);
    }

    pub fn name_all(&mut self, names: &[Name], slots: Range<usize>) {
        for (name, slot) in names.iter().zip(slots) {
            self.name(name, slot);
        }
    }

    /// Ends the scope of `names`, which are the latest variables. Their slots can then be used again.
    pub fn release(&mut self, names: &[Name]) {
        for name in names {
            self.by_name.entry(name.clone()).or_default().pop();
        }
        self.in_use -= names.len();
    }

    pub fn of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name)?.last().copied()
    }

    pub fn frame_size(&self) -> usize {
        self.frame_size
    }
}
