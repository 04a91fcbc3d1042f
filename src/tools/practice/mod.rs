//! Drills in which a student predicts what a program gives.
//!
//! A `topic` is a transcript of `drill`s. A `lesson` asks them in turn, runs each `program` for its right answer, and
//! compares `answers`. It only says what to show, so that the terminal and the page can share it.

mod answers;
mod drill;
mod faults;
mod lesson;
mod program;
mod topic;
mod trace;

pub use lesson::Lesson;
pub use lesson::Message;
pub use program::Canvas;
pub use topic::{Topic, problems};
