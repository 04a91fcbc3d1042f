//! Transcripts: reading them, replaying them and updating them. The playground only follows pasted ones.

#[cfg(feature = "cli")]
pub mod answers;
pub mod compare;
#[cfg(feature = "cli")]
mod markdown;
#[cfg(feature = "cli")]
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
