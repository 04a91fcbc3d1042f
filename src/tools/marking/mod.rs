//! Marks submissions against a homework, which is a transcript.

mod archive;
mod attempt;
mod class;
mod fair;
pub mod feedback;
mod homework;
mod marks;
pub mod report;
mod scopes;
mod submission;

pub use attempt::Marker;
pub use class::mark_all;
pub use homework::Homework;
pub use marks::Marks;
pub use submission::Submission;

/// For one top-level form: a few seconds of the accelerator.
pub const USUAL_STEPS: u64 = 1_000_000_000;
