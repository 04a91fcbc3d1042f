//! How an observed run ended.

use crate::machine::{Failure, Fault, Limit};
use crate::source::wording::counted;

pub enum Ending {
    Finished,
    /// At the step limit, with the words that say so.
    Stopped(String),
    Failed(Box<Failure>),
}

impl Ending {
    pub fn of(result: Result<(), Box<Failure>>, max_steps: usize) -> Ending {
        match result {
            Ok(()) => Ending::Finished,
            Err(failure) if matches!(failure.fault, Fault::Limit(Limit::Steps)) => Ending::Stopped(format!(
                "stopped at the limit of {}, before the program ended",
                counted(max_steps, "step")
            )),
            Err(failure) => Ending::Failed(failure),
        }
    }
}
