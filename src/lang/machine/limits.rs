//! Stops a program that takes too long, too much memory or too much stack.

use std::rc::Rc;
use std::time::Instant;

use super::{Fallible, Interrupt, Limit, Machine, Observer, Reason, stack};
use crate::lang::Span;

/// A step is about one expression. The clock, the memory and Ctrl-C are checked only this often, for speed.
const STEPS_BETWEEN_CHECKS: i64 = 1 << 12;

pub struct Limits {
    pub interrupt: Interrupt,
    steps_until_check: i64,
    checked_steps: i64,
    /// The steps that the earlier top-level forms took.
    pub earlier_steps: i64,
    deadline: Option<Instant>,
    /// The session is interrupted once it has taken more steps than this.
    interrupts_after: Option<i64>,
    pub memory_ceiling: usize,
    depth: usize,
    /// Once this many cells are live, the next allocation checks the heap's size and may run the collector.
    pub next_check_at: usize,
    /// How many slots the collections that were not yet due have searched.
    pub searched_early: usize,
    /// An estimate of what the sources take, with their syntax and code.
    pub source_bytes: usize,
}

impl Limits {
    pub fn new(interrupt: Interrupt) -> Limits {
        Limits {
            interrupt,
            steps_until_check: STEPS_BETWEEN_CHECKS,
            checked_steps: 0,
            earlier_steps: 0,
            deadline: None,
            interrupts_after: None,
            memory_ceiling: usize::MAX,
            depth: 0,
            next_check_at: 0,
            searched_early: 0,
            source_bytes: 0,
        }
    }

    /// About how many expressions this form has evaluated.
    pub fn steps(&self) -> i64 {
        self.checked_steps + STEPS_BETWEEN_CHECKS - self.steps_until_check
    }

    /// Counts down to the next check, from a form that has taken `steps`. A planned interruption brings that closer.
    fn plan_check(&mut self, steps: i64) {
        let left = self.interrupts_after.map_or(i64::MAX, |last| last - self.earlier_steps - steps);
        self.steps_until_check = left.min(STEPS_BETWEEN_CHECKS);
        self.checked_steps = steps + self.steps_until_check - STEPS_BETWEEN_CHECKS;
    }
}

impl Machine {
    /// How many steps the session has taken. They are the same on any machine, and in both evaluators.
    pub fn steps(&self) -> u64 {
        self.limits.earlier_steps as u64
    }

    /// Interrupts the session when it passes this count of its steps. So a stop can be written down, and repeated.
    pub fn interrupt_after(&mut self, steps: Option<u64>) {
        self.limits.interrupts_after = steps.and_then(|steps| steps.try_into().ok());
    }

    pub(super) fn start_limits(&mut self) {
        stack::start(self.host.stack_check());
        self.limits.plan_check(0);
        // Under a lower limit the count starts higher, so that each call still compares it with a constant.
        self.limits.depth =
            self.options.max_calls.map_or(0, |calls| stack::max_calls().saturating_sub(calls));
        self.limits.deadline = self.options.timeout.and_then(|timeout| self.host.now().checked_add(timeout));
        self.limits.memory_ceiling = self.memory_ceiling();
    }

    /// Runs `work` under another observer, in the middle of an evaluation. Its steps do not count towards that one.
    pub fn aside<T>(&mut self, observer: Rc<dyn Observer>, work: impl FnOnce(&mut Machine) -> T) -> T {
        let steps_until_check = self.limits.steps_until_check;
        let checked_steps = std::mem::take(&mut self.limits.checked_steps);
        let list_indexes = std::mem::take(&mut self.list_indexes);
        let observer = self.observer.replace(observer);
        let result = work(self);
        self.limits.steps_until_check = steps_until_check;
        self.limits.checked_steps = checked_steps;
        self.list_indexes = list_indexes;
        self.observer = observer;
        result
    }

    /// Counts one more call in progress, until [`Machine::leave_call`].
    #[inline(always)]
    pub fn enter_call(&mut self, site: &Span) -> Fallible<()> {
        if self.limits.depth >= stack::max_calls() {
            return Err(Limit::Depth.at(site));
        }
        self.limits.depth += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn leave_call(&mut self) {
        self.limits.depth -= 1;
    }

    /// Counts `cost` steps. Every call and every loop comes through here.
    #[inline(always)]
    pub fn spend(&mut self, cost: usize, span: &Span) -> Fallible<()> {
        self.limits.steps_until_check -= cost as i64;
        if self.limits.steps_until_check < 0 { self.check_limits(span) } else { Ok(()) }
    }

    #[cold]
    #[inline(never)]
    fn check_limits(&mut self, &span: &Span) -> Fallible<()> {
        let steps = self.limits.steps();
        self.limits.plan_check(steps);
        self.host.flush().map_err(|cause| Reason::Output(cause).at(span))?;
        let is_planned =
            self.limits.interrupts_after.is_some_and(|last| self.limits.earlier_steps + steps > last);
        if is_planned || self.limits.interrupt.is_raised() {
            Err(Limit::Interrupted.at(&span))
        } else if self.limits.deadline.is_some_and(|deadline| self.host.now() > deadline) {
            Err(Limit::Time.at(&span))
        } else if self.options.max_steps.is_some_and(|most| steps as u64 > most) {
            Err(Limit::Steps.at(&span))
        } else {
            self.afford(0, span)
        }
    }
}
