//! Stops a program that takes too long, too much memory or too much stack.

use std::time::Instant;

use super::{Fallible, Fault, Interrupt, Limit, Machine, stack};
use crate::source::Span;

/// Expressions evaluated between two looks at the clock, the memory and Ctrl-C.
const FUEL: i64 = 1 << 12;

pub struct Limits {
    pub interrupt: Interrupt,
    fuel: i64,
    fuel_burnt: i64,
    /// Of the forms that have ended.
    pub earlier_work: i64,
    deadline: Option<Instant>,
    pub memory_ceiling: usize,
    depth: usize,
    /// An allocation needs a closer look once this many cells are live.
    pub crowded_at: usize,
    /// How many slots the collections that were not yet due have searched.
    pub searched_early: usize,
    /// An estimate of what the sources take, with their syntax and code.
    pub source_bytes: usize,
}

impl Limits {
    pub fn new(interrupt: Interrupt) -> Limits {
        Limits {
            interrupt,
            fuel: FUEL,
            fuel_burnt: 0,
            earlier_work: 0,
            deadline: None,
            memory_ceiling: usize::MAX,
            depth: 0,
            crowded_at: 0,
            searched_early: 0,
            source_bytes: 0,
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

    /// How many steps the session has taken. They are the same on any machine, and in both evaluators.
    pub fn steps(&self) -> u64 {
        self.limits.earlier_work as u64
    }

    pub(super) fn start_limits(&mut self) {
        stack::start_counting(0);
        (self.limits.fuel, self.limits.fuel_burnt, self.limits.depth) = (FUEL, 0, 0);
        self.limits.deadline = self.options.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self.limits.memory_ceiling = self.memory_ceiling();
    }

    /// Counts one more call in progress, until [`Machine::leave_call`].
    #[inline(always)]
    pub fn enter_call(&mut self, site: &Span) -> Fallible<()> {
        if self.limits.depth >= stack::most_calls() {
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
        self.output.console.borrow_mut().flush().map_err(|cause| Fault::Output(cause).at(span))?;
        if self.limits.interrupt.is_raised() {
            Err(Limit::Interrupted.at(&span))
        } else if self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Err(Limit::Time.at(&span))
        } else if self.options.max_steps.is_some_and(|most| self.limits.fuel_burnt as u64 > most) {
            Err(Limit::Work.at(&span))
        } else {
            self.afford(0, span)
        }
    }
}
