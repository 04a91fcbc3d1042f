//! What `eval` and `fast` both run on: the heap and its checks, the globals, the built-in functions, the errors
//! and the limits.

pub mod builtins;
mod cells;
pub mod expect;
mod failure;
mod garbage;
mod host;
mod limits;
mod list_index;
mod memory;
mod names;
mod observe;
mod options;
#[cfg_attr(target_family = "wasm", path = "stack_in_wasm.rs")]
pub mod stack;

use std::rc::Rc;

pub use failure::{CallTrail, Failure, Fallible, Limit, Reason, TrailCall, Wanted};
pub use host::{Host, Notice};
use limits::Limits;
use list_index::ListIndexes;
pub use names::Meaning;
pub use observe::{CellOperation, Event, Observer, Stop};
pub use options::Options;
pub use stack::with_room;

use crate::lang::Span;
pub use crate::lang::runtime::Interrupt;
use crate::lang::runtime::{Globals, Heap, Losses, Value};

pub struct Machine {
    heap: Heap,
    /// Present when someone may ask about leaks.
    losses: Option<Losses>,
    globals: Globals,
    /// How many times a cell has been changed.
    writes: u64,
    list_indexes: ListIndexes,
    host: Rc<dyn Host>,
    options: Options,
    limits: Limits,
    observer: Option<Rc<dyn Observer>>,
}

impl Machine {
    pub fn new(host: Rc<dyn Host>, interrupt: Interrupt) -> Machine {
        Machine {
            heap: Heap::default(),
            losses: None,
            globals: Globals::new(),
            writes: 0,
            list_indexes: ListIndexes::default(),
            host,
            options: Options::default(),
            limits: Limits::new(interrupt),
            observer: None,
        }
    }

    #[inline]
    pub fn heap(&self) -> &Heap {
        &self.heap
    }

    #[inline]
    pub fn globals(&self) -> &Globals {
        &self.globals
    }

    pub fn writes(&self) -> u64 {
        self.writes
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.limits.interrupt
    }

    /// Where each lost cell was lost, if that is being recorded.
    pub fn losses(&self) -> Option<&Losses> {
        self.losses.as_ref()
    }

    #[inline]
    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_options(&mut self, options: Options) {
        if options.ref_arithmetic {
            self.heap.index_by_loc();
        }
        self.heap.reuse_locations(options.reuse);
        self.options = options;
        self.limits.next_check_at = 0;
    }

    pub fn globals_mut(&mut self) -> &mut Globals {
        &mut self.globals
    }

    /// Drops the values and the syntax that they hold.
    pub fn clear(&mut self) {
        self.heap = Heap::default();
        self.globals = Globals::new();
    }

    /// Runs `work`, which evaluates the top-level form at `span`, under fresh limits.
    pub fn top_level<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Machine) -> Fallible<T>,
    ) -> Fallible<T> {
        let first_loc = self.heap.locations().count();
        let result = with_room(|| {
            self.start_limits();
            let result = work(self);
            self.list_indexes.clear();
            result
        });
        if matches!(&result, Err(failure) if matches!(failure.reason, Reason::Limit(Limit::Memory))) {
            self.set_last_value(Value::Unset, span);
            self.give_back_cells(first_loc);
        }
        self.limits.earlier_steps += self.limits.steps();
        if let Some(losses) = &mut self.losses {
            losses.after_form(span, self.limits.steps(), &self.heap, &self.globals, &self.limits.interrupt);
        }
        result
    }

    /// Whether the accelerator may run code: it is on, no one is watching, and names will keep their meanings.
    pub fn may_accelerate(&self) -> bool {
        !(self.options.plain
            || self.options.aliases
            || self.is_observed()
            || self.globals.may_change_midway.get())
    }

    /// Gives `_` the value of the form at `span`.
    pub fn set_last_value(&mut self, value: Value, span: Span) {
        self.globals.set_last_value(self.scope_at(span), value);
    }

    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Whether there is an observer that wants the events of the code at `span`.
    pub fn is_observed_at(&self, span: Span) -> bool {
        self.observer.as_ref().is_some_and(|observer| !span.in_library() || observer.follows_library())
    }

    pub fn set_observer(&mut self, observer: Option<Rc<dyn Observer>>) {
        self.observer = observer;
    }

    #[inline(never)]
    pub fn notify(&mut self, span: Span, event: &Event) -> Fallible<()> {
        let Some(observer) = self.observer.clone() else { return Ok(()) };
        observer.observe(event, span, self).map_err(|stop| match stop {
            Stop::Enough => Reason::Limit(Limit::Observer).at(span),
            Stop::Output(cause) => Reason::Output(cause).at(span),
        })
    }

    pub fn host(&self) -> Rc<dyn Host> {
        self.host.clone()
    }

    #[cold]
    pub fn notice(&mut self, notice: Notice) -> Fallible<()> {
        self.host().notice(self, notice)
    }
}
