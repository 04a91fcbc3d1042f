//! Takes the place of `stack.rs` in WebAssembly.
//!
//! WebAssembly has two stacks. One is in its own memory: `web/build` makes that large, and an address tells how much
//! of it is in use. The other belongs to the engine: it is small, and only the engine can say whether it is nearly
//! full. The two grow together, so the engine is asked each time that the first has grown by a little.

use std::cell::Cell;

use super::{Fallible, Limit};
use crate::lang::Span;

/// How far the stack in memory may grow before the engine is asked again.
const BYTES_BETWEEN_QUESTIONS: usize = 1 << 10;
/// How far it may grow on one lent stack: about a hundred calls.
const BYTES_TO_A_LENT_STACK: usize = 24 << 10;
/// The stack in memory grows down to address 0. This much is enough for the most deeply nested expression.
const RESERVE_BYTES: usize = 4 << 20;
const NESTINGS_TO_A_LENT_STACK: usize = 100;

/// What the WebAssembly engine can do about its stack.
#[derive(Clone, Copy)]
pub enum Engine {
    /// The function runs its argument on a new stack.
    LendsStacks(fn(&mut dyn FnMut())),
    /// The function says whether the stack has room for some more calls.
    HasOneStack(fn() -> bool),
}

thread_local! {
    /// The page sets this before it runs anything.
    pub static ENGINE: Cell<Engine> = const { Cell::new(Engine::HasOneStack(|| true)) };
    /// A call that starts below this address needs more room.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    static NESTING: Cell<usize> = const { Cell::new(0) };
}

pub const fn max_calls() -> usize {
    100_000
}

/// Runs `work`, which recurses over a syntax tree. Every hundredth level of the recursion moves to a new stack, if the
/// engine lends them, because one stack is too small for the deepest tree.
#[inline(always)]
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    let outer = NESTING.replace(NESTING.get() + 1);
    let result = match ENGINE.get() {
        Engine::LendsStacks(lend) if (outer + 1).is_multiple_of(NESTINGS_TO_A_LENT_STACK) => {
            on_lent_stack(lend, work)
        }
        _ => work(),
    };
    NESTING.set(outer);
    result
}

#[inline(always)]
pub fn with_room_for_a_call<T>(site: &Span, call: impl FnOnce() -> T) -> Fallible<T> {
    if is_low() { with_more_room(site, call) } else { Ok(call()) }
}

#[inline(always)]
pub fn is_low() -> bool {
    address() < FLOOR.get()
}

#[cold]
#[inline(never)]
fn with_more_room<T>(site: &Span, call: impl FnOnce() -> T) -> Fallible<T> {
    if address() < RESERVE_BYTES {
        return Err(Limit::Depth.at(site));
    }
    match ENGINE.get() {
        Engine::LendsStacks(lend) => {
            let earlier = FLOOR.replace(address() - BYTES_TO_A_LENT_STACK);
            let result = on_lent_stack(lend, call);
            FLOOR.set(earlier);
            Ok(result)
        }
        // The floor stays down afterwards, so that the engine is asked about each depth only once.
        Engine::HasOneStack(has_room) if has_room() => {
            FLOOR.set(address() - BYTES_BETWEEN_QUESTIONS);
            Ok(call())
        }
        Engine::HasOneStack(_) => Err(Limit::Depth.at(site)),
    }
}

#[cold]
#[inline(never)]
fn on_lent_stack<T>(lend: fn(&mut dyn FnMut()), work: impl FnOnce() -> T) -> T {
    let mut work = Some(work);
    let mut result = None;
    lend(&mut || result = work.take().map(|work| work()));
    result.expect("the lender runs the work")
}

/// Called at the start of each top-level form.
pub(super) fn start(_can_grow: fn(usize) -> bool) {
    FLOOR.set(address() - BYTES_TO_A_LENT_STACK);
}

/// The stacks are apart from the memory that is limited.
pub(super) fn bytes_in_use() -> usize {
    0
}

#[inline(always)]
fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
