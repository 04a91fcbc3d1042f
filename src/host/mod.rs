//! The computer that a session runs on: its files, its memory and its processes.

pub mod examples;
pub mod file;
mod folder;
#[cfg(feature = "cli")]
mod lines;
pub mod path;
#[cfg(feature = "cli")]
pub mod process;
pub mod system;
pub mod write;

pub use folder::Folder;
#[cfg(feature = "cli")]
pub use lines::LineReader;
