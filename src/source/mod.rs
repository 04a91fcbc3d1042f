//! Text: decoding it, reading and writing files, pointing into it, and reporting on it.

pub mod decode;
mod diagnostic;
pub mod file;
mod folder;
mod language;
mod lines;
pub mod path;
mod render;
mod sources;
pub mod wording;
pub mod write;

pub use diagnostic::{Diagnostic, ErrorKind, Label};
pub use folder::Folder;
pub use language::{Language, is_program};
pub use lines::LineReader;
pub use sources::{Author, Purpose, Source, SourceId, Sources, Span};

/// The longest source text, in bytes.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;
