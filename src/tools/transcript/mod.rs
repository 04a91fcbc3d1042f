//! Transcripts: reading them, replaying them and updating them. The playground only reads drills and follows pasted
//! sessions.

pub mod answers;
pub mod compare;
#[cfg_attr(
    not(feature = "cli"),
    expect(dead_code, reason = "the playground reads the inputs, and replays nothing")
)]
mod earlier;
mod markdown;
#[cfg(feature = "cli")]
pub mod markers;
pub mod parse;
pub mod pasted;
#[cfg(feature = "cli")]
mod remarks;
#[cfg(feature = "cli")]
pub mod replay;
#[cfg(feature = "cli")]
pub mod report;
#[cfg(feature = "cli")]
pub mod update;
