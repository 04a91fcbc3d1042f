//! RefLang itself. A student needs nothing outside this folder, and nothing in it imports from outside.
//!
//! A program passes through the modules in this order: `source`, `reader`, `syntax`, and then `eval`, which
//! computes the values of `runtime` on a `machine`. Start reading at `eval`.

pub mod eval;
pub mod machine;
pub mod reader;
pub mod runtime;
pub mod source;
pub mod syntax;
