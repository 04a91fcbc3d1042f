//! The side conditions that do not concern the heap, and the errors for those that fail.
//!
//! None is inlined: an error is large, and room for one in each rule's frame would leave none for deep recursion.

use super::{Failure, Fallible, Reason, Wanted};
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::{Kind, RefVal, Role, Value};
use crate::lang::syntax::{Arity, Builtin, Call, Keyword, Lambda};

#[inline(never)]
pub fn boolean(form: Keyword, value: Value, span: Span) -> Fallible<bool> {
    value.as_boolean().ok_or_else(|| Reason::NotABoolean { form, got: value }.at(span))
}

/// A reference to a plain cell. `free` and `freed?` also take an array or a record.
#[inline(never)]
pub fn reference(function: Builtin, value: Value, span: Span) -> Fallible<RefVal> {
    let takes_objects = matches!(function, Builtin::Free | Builtin::IsFreed);
    match value {
        Value::Ref(reference) if reference.role == Role::Plain || takes_objects => Ok(reference),
        other => Err(wrong_kind(function, Wanted::Kind(Kind::Reference), other, span)),
    }
}

/// One operand in `call` for each of the function's parameters.
#[inline(never)]
pub fn argument_count(lambda: &Lambda, call: &Call) -> Fallible<()> {
    let wanted = lambda.parameters.len();
    let got = call.operands.len();
    if wanted == got {
        return Ok(());
    }
    let function = lambda.name().to_owned();
    let defined = Some(lambda.span).filter(|span| !span.in_library());
    Err(Reason::ArgumentCount { function, expected: Arity::Exactly(wanted), got, defined }.at(call.span))
}

#[inline(never)]
pub fn function(got: Value, call: &Call) -> Box<Failure> {
    Reason::NotAFunction(got).at(call.operator.span)
}

#[inline(never)]
pub fn shape_of(form: Keyword, span: Span) -> Box<Failure> {
    Reason::Malformed(form).at(span)
}

#[inline(never)]
pub fn block_named(label: &Name, span: Span) -> Box<Failure> {
    Reason::UnknownLabel(label.clone()).at(span)
}

pub(super) fn wrong_kind(function: Builtin, expected: Wanted, got: Value, span: Span) -> Box<Failure> {
    Reason::WrongKind { function, expected, got }.at(span)
}
