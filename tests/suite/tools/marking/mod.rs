//! `reflang grade`

mod adjusting;
mod certainty;
mod classes;
mod fairness;
mod gradebooks;
mod handback;
mod invariance;
mod questions;
mod reports;
mod verifying;
