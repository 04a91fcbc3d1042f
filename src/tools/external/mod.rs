//! Tests an interpreter that someone else wrote, by typing at its prompt.
//!
//! `dialogue` talks to it, and `values` reads its answers. `replay` takes it through a transcript, and `compare`
//! finds where it departs from the rules.

pub mod compare;
mod dialogue;
mod inputs;
pub mod replay;
mod values;

pub use dialogue::{External, Setup, USUAL_PROMPT};
