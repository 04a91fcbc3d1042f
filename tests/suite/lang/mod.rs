//! The limits and the laws of the language.

mod limits;
mod memory;
mod properties;
