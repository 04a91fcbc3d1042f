//! How an observed run ended.

use crate::lang::machine::{Failure, Limit, Reason};

/// A call into the prelude counts as one step however long it runs. So events are limited too, to this many for each step.
pub const EVENTS_PER_STEP: usize = 1000;

pub enum Ending {
    Finished,
    /// At the step limit, with the words that say so.
    Stopped(String),
    Failed(Box<Failure>),
}

impl Ending {
    /// `limit` is the one that the observer has reached, if it has: `20 steps`.
    pub fn of(result: Result<(), Box<Failure>>, limit: &str) -> Ending {
        match result {
            Ok(()) => Ending::Finished,
            Err(failure) if matches!(failure.reason, Reason::Limit(Limit::Observer)) => {
                Ending::Stopped(format!("stopped at the limit of {limit}, before the program ended"))
            }
            Err(failure) => Ending::Failed(failure),
        }
    }
}
