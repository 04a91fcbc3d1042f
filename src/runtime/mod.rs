//! What exists while a program runs: values, the heap and the global environment.

mod collect;
mod compound;
mod globals;
mod heap;
mod losses;
pub mod meter;
pub mod print;
mod reach;
mod reference;
mod value;

pub use compound::{BuiltinValue, Closure, Function, Members, Outer, Pair, Place, Str};
pub use globals::Globals;
pub use heap::{Cell, Heap};
pub use losses::{Loss, Losses, Release};
pub use reach::Reach;
pub use reference::{CellKey, Fate, RefVal, Role};
pub use value::{Kind, Value};
