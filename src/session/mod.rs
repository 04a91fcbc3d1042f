//! What lasts from one input to the next, and the library's front door.

mod api;
mod capture;
mod explain;
mod interpreter;
mod parsing;

pub use api::{Error, Session, Value};
pub use capture::{Capture, Printed};
pub use explain::{cell_name, is_machinery};
pub use interpreter::{Interpreter, Outcome};
