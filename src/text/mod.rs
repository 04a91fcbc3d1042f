//! Text as people save, paste and read it: decoding, typography, sources, and the drawing of a report.

mod balance;
pub mod decode;
mod diagnostic;
mod lexer;
mod pasted;
mod render;
mod sources;
pub mod typography;
pub mod values;
pub mod wording;

pub use balance::Balance;
pub use diagnostic::{Diagnostic, ErrorKind, Footer, FooterKind, Label};
pub use lexer::Lexer;
pub use pasted::{after_prompt, is_prompt, looks_like_answer};
pub use sources::{Purpose, Recovery, Source, Sources};

/// The longest source text, in bytes.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;
