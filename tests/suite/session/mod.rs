//! Reading text, `check`, and what reports say.

mod advice;
mod check;
mod check_against_running;
mod reading;
mod reports;
mod strict;
