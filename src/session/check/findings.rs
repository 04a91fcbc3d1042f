//! Every kind of mistake that `check` finds in a well-formed program.

use super::needs::Need;
use crate::lang::machine::Reason;
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin;
use crate::lang::{Problem, Span};

pub type Finding = Problem<Mistake>;

pub enum Mistake {
    /// Running would fail for this reason, which holds no value.
    Failure(Reason),
    /// The finding's span is the expression that gives the wrong kind of value.
    WrongKind { need: Need, got: Kind },
    /// `(car (list))`
    EmptyList(Builtin),
    /// No value meets both needs. The finding's span is the use that is more likely to be the wrong one.
    TwoKinds { need: Need, other_need: Need, other_use: Span },
    /// The finding's span is the call of `function` on the freed cell.
    Freed { function: Builtin, operand: Span, freed: Span },
    /// `(= r 1)` or `(null? r)`, where `r` is a reference. It runs, and is never true.
    TestOfReference(Builtin),
    /// `(n - 1)`, where the program has no function that `n` could be.
    Infix,
}
