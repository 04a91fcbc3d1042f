//! The kinds of value that calls, tests and built-in functions take and give.

use crate::lang::machine::{Options, Wanted};
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin::{self, *};
use crate::lang::syntax::Keyword;

/// What takes the value.
#[derive(Clone, Copy, PartialEq)]
pub enum User {
    /// A call, as its operator.
    Call,
    Test(Keyword),
    Builtin(Builtin),
}

/// A value of any other kind than `kinds` is sure to be refused.
#[derive(Clone, Copy)]
pub struct Need {
    pub user: User,
    pub wanted: Wanted,
    pub kinds: &'static [Kind],
}

impl Need {
    pub const OPERATOR: Need = Need::new(User::Call, &[Kind::Function]);

    /// The first of the `kinds` is the one that a message names.
    const fn new(user: User, kinds: &'static [Kind]) -> Need {
        Need { user, wanted: Wanted::Kind(kinds[0]), kinds }
    }

    pub fn of_test(form: Keyword) -> Need {
        Need::new(User::Test(form), &[Kind::Boolean])
    }

    pub fn of_operand(builtin: Builtin, index: usize, options: &Options) -> Option<Need> {
        let need = |kinds| Need::new(User::Builtin(builtin), kinds);
        Some(match (builtin, index) {
            (Add | Subtract, _) if options.ref_arithmetic => need(&[Kind::Number, Kind::Reference]),
            (Add | Subtract | Multiply | Divide | Quotient | Remainder | RealPower, _) => {
                need(&[Kind::Number])
            }
            (IntAdd | IntSubtract | IntMultiply, _) | (ArrayRef | ArraySet, 1) => need(&[Kind::Number]),
            (Less | Greater | LessOrEqual | GreaterOrEqual, _) => {
                Need { wanted: Wanted::Ordered, ..need(&[Kind::Number, Kind::String, Kind::List]) }
            }
            (Car | Cdr, _) => Need { wanted: Wanted::Pair, ..need(&[Kind::List]) },
            (StringLength, _) | (RecordRef | RecordSet, 1) => need(&[Kind::String]),
            (Deref | Assign | HasValue | Pin, 0) => need(&[Kind::Reference]),
            (Free | IsFreed, 0) => need(&[Kind::Reference, Kind::Array, Kind::Record]),
            (ArraySize | ArrayRef | ArraySet | ArrayPush | ArrayRemh | ArrayCopy, 0) => need(&[Kind::Array]),
            (RecordFields | RecordRef | RecordSet | RecordCopy, 0) => need(&[Kind::Record]),
            _ => return None,
        })
    }

    pub fn excludes(self, other: Need) -> bool {
        !self.kinds.iter().any(|kind| other.kinds.contains(kind))
    }

    /// Of two needs that exclude each other, the one with the higher rank is more often the mistake: stray brackets
    /// are commoner than a wrong test, and a `deref` is more often left out than put in.
    pub fn rank(self) -> u8 {
        match self.user {
            User::Call => 3,
            User::Test(_) => 2,
            User::Builtin(_) => u8::from(self.wanted != Wanted::Kind(Kind::Reference)),
        }
    }
}

pub fn result_kind(builtin: Builtin, options: &Options) -> Option<Kind> {
    Some(match builtin {
        Add | Subtract if options.ref_arithmetic => return None,
        Add | Subtract | Multiply | Divide | Quotient | Remainder | ArraySize => Kind::Number,
        Less | Greater | LessOrEqual | GreaterOrEqual => Kind::Boolean,
        _ if tests_its_operand(builtin) => Kind::Boolean,
        Cons | List => Kind::List,
        Ref | EmptyRef => Kind::Reference,
        Array => Kind::Array,
        Record => Kind::Record,
        Display | Newline | Free => Kind::Unit,
        _ => return None,
    })
}

/// Whether its answer can tell a program what it may do with the operand.
pub fn tests_its_operand(builtin: Builtin) -> bool {
    matches!(builtin, Equal | IsNull | IsPair | IsList | IsNumber | IsBoolean | IsString | IsUnit)
        || matches!(builtin, IsProcedure | IsRef | IsArray | IsRecord | IsFreed)
}

/// Whether the cell of its first operand must still exist.
pub fn needs_live_cell(builtin: Builtin) -> bool {
    matches!(builtin, Deref | Assign | Free | HasValue | Pin)
        || matches!(builtin, ArraySize | ArrayRef | ArraySet | ArrayPush | ArrayRemh | ArrayCopy)
        || matches!(builtin, RecordFields | RecordRef | RecordSet | RecordCopy)
}

/// Whether this is a form of another Lisp, whose parts need not be expressions.
pub fn is_foreign_form(name: &str) -> bool {
    let forms = "λ fn fun function def defn var struct define-struct define-record-type class switch case match \
                 do for loop quote import setq setf defvar defparameter defconstant defun";
    forms.split(' ').any(|form| form == name) || Keyword::named(&name.to_lowercase()).is_some()
}
