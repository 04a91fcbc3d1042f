//! What code outside the interpreter may see of a machine. It can look, but cannot change what a program computes.

use super::{Machine, Options, Output};
use crate::lang::runtime::{Garbage, Globals, Heap, Interrupt, Losses};
use crate::lang::source::Sources;

#[derive(Clone, Copy)]
pub struct MachineState<'m>(&'m Machine);

impl Machine {
    pub fn state(&self) -> MachineState<'_> {
        MachineState(self)
    }
}

impl<'m> MachineState<'m> {
    pub fn heap(self) -> &'m Heap {
        &self.0.heap
    }

    pub fn globals(self) -> &'m Globals {
        &self.0.globals
    }

    pub fn sources(self) -> &'m Sources {
        &self.0.sources
    }

    pub fn options(self) -> &'m Options {
        &self.0.options
    }

    pub fn interrupt(self) -> &'m Interrupt {
        &self.0.limits.interrupt
    }

    pub fn output(self) -> &'m Output {
        &self.0.output
    }

    /// Where each lost cell was lost, if that is being recorded.
    pub fn losses(self) -> Option<&'m Losses> {
        self.0.losses.as_ref()
    }

    /// The cells that nothing can reach, not even an expression that is half evaluated.
    pub fn garbage(self) -> Garbage {
        self.0.exact_garbage()
    }
}
