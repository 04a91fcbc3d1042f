//! A session: it takes text in any of the languages to its answers, and puts errors into words.
//!
//! The tools and the public API use the interpreter only through [`Interpreter`].

mod advice;
mod api;
mod capture;
mod check;
mod computer;
mod explain;
mod interpreter;
mod parsing;
#[cfg(feature = "cli")]
mod parties;

pub use api::{Error, Session, Value};
pub use capture::{Capture, Printed};
pub use explain::HAS_COMMAND_LINE;
pub use interpreter::{Interpreter, Outcome, Settings};
