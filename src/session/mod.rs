//! A session: it takes text in any of the languages to its answers.
//!
//! `read` takes a text to its forms, `check` looks for mistakes without running them, and `report` puts whatever
//! went wrong into words. `past` can run the session again, to find out why.
//! The tools and the public API use the interpreter only through [`Interpreter`].

mod api;
mod capture;
mod check;
mod console;
mod host;
mod interpreter;
mod parsing;
pub mod past;
mod read;
mod report;
mod scopes;
mod sizes;
mod state;

pub use api::{Error, Session, Value};
pub use capture::{Capture, Printed};
pub use console::{Console, Output, SharedConsole};
pub use host::FileRequest;
pub use interpreter::{Interpreter, Outcome, Settings};
pub use parsing::Program;
pub use report::front_end_problems;
pub use report::{HAS_COMMAND_LINE, OwnError, calls, origin};
pub use scopes::ScopeRules;
pub use state::{MachineState, Observer, SharedObserver};
