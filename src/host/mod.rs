//! The computer that a session runs on: its files and its memory.

pub mod examples;
pub mod file;
mod folder;
#[cfg(feature = "cli")]
mod lines;
pub mod path;
pub mod system;
pub mod write;

pub use folder::Folder;
#[cfg(feature = "cli")]
pub use lines::LineReader;
