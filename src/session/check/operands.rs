//! The kinds of value that the built-in functions take and give.

use crate::lang::machine::Options;
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin::{self, *};

/// What the operand at `index` should have been, if one of this kind is sure to be refused.
pub fn expected(builtin: Builtin, index: usize, got: Kind, options: &Options) -> Option<&'static str> {
    let (noun, kinds): (&str, &[Kind]) = match (builtin, index) {
        (Add | Subtract, _) if options.ref_arithmetic => ("a number", &[Kind::Number, Kind::Reference]),
        (Add | Subtract | Multiply | Divide | Quotient | Remainder | RealPower, _) => {
            ("a number", &[Kind::Number])
        }
        (IntAdd | IntSubtract | IntMultiply, _) | (ArrayRef | ArraySet, 1) => ("a number", &[Kind::Number]),
        (Less | Greater | LessOrEqual | GreaterOrEqual, _) => {
            ("a number, a string or a list", &[Kind::Number, Kind::String, Kind::List])
        }
        (Car | Cdr, _) => ("a pair", &[Kind::List]),
        (StringLength, _) => ("a string", &[Kind::String]),
        (Deref | Assign | Free | IsFreed | HasValue | Pin, 0) => ("a reference", &[Kind::Reference]),
        (ArraySize | ArrayRef | ArraySet | ArrayPush | ArrayRemh | ArrayCopy, 0) => {
            ("an array", &[Kind::Array])
        }
        (RecordFields | RecordRef | RecordSet | RecordCopy, 0) => ("a record", &[Kind::Record]),
        _ => return None,
    };
    if kinds.contains(&got) { None } else { Some(noun) }
}

pub fn result(builtin: Builtin, options: &Options) -> Option<Kind> {
    Some(match builtin {
        Add | Subtract if options.ref_arithmetic => return None,
        Add | Subtract | Multiply | Divide | Quotient | Remainder => Kind::Number,
        Equal | Less | Greater | LessOrEqual | GreaterOrEqual | IsNull | IsPair => Kind::Boolean,
        Cons | List => Kind::List,
        Ref | EmptyRef => Kind::Reference,
        Display | Newline | Free => Kind::Unit,
        _ => return None,
    })
}

/// Whether it needs its first operand's cell to be there still.
pub fn needs_live_cell(builtin: Builtin) -> bool {
    matches!(
        builtin,
        Deref
            | Assign
            | Free
            | HasValue
            | Pin
            | ArraySize
            | ArrayRef
            | ArraySet
            | ArrayPush
            | RecordRef
            | RecordSet
    )
}
