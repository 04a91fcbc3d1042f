//! Transcripts: reading them, replaying them and updating them.

pub mod compare;
mod markdown;
mod parse;
mod pasted;
mod remarks;
mod replay;
pub mod report;
mod update;

pub use parse::{Exchange, Transcript};
pub use pasted::Paste;
pub use replay::{Answer, Preload, Replay, Replayer, load_error, replay};
pub use update::update;
