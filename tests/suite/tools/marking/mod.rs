//! `reflang grade`

mod classes;
mod fairness;
mod questions;
mod reports;
