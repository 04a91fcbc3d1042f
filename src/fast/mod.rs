//! The accelerator: it compiles a function, at its first call, to nodes that are specialised by their operands.
//!
//! The accelerator adds nothing to the language. It must do exactly what `eval` does, which the tests check by
//! enumeration. Code that it does not know is declined, and runs in `eval`. Each node handles only the usual case,
//! and leaves all other cases and their errors to the machine.

mod calls;
mod compile;
mod node;
mod nodes;
mod variables;

use std::cell::Cell;
use std::mem::take;
use std::rc::Rc;

use calls::Body;
use node::{Eval, Frame, Unwind};
use variables::Variables;

use crate::lang::eval::{Accelerator, Application};
use crate::lang::machine::{Failure, Fallible, Machine};
use crate::lang::runtime::{Closure, Value};
use crate::lang::syntax::Expr;

#[derive(Default)]
pub struct Fast {
    stack: Variables,
    /// Each function's code, at the index that its `lambda` holds.
    bodies: Vec<Option<Rc<Body>>>,
    /// The index for the next function that has none.
    next_index: Rc<Cell<usize>>,
    /// The generation of the globals when the bodies were compiled. A change makes them all stale.
    compiled_for: usize,

    // The details of an `Unwind` that comes from a `leave` or from an error. Those of a tail call are in the `Frame`.
    leaving: Option<(usize, Value)>,
    failure: Option<Box<Failure>>,
}

/// The accelerator while it runs. It holds `Fast` by value, so that reading a variable follows one pointer fewer.
struct Vm<'m> {
    machine: &'m mut Machine,
    fast: Fast,
}

impl Accelerator for Fast {
    fn value(&mut self, machine: &mut Machine, expr: &Expr) -> Option<Fallible<Value>> {
        let code = compile::top_level(machine, expr)?;
        Some(self.run(machine, |vm| {
            let closure = Closure::new(&Rc::default(), Rc::new([]));
            let base = vm.fast.stack.len();
            code.eval(vm, &mut Frame::new(closure, base, expr.span))
        }))
    }

    fn apply(&mut self, machine: &mut Machine, call: Box<Application>) -> Fallible<Value> {
        self.run(machine, |vm| {
            let base = vm.fast.stack.len();
            vm.fast.stack.push_all(call.arguments);
            vm.call(call.closure, base, &call.site)
        })
    }
}

impl Fast {
    /// An accelerator for another machine that runs the same syntax. The two must agree on each function's index.
    pub fn for_same_syntax(&self) -> Fast {
        Fast { next_index: self.next_index.clone(), ..Fast::default() }
    }

    fn run(&mut self, machine: &mut Machine, work: impl FnOnce(&mut Vm) -> Eval<Value>) -> Fallible<Value> {
        let generation = machine.globals().generation();
        if std::mem::replace(&mut self.compiled_for, generation) != generation {
            self.bodies.fill(None);
        }
        let height = self.stack.len();
        let mut vm = Vm { machine, fast: take(self) };
        let result = work(&mut vm);
        *self = vm.fast;
        self.stack.finish_at(height);
        result.map_err(|Unwind| self.failure.take().expect("only an error unwinds out of a call"))
    }
}

impl Vm<'_> {
    #[cold]
    #[inline(never)]
    fn fail(&mut self, failure: Box<Failure>) -> Unwind {
        self.fast.failure = Some(failure);
        Unwind
    }

    #[inline(always)]
    fn checked<T>(&mut self, work: impl FnOnce(&mut Machine) -> Fallible<T>) -> Eval<T> {
        work(self.machine).map_err(|failure| self.fail(failure))
    }
}
