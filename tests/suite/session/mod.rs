//! Reading text, `check`, and what reports say.

mod advice;
mod causes;
mod check;
mod check_against_running;
mod homework_mistakes;
mod past;
mod reading;
mod reports;
mod strict;
