//! The work that a walk over values has yet to do.

use super::meter::Charge;

const ITEMS_PER_CHUNK: usize = 1 << 12;

/// A stack that grows a chunk at a time, and so is never copied. It counts against the memory limit.
pub struct Pending<T> {
    top: Vec<T>,
    full: Vec<Vec<T>>,
    charge: Charge,
}

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Pending { top: Vec::new(), full: Vec::new(), charge: Charge::default() }
    }
}

impl<T> Pending<T> {
    pub fn push(&mut self, item: T) {
        if self.top.len() == ITEMS_PER_CHUNK {
            self.full.push(std::mem::take(&mut self.top));
            self.charge.set(self.full.len() * ITEMS_PER_CHUNK * size_of::<T>());
        }
        self.top.push(item);
    }

    pub fn pop(&mut self) -> Option<T> {
        if self.top.is_empty() {
            self.top = self.full.pop()?;
        }
        self.top.pop()
    }
}
