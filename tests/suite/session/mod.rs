//! Reading text, `check`, and what reports say.

mod advice;
mod check;
mod reading;
mod reports;
mod strict;
