//! Stops a program that takes too long, too much memory or too much stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::node::Eval;
use super::{Fault, Limit, Machine};
use crate::runtime::{Value, meter};
use crate::source::Span;

pub const MAX_CALL_DEPTH: usize = 1_200_000;
const MAX_STACK_BYTES: usize = 1 << 30;
/// The native stack grows by this much at a time. Pages that are never touched cost nothing.
const SEGMENT_BYTES: usize = 64 << 20;
/// Enough to parse, compile, run or print the most deeply nested expression.
const RESERVE_BYTES: usize = 8 << 20;
/// Expressions evaluated between two looks at the clock, the memory and Ctrl-C.
const FUEL: i64 = 1 << 14;
/// What a form may still use when earlier ones have left the memory full, so the session stays usable.
const MEMORY_GRACE: usize = 1 << 20;

/// Runs `work` with enough native stack to recurse over any syntax tree.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(2 * RESERVE_BYTES, SEGMENT_BYTES, work)
}

/// Lets another thread, such as the Ctrl-C handler, stop an evaluation.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub struct Limits {
    interrupt: Interrupt,
    fuel: i64,
    fuel_burnt: i64,
    deadline: Option<Instant>,
    memory_ceiling: usize,
    pub depth: usize,
    /// A call that starts below this address needs a new segment of native stack.
    stack_floor: usize,
    segment_top: usize,
    earlier_segments_bytes: usize,
}

impl Limits {
    pub fn new(interrupt: Interrupt) -> Limits {
        Limits {
            interrupt,
            fuel: FUEL,
            fuel_burnt: 0,
            deadline: None,
            memory_ceiling: usize::MAX,
            depth: 0,
            stack_floor: 0,
            segment_top: 0,
            earlier_segments_bytes: 0,
        }
    }

    /// About how many expressions this form has evaluated.
    pub fn work(&self) -> i64 {
        self.fuel_burnt + FUEL - self.fuel
    }

    #[inline(always)]
    pub fn needs_deeper_stack(&self) -> bool {
        stack_address() < self.stack_floor || self.depth >= MAX_CALL_DEPTH
    }

    fn enter_segment(&mut self) {
        self.segment_top = stack_address();
        let room = stacker::remaining_stack().unwrap_or_default().saturating_sub(RESERVE_BYTES);
        self.stack_floor = self.segment_top.saturating_sub(room);
    }

    fn native_stack_bytes(&self) -> usize {
        self.earlier_segments_bytes + self.segment_top.saturating_sub(stack_address())
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

impl Machine {
    pub fn interrupt(&self) -> &Interrupt {
        &self.limits.interrupt
    }

    pub(super) fn start_limits(&mut self) {
        self.limits = Limits::new(self.limits.interrupt.clone());
        self.limits.enter_segment();
        self.limits.deadline = self.options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let limit = self.options.max_memory_mib.saturating_mul(1 << 20);
        let in_use = self.memory_in_use();
        // The grace is bounded in all, or a run of forms could creep up without end.
        self.limits.memory_ceiling =
            (in_use + MEMORY_GRACE).clamp(limit, limit.saturating_add(64 * MEMORY_GRACE));
    }

    /// Pays for `cost` expressions. Every loop in the evaluator comes through here.
    #[inline(always)]
    pub(super) fn spend(&mut self, cost: usize, span: &Span) -> Eval<()> {
        self.limits.fuel -= cost as i64;
        if self.limits.fuel < 0 { self.refuel(span) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self, &span: &Span) -> Eval<()> {
        self.limits.fuel_burnt = self.limits.work();
        self.limits.fuel = FUEL;
        if self.options.gc && self.memory_in_use() > self.limits.memory_ceiling {
            self.collect(span)?;
        }
        self.check_limits().map_err(|fault| self.raise(fault, span))
    }

    pub(super) fn check_limits(&mut self) -> Result<(), Fault> {
        self.output.console.borrow_mut().flush().map_err(Fault::Output)?;
        let limit = if self.limits.interrupt.is_raised() {
            Limit::Interrupted
        } else if self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Limit::Time
        } else if self.stack_bytes() > MAX_STACK_BYTES {
            Limit::Depth
        } else if self.memory_in_use() > self.limits.memory_ceiling {
            Limit::Memory
        } else {
            return Ok(());
        };
        Err(Fault::Limit(limit))
    }

    /// Continues on a new segment of native stack, unless the calls are too deep already.
    #[cold]
    pub(super) fn deeper(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Machine) -> Eval<Value>,
    ) -> Eval<Value> {
        if self.limits.depth >= MAX_CALL_DEPTH {
            return Err(self.raise(Fault::Limit(Limit::Depth), span));
        }
        let saved = (self.limits.stack_floor, self.limits.segment_top, self.limits.earlier_segments_bytes);
        self.limits.earlier_segments_bytes = self.limits.native_stack_bytes();
        let result = stacker::grow(SEGMENT_BYTES, || {
            self.limits.enter_segment();
            work(self)
        });
        (self.limits.stack_floor, self.limits.segment_top, self.limits.earlier_segments_bytes) = saved;
        result
    }

    fn stack_bytes(&self) -> usize {
        // The stack of variables counts twice, because it is copied when it grows.
        self.limits.native_stack_bytes() + 2 * size_of_val(self.stack.as_slice())
    }

    fn memory_in_use(&self) -> usize {
        meter::bytes() + self.heap.bytes() + self.stack_bytes() + self.code.required_bytes
    }
}
