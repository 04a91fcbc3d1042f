//! How a command refuses to start.

use crate::text::{Diagnostic, ErrorKind};

/// The error says that the call was wrong, or that a file which it names cannot be read. This is exit status 2.
pub type Refusable<T> = Result<T, Diagnostic>;

pub fn wrong_call(message: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, message).help("`reflang --help` has examples")
}
