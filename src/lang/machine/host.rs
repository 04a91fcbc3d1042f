//! All that the language needs from the world around it. Nothing in `lang` prints, opens a file or reads a clock itself.

use std::io;
use std::rc::Rc;
use std::time::Instant;

use super::builtins::Site;
use super::{Fallible, Machine};
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::{Str, Value};
use crate::lang::syntax::{Builtin, Expr, Form};

pub trait Host {
    /// Standard output. An error stops the program that is printing.
    fn write(&self, text: &str) -> io::Result<()>;

    /// The machine calls this again and again while a program runs.
    fn flush(&self) -> io::Result<()>;

    /// Whether the last line of the output is unfinished.
    fn is_mid_line(&self) -> bool;

    fn notice(&self, machine: &mut Machine, notice: Notice) -> Fallible<()>;

    /// The text of a file, for the call of `read` at `site`.
    fn read(&self, machine: &mut Machine, site: &Site, file: &Str) -> Fallible<String>;

    /// The forms of a file, for the call of `require` at `site`.
    fn load(&self, machine: &mut Machine, site: &Site, file: &Str) -> Fallible<Rc<[Form]>>;

    /// The forms from the latest `load` have all run.
    fn finish_load(&self);

    /// The machine calls this only if there is a time limit.
    fn now(&self) -> Instant;

    /// A function that says whether the stack may grow by so many bytes.
    fn stack_check(&self) -> fn(usize) -> bool;

    /// Gives the memory that values no longer use back to the system, so that the stack can have it.
    fn release_unused_memory(&self);
}

/// Something that is no error, but that the user may want to be told.
pub enum Notice<'a> {
    /// `test` was applied to a reference, whose cell holds just the kind of value that the test is about.
    TestOfReference { test: Builtin, operand: &'a Expr },
    /// Under [`super::Options::strict`]: a comparison of values that are not both numbers.
    ComparisonOfOtherKinds(Span),
    /// Under [`super::Options::aliases`]: the form at `span` has bound a name to a reference.
    Alias { name: &'a Name, reference: &'a Value, span: Span },
}
