//! What `eval` and `fast` both run on: the heap and its checks, the globals, the built-in functions, the errors
//! and the limits.

pub mod builtins;
mod cells;
pub mod expect;
mod failure;
mod garbage;
mod limits;
mod list_index;
mod marking;
mod memory;
mod names;
mod observe;
mod options;
mod output;
#[cfg_attr(playground, path = "stack_in_a_browser.rs")]
pub mod stack;
pub mod system;

use std::path::PathBuf;

pub use failure::{CallTrail, Failure, Fallible, Fault, Limit};
pub use marking::Marking;
pub use names::Meaning;
pub use observe::{CellOperation, Event, Observer, SharedObserver, Stop};
pub use options::Options;
pub use output::{Console, Output, SharedConsole};
pub use stack::with_room;

pub use crate::runtime::Interrupt;
use crate::runtime::{Globals, Heap, Losses, Value};
use crate::source::{Diagnostic, Folder, SourceId, Sources, Span};
use limits::Limits;
use list_index::ListIndexes;

pub struct Machine {
    heap: Heap,
    /// Present when someone may ask about leaks.
    losses: Option<Losses>,
    globals: Globals,
    list_indexes: ListIndexes,
    sources: Sources,
    pub folder: Folder,
    /// The files that are being run, the outermost first.
    open_files: Vec<PathBuf>,
    /// The files that typed inputs have required, until they are taken.
    required: Vec<SourceId>,
    output: Output,
    options: Options,
    limits: Limits,
    observer: Option<SharedObserver>,
    pub marking: Option<Marking>,
}

impl Machine {
    pub fn new(console: SharedConsole, interrupt: Interrupt) -> Machine {
        Machine {
            heap: Heap::default(),
            losses: None,
            globals: Globals::default(),
            list_indexes: ListIndexes::default(),
            sources: Sources::default(),
            folder: Folder::default(),
            open_files: Vec::new(),
            required: Vec::new(),
            output: Output::new(console),
            options: Options::default(),
            limits: Limits::new(interrupt),
            observer: None,
            marking: None,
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

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn sources_mut(&mut self) -> &mut Sources {
        &mut self.sources
    }

    pub fn output(&mut self) -> &mut Output {
        &mut self.output
    }

    #[inline]
    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_options(&mut self, options: Options) {
        if options.ref_arithmetic {
            self.heap.index_by_loc();
        }
        self.options = options;
        self.limits.crowded_at = 0;
    }

    pub fn take_required(&mut self) -> Vec<SourceId> {
        std::mem::take(&mut self.required)
    }

    /// Drops the values and the syntax that they hold.
    pub fn clear(&mut self) {
        (self.heap, self.globals) = Default::default();
    }

    /// Runs `work`, which evaluates the top-level form at `span`, under fresh limits.
    pub fn top_level<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Machine) -> Fallible<T>,
    ) -> Fallible<T> {
        self.open_files = self.sources.get(span.source).path.iter().cloned().collect();
        let first_loc = self.heap.allocations();
        let result = with_room(|| {
            self.start_limits();
            let result = work(self);
            self.list_indexes.clear();
            result
        });
        if matches!(&result, Err(failure) if matches!(failure.fault, Fault::Limit(Limit::Memory))) {
            self.set_last_value(Value::Unset);
            self.give_back_cells(first_loc);
        }
        self.limits.earlier_work += self.limits.work();
        if let Some(losses) = &mut self.losses {
            losses.after_form(span, self.limits.work(), &self.heap, &self.globals, &self.limits.interrupt);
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

    pub fn set_last_value(&mut self, value: Value) {
        self.globals.set_last_value(value);
    }

    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Gives back the observer that was in place.
    pub fn set_observer(&mut self, observer: Option<SharedObserver>) -> Option<SharedObserver> {
        std::mem::replace(&mut self.observer, observer)
    }

    #[inline(never)]
    pub fn notify(&mut self, span: Span, event: &Event) -> Fallible<()> {
        let Some(observer) = self.observer.clone() else { return Ok(()) };
        observer.borrow_mut().observe(event, self).map_err(|stop| match stop {
            Stop::Enough => Fault::Limit(Limit::Steps).at(span),
            Stop::Output(cause) => Fault::Output(cause).at(span),
        })
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.output.console.borrow_mut().report(diagnostic, &self.sources);
    }

    fn warn_once(&mut self, span: Span, warning: &str, help: &str) {
        if self.output.warned_at.insert(span) {
            self.report(&Diagnostic::warning(warning).at(span, "").help(help));
        }
    }
}
