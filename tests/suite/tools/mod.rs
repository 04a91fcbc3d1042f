//! What is built on a session.

mod debug;
mod external;
mod inspect;
mod marking;
#[cfg(unix)]
mod practice;
mod shell;
mod transcript;
