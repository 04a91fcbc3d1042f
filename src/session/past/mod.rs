//! A session can be run again, so any earlier moment of it can be had again.
//!
//! A session is deterministic, apart from the files that it reads and the moments at which it is stopped. The
//! `journal` keeps those, with each form that has run. A `replay` runs the journal on a second machine, under a
//! [`Watcher`] that is told of each step. So the values at an error, a cell's history and a step backwards cost a
//! program nothing until it fails, or until someone asks.

mod causes;
mod investigate;
mod journal;
mod moment;
mod origins;
mod replay;
mod shadow;
mod stack;

pub use causes::{Causes, LastError, cell_of};
pub use investigate::Investigation;
pub use journal::{Change, Counts, Gap, Journal, MAX_ENTRIES, Opened, Outcome, Run};
pub use moment::{Moment, Prepared};
pub use origins::{Hop, HopKind, Origin, Origins, Source, WrongValue};
pub use replay::{NoPast, Reached, Watcher};
pub use shadow::Shadow;
pub use stack::{Frame, Stack};
