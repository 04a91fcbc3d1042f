//! What is built on a session. A tool calls the session's methods, and never holds its machine.

pub mod debug;
#[cfg(feature = "cli")]
pub mod external;
pub mod inspect;
#[cfg(feature = "cli")]
pub mod marking;
pub mod practice;
pub mod shell;
pub mod transcript;
