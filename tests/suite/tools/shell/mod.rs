//! The prompt's commands, through a pipe.

mod commands;
mod saving;
