//! A row of values that counts against the memory limit.

use std::ops::{Deref, DerefMut};

use super::{Value, meter};

/// The arguments of a call, or the values of a `let`.
pub struct Values(Vec<Value>);

impl Values {
    pub fn with_room_for(count: usize) -> Values {
        let values = Values(Vec::with_capacity(count));
        meter::add(values.bytes());
        values
    }

    pub fn of(items: impl ExactSizeIterator<Item = Value>) -> Values {
        let mut values = Values::with_room_for(items.len());
        for item in items {
            values.push(item);
        }
        values
    }

    /// The caller must not push more values than it asked room for, or their memory is not counted.
    pub fn push(&mut self, value: Value) {
        self.0.push(value);
    }

    pub fn pop(&mut self) -> Option<Value> {
        self.0.pop()
    }

    fn bytes(&self) -> usize {
        meter::block(self.0.capacity() * size_of::<Value>())
    }
}

impl Drop for Values {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
    }
}

impl Deref for Values {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0
    }
}

impl DerefMut for Values {
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.0
    }
}
