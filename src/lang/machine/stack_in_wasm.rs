//! Takes the place of `stack.rs` in WebAssembly.
//!
//! WebAssembly has two stacks. One is in its own memory, and `web/build` makes that large. The other is the engine's:
//! it is small and cannot be measured, so calls are counted. Some engines can lend a new one.

use std::cell::Cell;

use super::{Fallible, Limit};
use crate::lang::source::Span;

pub const ROOM: &str = "a browser's stack";
const CALLS_IN_LENT_STACKS: usize = 100_000;
const CALLS_IN_ONE_STACK: usize = 400;
/// This leaves room on each lent stack for calls that stand deep inside expressions.
const CALLS_TO_A_LENT_STACK: usize = 100;
/// The stack in memory grows down to address 0. This much is enough for the most deeply nested expression.
const RESERVE_BYTES: usize = 4 << 20;

/// Runs its argument on a new stack of the engine's.
pub type Lender = fn(&mut dyn FnMut());

thread_local! {
    /// It is set if the engine can lend stacks, and then calls can nest much deeper.
    pub static LENDER: Cell<Option<Lender>> = const { Cell::new(None) };
    static IS_COUNTED: Cell<bool> = const { Cell::new(false) };
    static NESTING: Cell<usize> = const { Cell::new(0) };
}

pub fn most_calls() -> usize {
    if LENDER.get().is_some() { CALLS_IN_LENT_STACKS } else { CALLS_IN_ONE_STACK }
}

#[inline(always)]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    let outer = NESTING.replace(NESTING.get() + 1);
    let result = match LENDER.get() {
        Some(lend) if (outer + 1).is_multiple_of(CALLS_TO_A_LENT_STACK) => on_lent_stack(lend, work),
        _ => work(),
    };
    NESTING.set(outer);
    result
}

#[inline(always)]
pub fn with_room_for_a_call<T>(site: &Span, call: impl FnOnce() -> T) -> Fallible<T> {
    IS_COUNTED.set(true);
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    if marker.as_ptr().addr() < RESERVE_BYTES { Err(Limit::Depth.at(site)) } else { Ok(with_room(call)) }
}

/// Sends every call through [`with_room_for_a_call`] once.
pub fn is_low() -> bool {
    !IS_COUNTED.take()
}

#[cold]
#[inline(never)]
fn on_lent_stack<T>(lend: Lender, work: impl FnOnce() -> T) -> T {
    let (mut work, mut result) = (Some(work), None);
    lend(&mut || result = work.take().map(|work| work()));
    result.expect("the lender runs the work")
}

pub(super) fn start(_can_grow: fn(usize) -> bool) {}

/// The stacks are apart from the memory that is limited.
pub(super) fn bytes_in_use() -> usize {
    0
}
