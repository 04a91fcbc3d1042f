//! The native stack, which grows by segments as calls nest.

use std::cell::Cell;

use super::{Fallible, Limit};
use crate::lang::Span;

const SEGMENT_BYTES: usize = 16 << 20;
/// Enough to compile, run or print the most deeply nested expression.
const RESERVE_BYTES: usize = 3 << 20;
/// Enough to parse and translate it too. It is no larger, because a page of stack that has been used stays in memory.
const FIRST_SEGMENT_BYTES: usize = 12 << 20;

#[derive(Clone, Copy)]
struct Segment {
    top: usize,
    /// A call that starts below this address needs a new segment.
    floor: usize,
    /// How much of the earlier segments is in use.
    bytes_before: usize,
}

thread_local! {
    /// Says whether the system has room for another segment.
    static CAN_GROW: Cell<fn(usize) -> bool> = const { Cell::new(|_| true) };
    static SEGMENT: Cell<Segment> = const { Cell::new(Segment { top: 0, floor: 0, bytes_before: 0 }) };
}

pub const fn max_calls() -> usize {
    1_200_000
}

/// Runs `work` with enough stack to recurse over any syntax tree.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(FIRST_SEGMENT_BYTES - RESERVE_BYTES, FIRST_SEGMENT_BYTES, work)
}

/// Runs `call`, on a new segment if this one is nearly full.
#[inline(always)]
pub fn with_room_for_a_call<T>(site: &Span, call: impl FnOnce() -> T) -> Fallible<T> {
    if is_low() { on_new_segment(site, call) } else { Ok(call()) }
}

#[inline(always)]
pub fn is_low() -> bool {
    address() < SEGMENT.get().floor
}

#[cold]
#[inline(never)]
fn on_new_segment<T>(site: &Span, work: impl FnOnce() -> T) -> Fallible<T> {
    // Without room, stacker would panic.
    if !CAN_GROW.get()(SEGMENT_BYTES) {
        return Err(Limit::Memory.at(site));
    }
    let earlier = SEGMENT.get();
    let bytes_before = bytes_in_use();
    let result = stacker::grow(SEGMENT_BYTES, || {
        start_counting(bytes_before);
        work()
    });
    SEGMENT.set(earlier);
    Ok(result)
}

/// Called at the start of each top-level form.
pub(super) fn start(can_grow: fn(usize) -> bool) {
    CAN_GROW.set(can_grow);
    start_counting(0);
}

fn start_counting(bytes_before: usize) {
    let top = address();
    let room = stacker::remaining_stack().unwrap_or_default();
    SEGMENT.set(Segment { top, floor: top.saturating_sub(room.saturating_sub(RESERVE_BYTES)), bytes_before });
}

pub(super) fn bytes_in_use() -> usize {
    let Segment { top, bytes_before, .. } = SEGMENT.get();
    bytes_before + top.saturating_sub(address())
}

#[inline(always)]
fn address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
