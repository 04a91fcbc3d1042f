//! The settings that change how a program runs.

use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    /// A cell keeps the kind of its first value.
    pub typed_heap: bool,
    /// `+` and `-` move references.
    pub ref_arithmetic: bool,
    /// The most cells that may be live.
    pub heap_size: Option<usize>,
    /// Unreachable cells are collected, and `free` is an error.
    pub gc: bool,
    /// A new cell takes the lowest location that has been freed.
    pub reuse: bool,
    /// The session accepts only the textbook's language, and the machine gives notice of what that would compute differently.
    pub strict: bool,
    /// A line is printed whenever a name is bound to a reference.
    pub aliases: bool,
    /// The accelerator is off.
    pub plain: bool,
    /// For each top-level form.
    pub timeout: Option<Duration>,
    pub max_steps: Option<u64>,
    /// A limit on nested calls, below the stack's own.
    pub max_calls: Option<usize>,
    pub max_memory_mib: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            typed_heap: false,
            ref_arithmetic: false,
            heap_size: None,
            gc: false,
            reuse: false,
            strict: false,
            aliases: false,
            plain: false,
            timeout: None,
            max_steps: None,
            max_calls: None,
            max_memory_mib: 2048,
        }
    }
}
