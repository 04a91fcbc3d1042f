//! Stops a program that takes too long, too much memory or too much stack.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{Fallible, Fault, Limit, Machine, stack};
use crate::runtime::meter;
use crate::source::Span;

pub const MAX_CALL_DEPTH: usize = 1_200_000;
/// Calls may take more stack than this while the memory limit allows. When it does not, they are to blame.
const ASSURED_STACK_BYTES: usize = 1 << 30;
/// Expressions evaluated between two looks at the clock, the memory and Ctrl-C.
const FUEL: i64 = 1 << 14;
/// What a form may still use when earlier ones have left the memory full, so the session stays usable.
const MEMORY_GRACE: usize = 1 << 20;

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
    depth: usize,
    /// An allocation needs a closer look once this many cells are live.
    pub crowded_at: usize,
    /// The most new cells that the collector lets by.
    pub patience: usize,
    /// An estimate of the memory that `require` has added, since a loop can call it without end.
    pub required_bytes: usize,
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
            crowded_at: 0,
            patience: usize::MAX,
            required_bytes: 0,
        }
    }

    /// About how many expressions this form has evaluated.
    pub fn work(&self) -> i64 {
        self.fuel_burnt + FUEL - self.fuel
    }
}

impl Machine {
    pub fn interrupt(&self) -> &Interrupt {
        &self.limits.interrupt
    }

    pub(super) fn start_limits(&mut self) {
        stack::start_counting(0);
        (self.limits.fuel, self.limits.fuel_burnt, self.limits.depth) = (FUEL, 0, 0);
        self.limits.deadline = self.options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let limit = self.options.max_memory_mib.saturating_mul(1 << 20);
        // The grace is bounded in all, or a run of forms could creep up without end.
        self.limits.memory_ceiling =
            (self.memory_in_use() + MEMORY_GRACE).clamp(limit, limit.saturating_add(64 * MEMORY_GRACE));
    }

    /// Counts one more call in progress, until [`Machine::leave_call`].
    #[inline(always)]
    pub fn enter_call(&mut self, site: &Span) -> Fallible<()> {
        if self.limits.depth >= MAX_CALL_DEPTH {
            return Err(Limit::Depth.at(site));
        }
        self.limits.depth += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn leave_call(&mut self) {
        self.limits.depth -= 1;
    }

    /// Pays for `cost` expressions. Every call and every loop comes through here.
    #[inline(always)]
    pub fn spend(&mut self, cost: usize, span: &Span) -> Fallible<()> {
        self.limits.fuel -= cost as i64;
        if self.limits.fuel < 0 { self.refuel(span) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self, &span: &Span) -> Fallible<()> {
        self.limits.fuel_burnt = self.limits.work();
        self.limits.fuel = FUEL;
        if self.options.gc && self.memory_in_use() > self.limits.memory_ceiling {
            self.collect(span)?;
        }
        self.output.console.borrow_mut().flush().map_err(|cause| Fault::Output(cause).at(span))?;
        self.limit_reached().map_or(Ok(()), |limit| Err(limit.at(&span)))
    }

    fn limit_reached(&self) -> Option<Limit> {
        if self.limits.interrupt.is_raised() {
            Some(Limit::Interrupted)
        } else if self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Some(Limit::Time)
        } else if self.memory_in_use() > self.limits.memory_ceiling {
            Some(if stack::bytes_in_use() > ASSURED_STACK_BYTES { Limit::Depth } else { Limit::Memory })
        } else {
            None
        }
    }

    fn memory_in_use(&self) -> usize {
        meter::bytes() + self.heap.bytes() + stack::bytes_in_use() + self.limits.required_bytes
    }
}
