//! The names that RefLang itself provides: keywords and built-in functions.

use std::fmt;

use crate::source::wording::counted;
use Arity::{AtLeast, Exactly};

/// Declares an enum whose variants each have a name and one more property.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $property:ident: $kind:ty { $($variant:ident $name:literal $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $type { $($variant,)* }

        impl $type {
            pub const NAMES: &[&str] = &[$($name,)*];

            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$variant),)* _ => None }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn $property(self) -> $kind {
                match self { $(Self::$variant => $value,)* }
            }
        }
    };
}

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

impl fmt::Display for Arity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Arity::Exactly(count) => f.write_str(&counted(count, "argument")),
            Arity::AtLeast(count) => write!(f, "at least {}", counted(count, "argument")),
        }
    }
}

named! {
    /// A form that decides for itself what to evaluate, and so is not a value.
    Keyword, rule_name_and_shape: (&'static str, &'static str) {
        Define "define" ("DefineDecl", "(define x 1)"),
        Lambda "lambda" ("LambdaExp", "(lambda (x y) …)"),
        Let "let" ("LetExp", "(let ((x 1)) …)"),
        LetStar "let*" ("LetExp", "(let* ((x 1) (y x)) …)"),
        LetLocal "let-local" ("LetLocalExp", "(let-local ((x (ref 1))) …)"),
        Letrec "letrec" ("LetrecExp", "(letrec ((f (lambda (n) …))) …)"),
        Cond "cond" ("CondExp", "(cond (test …) (else …))"),
        If "if" ("IfExp", "(if test then else)"),
        And "and" ("AndExp", "(and test …)"),
        Or "or" ("OrExp", "(or test …)"),
        Begin "begin" ("BeginExp", "(begin …)"),
        While "while" ("WhileExp", "(while test …)"),
        Block "block" ("BlockExp", "(block label …)"),
        Leave "leave" ("LeaveExp", "(leave label value)"),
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

impl Keyword {
    pub fn rule_name(self) -> &'static str {
        self.rule_name_and_shape().0
    }

    pub fn shape(self) -> &'static str {
        self.rule_name_and_shape().1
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
