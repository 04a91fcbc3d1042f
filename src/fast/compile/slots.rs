//! Gives each local variable a slot in its function's frame.
//!
//! Nothing else chooses a slot. The operands that wait on the stack for a call have slots too, so the stack never
//! reaches the slots of a `let` that has not begun. A slot takes no memory until its scope begins.

use std::collections::HashMap;
use std::ops::Range;

use crate::lang::reader::Name;

#[derive(Default)]
pub struct Slots {
    /// The slots of each name that is in scope. The innermost binding is last.
    by_name: HashMap<Name, Vec<usize>>,
    in_use: usize,
}

impl Slots {
    /// Sets aside `count` slots, until [`Slots::release`].
    pub fn reserve(&mut self, count: usize) -> Range<usize> {
        let first = self.in_use;
        self.in_use += count;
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
        self.release_unnamed(names.len());
    }

    pub fn release_unnamed(&mut self, count: usize) {
        self.in_use -= count;
    }

    pub fn of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name)?.last().copied()
    }
}
