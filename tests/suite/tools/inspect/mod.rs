//! The views of the heap and of an evaluation.

mod heap_views;
mod lectures;
mod pictures;
mod slides;
mod steps;
