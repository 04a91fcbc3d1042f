//! The nodes. Many are generic over their operands: the compiler picks `Local` or `Literal` where it can, and the
//! same source becomes code that reads that operand directly.

mod bindings;
mod calls;
mod cells;
mod control;
mod names;
mod objects;
mod operators;

pub use bindings::{Lambda, Let, LetLocal, Letrec};
pub use calls::{Call, CallBuiltin, TailCall};
pub use cells::{Assign, Deref, Free, Ref};
pub use control::{Block, Condition, If, Leave, Round, Sequence, Test, While};
pub use names::{Captured, Constant, Global, Literal, Sibling};
pub use objects::{Field, GetMember, Index, NewRecord, SetMember, Size};
pub use operators::{Binary, Compare, Cons, Fallback, IsNull, IsPair, Select};
