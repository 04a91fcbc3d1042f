//! The manual, the examples, the layout of the source, and what earlier releases printed.

mod architecture;
mod docs;
mod examples;
mod extending;
mod released;
