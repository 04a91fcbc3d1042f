//! Puts problems and failures into words, and chooses advice by their kinds.
//!
//! Whatever goes wrong is data until it gets here. No code decides anything from these words, so any of them can be
//! changed, apart from an error's first line, which saved sessions hold.

mod advice;
pub mod calls;
mod failure;
mod files;
mod findings;
mod imperative;
mod limits;
mod memory;
mod names;
mod notices;
mod openings;
pub mod origin;
mod programs;
pub mod strict;
mod syntax;
mod translated;

pub use advice::{ForeignLines, stray_lines};
pub use files::FileProblem;
pub use findings::{finding, too_many_findings};
pub use imperative::front_end_problems;
pub use limits::{HAS_COMMAND_LINE, no_room_to_read};
pub use notices::{alias_line, test_of_reference};
pub use openings::OwnError;
pub use origin::explain;
pub use programs::{noting_colour_codes, program};
