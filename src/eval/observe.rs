//! The observer hook, through which traces, derivations and the stepper watch the one evaluator.
//!
//! While an observer follows steps, the compiler wraps each rule in an [`Observed`]. At other times
//! the wrappers do not exist, and so cost nothing.

use std::cell::RefCell;
use std::io;
use std::mem::{replace, take};
use std::rc::Rc;

use super::node::{Env, Eval, Node, Rule};
use super::{Fault, Limit, Machine, Output};
use crate::reader::Name;
use crate::runtime::{Closure, RefVal, Value};
use crate::source::{Sources, Span};

/// Events nest: each `Enter` has its `Leave`, and each `Call` its `Return`, unless the program fails.
/// Nothing inside the prelude is seen but its heap operations and its calls back to the program.
pub enum Event<'a> {
    Enter {
        rule: &'static str,
        span: Span,
    },
    Leave(&'a Value),
    /// A tail call takes over its caller's frame, and the two share one `Return`.
    Call {
        closure: &'a Closure,
        arguments: &'a [Value],
        is_tail: bool,
    },
    Return(&'a Value),
    /// New variables, which last until the expression around them is left.
    Bind {
        names: &'a [Name],
        values: &'a [Value],
    },
    Define {
        name: &'a Name,
        value: &'a Value,
    },
    Cell {
        operation: CellOperation,
        cell: &'a RefVal,
        value: &'a Value,
    },
    Output(&'a str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellOperation {
    Allocate,
    Read,
    Write,
    Free,
    Collect,
}

/// Why an observer ends the evaluation.
pub enum Stop {
    Enough,
    Output(io::Error),
}

pub trait Observer {
    fn observe(&mut self, event: &Event, sources: &Sources, output: &mut Output) -> Result<(), Stop>;

    /// If not, it hears only of cells and output.
    fn follows_steps(&self) -> bool {
        true
    }
}

/// What the wrappers must remember to keep events nested across tail calls.
#[derive(Default)]
pub struct Watching {
    pub follows_steps: bool,
    in_library: bool,
    /// Expressions that the pending tail call has unwound. They are left when its value is known.
    unwound: usize,
    /// Whether the frame that the pending tail call takes over has had its `Call`.
    announced: bool,
    tail_call_from_library: bool,
}

impl Watching {
    pub fn reset(&mut self) {
        *self = Watching { follows_steps: self.follows_steps, ..Watching::default() };
    }
}

impl Machine {
    /// Gives back the observer that was in place.
    pub fn set_observer(
        &mut self,
        observer: Option<Rc<RefCell<dyn Observer>>>,
    ) -> Option<Rc<RefCell<dyn Observer>>> {
        self.watching.follows_steps =
            observer.as_ref().is_some_and(|observer| observer.borrow().follows_steps());
        self.code.forget_bodies();
        replace(&mut self.observer, observer)
    }

    pub(super) fn notify(&mut self, span: Span, event: &Event) -> Eval<()> {
        let Some(observer) = &self.observer else { return Ok(()) };
        let verdict = observer.borrow_mut().observe(event, &self.sources, &mut self.output);
        verdict.map_err(|stop| match stop {
            Stop::Enough => self.raise(Fault::Limit(Limit::Steps), span),
            Stop::Output(cause) => self.raise(Fault::Output(cause), span),
        })
    }

    pub(super) fn notify_step<'a>(&mut self, span: Span, event: impl FnOnce() -> Event<'a>) -> Eval<()> {
        if self.watching.follows_steps && !span.in_library() { self.notify(span, &event()) } else { Ok(()) }
    }
}

/// Reports an expression's start and end.
pub struct Observed {
    pub rule: &'static str,
    pub span: Span,
    pub inner: Node,
}

impl Rule for Observed {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        machine.notify(self.span, &Event::Enter { rule: self.rule, span: self.span })?;
        let result = self.inner.eval(machine, env);
        match (&result, machine.leaving.take()) {
            (Ok(value), _) => machine.notify(self.span, &Event::Leave(value))?,
            (_, Some((block, value))) => {
                machine.notify(self.span, &Event::Leave(&value))?;
                machine.leaving = Some((block, value));
            }
            _ => machine.watching.unwound += usize::from(env.is_taken_over),
        }
        result
    }
}

/// Reports the variables that were just pushed, and goes on with `inner`.
pub struct ObservedBindings {
    pub names: Vec<Name>,
    pub span: Span,
    pub inner: Node,
}

impl Rule for ObservedBindings {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let values = machine.stack[machine.stack.len() - self.names.len()..].to_vec();
        machine.notify(self.span, &Event::Bind { names: &self.names, values: &values })?;
        drop(values);
        self.inner.eval(machine, env)
    }
}

/// Reports a function's call and return.
pub struct ObservedBody {
    pub span: Span,
    pub inner: Node,
}

impl Rule for ObservedBody {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let in_library = self.span.in_library();
        let watching = &mut machine.watching;
        let (unwound, is_tail) = (take(&mut watching.unwound), take(&mut watching.announced));
        let caller_in_library = replace(&mut watching.in_library, in_library);
        let is_hidden =
            (take(&mut watching.tail_call_from_library) || caller_in_library && !is_tail) && in_library;
        if !is_hidden {
            let arguments = machine.stack[env.base..].to_vec();
            machine
                .notify(self.span, &Event::Call { closure: &env.closure, arguments: &arguments, is_tail })?;
        }
        let result = self.inner.eval(machine, env);
        machine.watching.in_library = caller_in_library;
        let announced = is_tail || !is_hidden;
        if let Ok(value) = &result {
            (0..unwound).try_for_each(|_| machine.notify(self.span, &Event::Leave(value)))?;
            if announced {
                machine.notify(self.span, &Event::Return(value))?;
            }
        } else if env.is_taken_over {
            machine.watching.unwound += unwound;
            machine.watching.announced = announced;
            machine.watching.tail_call_from_library = in_library;
        }
        result
    }
}
