//! The limits and the laws of the language.

mod costs;
mod limits;
mod memory;
mod properties;
