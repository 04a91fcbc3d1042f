//! Marks submissions against a homework, which is a transcript.
//!
//! `class` finds what each student handed in, and `submission` reads it. `grading` makes an `attempt` with each
//! `reading` of its files, and keeps the best `marks`. `review` lists those that are not certain. `report`, `feedback`
//! and `gradebook` write the marks out. `interpreter` marks a student's own interpreter instead.

mod adjust;
mod attempt;
mod budget;
mod class;
mod columns;
mod entry;
mod fair;
pub mod feedback;
mod gradebook;
mod grading;
mod handback;
mod homework;
mod interpreter;
mod leaks;
mod loading;
mod marks;
mod moodle;
mod outline;
mod platform;
mod reading;
pub mod report;
pub mod review;
mod roster;
mod scopes;
mod setup;
mod sheet;
mod student_copy;
mod submission;
mod text_box;
mod verify;

pub use adjust::Adjustments;
pub use budget::USUAL_BUDGET;
pub use class::{Class, HandIn};
pub use columns::Choices;
pub use gradebook::Gradebook;
pub use handback::Handback;
pub use homework::Homework;
pub use interpreter::mark_interpreter;
pub use marks::Marks;
pub use setup::Marker;
pub use student_copy::{lines_in_copy, student_copy};
#[cfg(fuzzing)]
pub use submission::Submission;
pub use verify::verify;

/// For one top-level form: a few seconds of the accelerator.
pub const USUAL_STEPS: u64 = 1_000_000_000;
