//! What exists while a program runs: values, the heap and the global environment.

mod collect;
mod compound;
mod globals;
mod heap;
mod losses;
mod members;
pub mod meter;
pub mod print;
mod reach;
mod reference;
mod string;
mod value;
mod values;

pub use compound::{BuiltinValue, Closure, Pair};
pub use globals::Globals;
pub use heap::{Cell, Heap};
pub use losses::{Loss, Losses, Release};
pub use members::{Fields, Members};
pub use reach::Reach;
pub use reference::{CellKey, Fate, RefVal, Role};
pub use string::{Str, StrId};
pub use value::{Kind, Value};
pub use values::Values;
