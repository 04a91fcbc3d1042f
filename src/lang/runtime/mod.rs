//! What exists while a program runs: values, the heap and the global environment.

mod children;
mod collect;
mod globals;
mod heap;
mod interrupt;
mod locations;
mod lookup;
mod losses;
mod marks;
pub mod meter;
mod pending;
pub mod print;
mod reach;
mod reference;
mod value;
mod values;

pub use children::Captures;
pub use collect::Garbage;
pub use globals::Globals;
pub use heap::{Cell, Heap};
pub use interrupt::Interrupt;
pub use lookup::{GlobalScope, Lookup, Visible};
pub use losses::{Loss, Losses};
pub use marks::CellSet;
pub use pending::Pending;
pub use reach::Reach;
pub use reference::{CellKey, Fate, RefVal, Release, Role, Usage};
pub use value::{BuiltinValue, Closure, Fields, Kind, Members, Pair, Str, Value};
pub use values::Values;
