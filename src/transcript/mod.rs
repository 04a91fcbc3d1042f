//! Transcripts: reading them, replaying them, and marking submissions against them.

mod compare;
pub mod grade;
mod parse;
mod replay;
pub mod report;
mod update;

pub use parse::Transcript;
pub use replay::{Preload, Replay, replay};
pub use update::update;
