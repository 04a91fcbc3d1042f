//! Marks submissions against a homework, which is a transcript.
//!
//! `class` finds what each student handed in, and `submission` reads it. `grading` makes an `attempt` with each
//! selection of its files, and keeps the best `marks`. `report`, `feedback` and `gradebook` write those out.

mod attempt;
mod budget;
mod class;
mod entry;
mod fair;
pub mod feedback;
mod gradebook;
mod grading;
mod homework;
mod loading;
mod marks;
mod platform;
pub mod report;
mod rivals;
mod scopes;
mod setup;
mod sheet;
mod student_copy;
mod submission;

pub use budget::USUAL_BUDGET;
pub use class::{Class, HandIn};
pub use gradebook::Gradebook;
pub use homework::Homework;
pub use marks::Marks;
pub use setup::Marker;
pub use student_copy::student_copy;
pub use submission::Submission;

/// For one top-level form: a few seconds of the accelerator.
pub const USUAL_STEPS: u64 = 1_000_000_000;
