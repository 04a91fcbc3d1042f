//! The arguments, the exit statuses and the terminal.

mod commands;
#[cfg(unix)]
mod prompt;
