//! The rules of the language, each as one short function under the rule itself.
//!
//! `value e env h = v, h'` reads: in environment `env` and heap `h`, `e` gives the value `v` and the heap `h'`.
//! Some rules are generic over their operands. The compiler then picks `Local` or `Literal` where it can, and the
//! same source becomes code that reads that operand directly. `operands`, `callees` and `fallback` hold no rules:
//! they are that machinery, and can be skipped on a first reading.

mod arithmetic;
mod bindings;
mod callees;
mod comparisons;
mod control;
mod fallback;
mod functions;
mod lists;
mod members;
mod operands;
mod references;
mod tail_calls;
mod variables;

pub use arithmetic::{Binary, Fold, Negate};
pub use bindings::{Let, LetLocal, Letrec};
pub use callees::Callee;
pub use comparisons::{Compare, Equality, Order, Relation};
pub use control::{Block, Cond, Condition, Fail, If, Leave, Logic, Sequence, Test, Truth, While};
pub use fallback::Fallback;
pub use functions::{Call, CallBuiltin, Inlined, Lambda};
pub use lists::{Cons, Is, Select};
pub use members::{ArraySize, MemberRef, MemberSet, NewRecord};
pub use references::{Assign, Deref, Free, Ref};
pub use tail_calls::{Changes, TailCall};
pub use variables::{Captured, Constant, Current, Global, Literal, Local, Sibling};
