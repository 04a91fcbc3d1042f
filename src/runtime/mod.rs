//! What exists while a program runs: values, the heap and the global environment.

mod collect;
mod compound;
mod globals;
mod heap;
mod interrupt;
mod losses;
mod marks;
mod members;
pub mod meter;
mod pending;
pub mod print;
mod reach;
mod reference;
mod string;
mod value;
mod values;

pub use collect::Garbage;
pub use compound::{BuiltinValue, Closure, Pair};
pub use globals::Globals;
pub use heap::{Cell, Heap};
pub use interrupt::Interrupt;
pub use losses::{Loss, Losses};
pub use marks::CellSet;
pub use members::{Fields, Members};
pub use pending::Pending;
pub use reach::Reach;
pub use reference::{CellKey, Fate, RefVal, Release, Role, Tie};
pub use string::Str;
pub use value::{Kind, Value};
pub use values::Values;
