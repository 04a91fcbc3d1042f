//! An interpreter for RefLang, the Scheme-like teaching language with `ref`, `deref`, `set!` and `free`.
//!
//! Make a [`Session`], give it text, and get [`Value`]s or an [`Error`]. The library prints nothing itself.
//!
//! To read the source, start with `eval/mod.rs`. `docs/architecture.md` is the map.

#![forbid(unsafe_code)]
// Much of what the command line needs, the playground does not.
#![cfg_attr(playground, allow(dead_code, unused_imports))]

mod advice;
#[cfg(not(playground))]
mod cli;
mod eval;
mod fast;
#[cfg(fuzzing)]
pub mod fuzzing;
mod imperative;
mod inspect;
mod machine;
#[cfg(not(playground))]
mod marking;
#[cfg(playground)]
pub mod playground;
mod reader;
mod runtime;
mod session;
mod shell;
mod source;
mod syntax;
mod transcript;

/// The binary's entry point. It is not part of the API.
#[cfg(not(playground))]
#[doc(hidden)]
pub use cli::main as command_line;
pub use session::{Error, Session, Value};
pub use source::ErrorKind;
