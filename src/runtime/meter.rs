//! Counts the bytes held by values, for the memory limit.
//!
//! The count is per thread: values never leave the thread of their session, and a grader's
//! threads must not pay for each other.

use std::cell::Cell;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

/// The size of a `T` behind an `Rc`, with its two counts.
pub const fn counted_size<T>() -> usize {
    size_of::<T>() + 2 * size_of::<usize>()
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
