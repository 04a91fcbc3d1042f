//! The state that the rules share, and running one top-level form.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;

use super::compile::{Code, Compiler};
use super::limits::Limits;
use super::node::{Env, Eval, Rule, Unwind};
use super::observe::Watching;
use super::{Event, Failure, Fault, Interrupt, Observer, Options, Output, SharedConsole};
use crate::reader::Name;
use crate::runtime::{Globals, Heap, Losses, Release, Value};
use crate::source::{Diagnostic, Sources, Span};
use crate::syntax::{Builtin, Context, Form, Keyword};

pub struct Machine {
    pub heap: Heap,
    pub globals: Globals,
    pub sources: Sources,
    pub output: Output,
    /// Present when someone may ask about leaks.
    pub losses: Option<Losses>,
    pub(super) options: Options,
    /// The parameters and `let` variables of every call in progress.
    pub(super) stack: Vec<Value>,
    pub(super) code: Code,
    pub(super) limits: Limits,
    /// An allocation needs a closer look once this many cells are live.
    pub(super) crowded_at: usize,
    /// The most new cells that the collector lets by. A test makes it 0, to collect at every allocation.
    pub(crate) collector_patience: usize,
    /// Whether a typed heap or an observer must hear of each `set!`.
    pub(super) writes_are_checked: bool,
    pub(super) observer: Option<Rc<RefCell<dyn Observer>>>,
    pub(super) watching: Watching,
    /// The files that are being run, the outermost first.
    pub(super) open_files: Vec<PathBuf>,
    pub(super) warned_at: HashSet<Span>,

    // Two of the reasons for an `Unwind`.
    pub(super) leaving: Option<(usize, Value)>,
    pub(super) failure: Option<Box<Failure>>,
}

impl Machine {
    pub fn new(options: Options, console: SharedConsole, interrupt: Interrupt) -> Machine {
        let mut machine = Machine {
            heap: Heap::default(),
            globals: Globals::default(),
            sources: Sources::default(),
            output: Output { console, mid_line: false },
            losses: None,
            options: Options::default(),
            stack: Vec::new(),
            code: Code::default(),
            limits: Limits::new(interrupt),
            crowded_at: 0,
            collector_patience: usize::MAX,
            writes_are_checked: false,
            observer: None,
            watching: Watching::default(),
            open_files: Vec::new(),
            warned_at: HashSet::new(),
            leaving: None,
            failure: None,
        };
        machine.set_options(options);
        machine
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_options(&mut self, options: Options) {
        if options.ref_arithmetic {
            self.heap.index_by_loc();
        }
        self.options = options;
        self.crowded_at = 0;
        self.code.forget_bodies();
    }

    /// Calls `parse` with what it needs to know about the names that are defined so far.
    pub fn with_context<T>(&self, is_file: bool, parse: impl FnOnce(Context) -> T) -> T {
        parse(Context {
            is_defined: &|name| self.globals.is_own(name),
            is_provided: &|name| self.provides(name),
            strict: self.options.strict,
            is_file,
        })
    }

    /// Runs a top-level form under the limits. If `prints`, its value is printed under them too.
    pub fn run(&mut self, form: &Form, prints: bool) -> Result<Value, Box<Failure>> {
        let span = form.span();
        self.writes_are_checked = self.options.typed_heap || self.observer.is_some();
        self.watching.reset();
        self.open_files = self.sources.get(span.source).path.iter().cloned().collect();
        self.start_limits();
        let result = self
            .form(form)
            .and_then(|value| if prints { self.print_line(&value, span).map(|()| value) } else { Ok(value) });
        self.stack.clear();
        // Endless recursion may have left it huge.
        self.stack.shrink_to(1 << 16);
        if let Some(losses) = &mut self.losses {
            losses.after_form(span, self.limits.work(), &self.heap, &self.globals);
        }
        result.map_err(|Unwind| self.failure.take().expect("only an error unwinds to the top level"))
    }

    pub(super) fn form(&mut self, form: &Form) -> Eval<Value> {
        let (Form::Define { value: expr, .. } | Form::Expression(expr)) = form;
        let (node, closure) = Compiler::top_level(self, expr);
        let mut env = Env::new(closure, self.stack.len(), expr.span);
        let Form::Define { name, span, .. } = form else {
            return node.eval(self, &mut env);
        };
        self.notify_step(*span, || Event::Enter { rule: "DefineDecl", span: *span })?;
        let value = node.eval(self, &mut env)?;
        self.notify_step(*span, || Event::Define { name, value: &value })?;
        self.define(name, value, *span);
        self.notify_step(*span, || Event::Leave(&Value::Unit))?;
        Ok(Value::Unit)
    }

    fn define(&mut self, name: &Name, value: Value, span: Span) {
        if span.in_library() {
            return self.globals.define_standard(name, value);
        }
        if self.provides(name) && !self.globals.is_own(name) {
            // Functions that used the standard meaning must now see the program's own.
            self.code.forget_bodies();
        }
        let old = self.globals.define(name, value);
        self.release(old, Release::Redefined(span));
    }

    /// Whether `name` is a form, a built-in or in the prelude.
    pub fn provides(&self, name: &str) -> bool {
        self.globals.is_standard(name) || Builtin::named(name).is_some() || Keyword::named(name).is_some()
    }

    #[cold]
    pub(super) fn raise(&mut self, fault: Fault, span: Span) -> Unwind {
        self.failure = Some(Box::new(Failure::new(fault, span)));
        Unwind
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.output.console.borrow_mut().report(diagnostic, &self.sources);
    }

    #[inline(always)]
    pub(super) fn resize_to(&mut self, height: usize) {
        self.pop_to(height);
        while self.stack.len() < height {
            self.stack.push(Value::Unit);
        }
    }

    /// Ends the variables from `height` up.
    #[inline(always)]
    pub(super) fn pop_to(&mut self, height: usize) {
        while self.stack.len() > height {
            self.stack.pop().unwrap_or_default().discard();
        }
    }
}
