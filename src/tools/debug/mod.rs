//! `:why` and `:debug`, which look at the past of a session.
//!
//! Neither keeps a program waiting. Each command runs the session again, up to the moment that it needs, so going
//! backwards is the same as going forwards, and nothing that is done here can change the session.

mod breakpoints;
mod debugger;
mod frames;
mod history;
mod moves;
mod no_past;
mod walk;
mod why;

pub use debugger::Debugger;
pub use moves::Move;
pub use why::{language_of_question, why};
