//! The evaluator. Start with [`rules`]: it has one short function for each rule of the language.
//!
//! [`compile`] turns a syntax tree into a tree of rules, with each name resolved to a slot. A [`Machine`] holds
//! the state that the rules thread through: the heap, the globals and the stack of variables.

mod builtins;
mod calls;
mod cells;
mod compile;
mod failure;
mod limits;
mod machine;
mod node;
mod observe;
mod options;
mod output;
mod rules;

pub use failure::{CallTrail, Failure, Fault, Limit};
pub use limits::{Interrupt, MAX_CALL_DEPTH, with_room};
pub use machine::Machine;
pub use observe::{CellOperation, Event, Observer, Stop};
pub use options::Options;
pub use output::{Console, Output, SharedConsole};
