//! An interpreter for RefLang, the Scheme-like teaching language with `ref`, `deref`, `set!` and `free`.
//!
//! Make a [`Session`], give it text, and get [`Value`]s or an [`Error`]. The library prints nothing itself.
//!
//! To read the source, start with `lang/eval/mod.rs`. `docs/architecture.md` is the map.

#![forbid(unsafe_code)]
// The command and the playground each use a part of the tools, so only a build with both can tell what is unused.
#![cfg_attr(not(all(feature = "cli", feature = "playground")), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod fast;
#[cfg(fuzzing)]
pub mod fuzzing;
mod host;
mod imperative;
mod lang;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
mod session;
mod text;
mod tools;

/// The binary's entry point. It is not part of the API, and neither is `playground`.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as command_line;
pub use session::{Error, Session, Value};
pub use text::ErrorKind;
