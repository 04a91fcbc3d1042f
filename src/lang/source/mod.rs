//! Text: decoding it, pointing into it, and reporting on it.

pub mod decode;
mod diagnostic;
mod render;
mod sources;
pub mod wording;

pub use diagnostic::{Diagnostic, ErrorKind, Label};
pub use sources::{GlobalScope, Purpose, Recovery, Source, SourceId, Sources, Span};

/// The longest source text, in bytes.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;
