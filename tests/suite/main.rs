//! Tests that use the `reflang` command as its users do.

mod accelerator;
mod advice;
mod architecture;
mod check;
mod classes;
mod command_line;
mod docs;
mod edit_loop;
mod enumeration;
mod examples;
mod extending;
mod fairness;
mod files;
mod grading;
mod heap_views;
mod imp_model;
mod imperative;
mod inputs;
mod lectures;
mod limits;
mod marking;
mod memory;
mod own_words;
mod pictures;
#[cfg(unix)]
mod practice;
#[cfg(unix)]
mod prompt;
mod properties;
mod random;
mod released;
mod shell;
mod slides;
mod steps;
mod strict;
mod support;
mod transcripts;
