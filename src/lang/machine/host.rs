//! All that the language needs from the world around it. Nothing in `lang` opens a file or reads a clock itself.

use std::path::Path;
use std::time::Instant;

use super::SharedConsole;
use crate::lang::reader::Sexp;
use crate::lang::runtime::Str;
use crate::lang::source::{Diagnostic, Source, Sources};

pub trait Host {
    /// Where the output and the reports go.
    fn console(&self) -> SharedConsole;

    /// How many bytes the file has, so that the memory limit can be checked before it is read.
    fn file_size(&self, request: &FileRequest) -> usize;

    fn open(&self, request: &FileRequest) -> Result<Source, Diagnostic>;

    fn is_same_file(&self, a: &Path, b: &Path) -> bool;

    /// It is called only if there is a time limit.
    fn now(&self) -> Instant;

    /// A function that says whether the stack may grow by so many bytes.
    fn stack_check(&self) -> fn(usize) -> bool;

    /// Gives the memory that values no longer use back to the system, so that the stack can have it.
    fn release_unused_memory(&self);

    /// Warnings about the top-level forms of a text that is about to run, in order.
    fn warnings(&self, forms: &[&Sexp], sources: &Sources, is_file: bool) -> Vec<Diagnostic>;
}

/// A call of `read` or `require`.
pub struct FileRequest<'a> {
    pub name: &'a Str,
    /// Whether the file is to be run.
    pub is_required: bool,
    /// The text that holds the call.
    pub caller: &'a Source,
    /// The text that named the function. It is another one if the function was passed as a value.
    pub named_in: &'a Source,
}
