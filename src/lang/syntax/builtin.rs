//! The built-in functions: their names, and how many arguments they take.

use Arity::{AtLeast, Exactly};

use super::named::named;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    Exactly(usize),
    AtLeast(usize),
}

impl Arity {
    pub fn admits(self, count: usize) -> bool {
        match self {
            Arity::Exactly(wanted) => count == wanted,
            Arity::AtLeast(least) => count >= least,
        }
    }
}

named! {
    /// A function that is part of the interpreter.
    Builtin, arity: Arity {
        Add "+" AtLeast(2),
        Subtract "-" AtLeast(1),
        Multiply "*" AtLeast(2),
        Divide "/" AtLeast(2),
        Quotient "quotient" Exactly(2),
        Remainder "remainder" Exactly(2),
        IntAdd "int-add" Exactly(2),
        IntSubtract "int-sub" Exactly(2),
        IntMultiply "int-mul" Exactly(2),
        RealPower "real-power" Exactly(2),
        Equal "=" Exactly(2),
        Less "<" Exactly(2),
        Greater ">" Exactly(2),
        LessOrEqual "<=" Exactly(2),
        GreaterOrEqual ">=" Exactly(2),

        Cons "cons" Exactly(2),
        Car "car" Exactly(1),
        Cdr "cdr" Exactly(1),
        List "list" AtLeast(0),
        IndexedTail "indexed-tail" Exactly(2),
        IndexedLength "indexed-length" Exactly(1),
        StringLength "string-length" Exactly(1),

        TextJoin "text-join" AtLeast(1),
        TextSlice "text-slice" Exactly(3),
        TextPosition "text-position" Exactly(2),
        TextNumber "text-number" Exactly(1),
        RealText "real-text" Exactly(1),
        IsNull "null?" Exactly(1),
        IsNumber "number?" Exactly(1),
        IsBoolean "boolean?" Exactly(1),
        IsString "string?" Exactly(1),
        IsList "list?" Exactly(1),
        IsPair "pair?" Exactly(1),
        IsUnit "unit?" Exactly(1),
        IsProcedure "procedure?" Exactly(1),
        IsRef "ref?" Exactly(1),
        IsArray "array?" Exactly(1),
        IsRecord "record?" Exactly(1),

        Ref "ref" Exactly(1),
        Deref "deref" Exactly(1),
        Assign "set!" Exactly(2),
        Free "free" Exactly(1),
        IsFreed "freed?" Exactly(1),
        EmptyRef "empty-ref" Exactly(0),
        HasValue "has-value?" Exactly(1),
        Pin "pin" Exactly(1),

        Array "array" AtLeast(0),
        ArraySize "array-size" Exactly(1),
        ArrayRef "array-ref" Exactly(2),
        ArraySet "array-set!" Exactly(3),
        ArrayPush "array-push!" Exactly(2),
        ArrayRemh "array-remh!" Exactly(1),
        ArrayCopy "array-copy" Exactly(1),
        Record "record" AtLeast(0),
        RecordFields "record-fields" Exactly(1),
        RecordRef "record-ref" Exactly(2),
        RecordSet "record-set!" Exactly(3),
        RecordCopy "record-copy" Exactly(1),

        Display "display" Exactly(1),
        Newline "newline" Exactly(0),
        FreshLine "fresh-line" Exactly(0),
        Error "error" AtLeast(1),
        Read "read" Exactly(1),
        Require "require" Exactly(1),
    }
}

impl Builtin {
    pub fn rule_name(self) -> &'static str {
        match self {
            Builtin::Add | Builtin::IntAdd => "AddExp",
            Builtin::Subtract | Builtin::IntSubtract => "SubExp",
            Builtin::Multiply | Builtin::IntMultiply => "MultExp",
            Builtin::Divide => "DivExp",
            Builtin::Equal => "EqualExp",
            Builtin::Less => "LessExp",
            Builtin::Greater => "GreaterExp",
            Builtin::LessOrEqual => "LessEqualExp",
            Builtin::GreaterOrEqual => "GreaterEqualExp",
            Builtin::Cons => "ConsExp",
            Builtin::Car => "CarExp",
            Builtin::Cdr => "CdrExp",
            Builtin::List => "ListExp",
            Builtin::IsNull => "NullExp",
            Builtin::Ref | Builtin::EmptyRef => "RefExp",
            Builtin::Deref => "DerefExp",
            Builtin::Assign => "AssignExp",
            Builtin::Free => "FreeExp",
            _ => "BuiltinExp",
        }
    }
}
