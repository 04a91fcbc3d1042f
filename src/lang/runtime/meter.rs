//! Counts the bytes held by values, for the memory limit.
//!
//! The count is per thread: values never leave the thread of their session, and sessions on different threads must
//! not pay for each other.

use std::cell::Cell;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// How many bytes the allocator really uses for a request. It has four sizes of block between one power of two and
/// the next.
#[inline]
pub const fn block(bytes: usize) -> usize {
    let quarter = bytes.next_power_of_two() / 8;
    bytes.next_multiple_of(if quarter < 16 {
        16
    } else if quarter < 1 << 16 {
        quarter
    } else {
        1 << 16
    })
}

/// What a value of this size takes behind an `Rc`, with its two counts.
#[inline]
pub const fn rc_size(bytes: usize) -> usize {
    block(bytes + 2 * size_of::<usize>())
}

#[inline]
pub const fn rc_size_of<T>() -> usize {
    rc_size(size_of::<T>())
}

#[inline(always)]
pub fn add(bytes: usize) {
    BYTES.set(BYTES.get() + bytes);
}

#[inline(always)]
pub fn subtract(bytes: usize) {
    BYTES.set(BYTES.get() - bytes);
}

pub fn bytes() -> usize {
    BYTES.get()
}

/// A number of bytes that count against the memory limit until this value is dropped.
#[derive(Default)]
pub struct Charge(usize);

impl Charge {
    pub fn set(&mut self, bytes: usize) {
        subtract(std::mem::replace(&mut self.0, bytes));
        add(bytes);
    }

    pub fn add(&mut self, bytes: usize) {
        self.set(self.0 + bytes);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        subtract(self.0);
    }
}
