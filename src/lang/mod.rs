//! RefLang itself: all that is needed to run a program from clean text. Nothing here imports from outside this
//! folder, and nothing here is worded for a person.
//!
//! A program passes through `reader`, `syntax` and then `eval`, which computes the values of `runtime` on a
//! `machine`. Start reading at `eval`.

pub mod eval;
pub mod machine;
mod problem;
pub mod reader;
pub mod runtime;
mod span;
pub mod syntax;

pub use problem::Problem;
pub use span::{SourceId, Span};
