//! What code outside the interpreter may see of a session. It can look, but cannot change what a program computes.

use std::cell::RefCell;
use std::rc::Rc;

use super::console::Output;
use crate::lang::machine::{Event, Machine, Options, Stop};
use crate::lang::runtime::{Garbage, Globals, Heap, Interrupt, Losses};
use crate::text::Sources;

/// Is told of each step of an evaluation, as a trace or the stepper is.
pub trait Observer {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop>;
}

pub type SharedObserver = Rc<RefCell<dyn Observer>>;

#[derive(Clone, Copy)]
pub struct MachineState<'m> {
    pub(super) machine: &'m Machine,
    pub(super) sources: &'m Sources,
    pub(super) output: &'m Output,
}

impl<'m> MachineState<'m> {
    pub fn heap(self) -> &'m Heap {
        self.machine.heap()
    }

    pub fn globals(self) -> &'m Globals {
        self.machine.globals()
    }

    pub fn sources(self) -> &'m Sources {
        self.sources
    }

    pub fn options(self) -> &'m Options {
        self.machine.options()
    }

    pub fn interrupt(self) -> &'m Interrupt {
        self.machine.interrupt()
    }

    pub fn output(self) -> &'m Output {
        self.output
    }

    /// Where each lost cell was lost, if that is being recorded.
    pub fn losses(self) -> Option<&'m Losses> {
        self.machine.losses()
    }

    /// The cells that nothing can reach, not even an expression that is half evaluated.
    pub fn garbage(self) -> Garbage {
        self.machine.exact_garbage()
    }
}
