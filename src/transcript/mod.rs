//! Transcripts: reading them, replaying them, and marking submissions against them.

mod compare;
pub mod grade;
mod markdown;
mod parse;
mod pasted;
mod remarks;
mod replay;
pub mod report;
mod update;

pub use parse::Transcript;
pub use pasted::{Pasted, PastedAnswer};
pub use replay::{Preload, Replay, replay};
pub use update::update;
