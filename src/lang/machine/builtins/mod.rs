//! The built-in functions, applied to arguments that are already evaluated.

mod compare;
pub mod numbers;
pub mod objects;
pub mod printing;
mod text;

use std::mem::take;

use super::list_index::Walk;
use super::{Failure, Fallible, Machine, Reason, Wanted, expect};
use crate::lang::Span;
use crate::lang::runtime::{BuiltinValue, Kind, RefVal, Role, Str, Usage, Value};
use crate::lang::syntax::{Builtin, Call, Expr};

/// A built-in function, and where it is called.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub builtin: Builtin,
    pub span: Span,
    operands: &'a [Expr],
    /// Where the function was named.
    pub mention: Span,
}

impl<'a> Site<'a> {
    pub fn direct(builtin: Builtin, call: &'a Call) -> Site<'a> {
        Site { builtin, span: call.span, operands: &call.operands, mention: call.operator.span }
    }

    /// A call through a variable. If the call is in the prelude, errors point at where the user named the function.
    pub fn through(&BuiltinValue { builtin, mention }: &BuiltinValue, call: &'a Call) -> Site<'a> {
        if call.span.in_library() {
            Site { builtin, span: mention, operands: &[], mention }
        } else {
            Site { mention, ..Site::direct(builtin, call) }
        }
    }

    fn operand(&self, index: usize) -> Span {
        self.operands.get(index).map_or(self.span, |operand| operand.span)
    }

    fn wrong_kind(&self, index: usize, expected: Wanted, got: &Value) -> Box<Failure> {
        expect::wrong_kind(self.builtin, expected, got.clone(), self.operand(index))
    }

    pub fn string<'v>(&self, index: usize, value: &'v Value) -> Fallible<&'v Str> {
        if let Value::Str(text) = value {
            Ok(text)
        } else {
            Err(self.wrong_kind(index, Wanted::Kind(Kind::String), value))
        }
    }

    /// The first argument, as a reference.
    fn reference(&self, arguments: &mut [Value]) -> Fallible<RefVal> {
        expect::reference(self.builtin, take(&mut arguments[0]), self.operand(0))
    }

    pub fn check_count(&self, got: usize) -> Fallible<()> {
        let expected = self.builtin.arity();
        if expected.admits(got) {
            return Ok(());
        }
        let function = self.builtin.name().to_owned();
        Err(Reason::ArgumentCount { function, expected, got, defined: None }.at(self.span))
    }
}

/// Any built-in function but `require`, which needs an evaluator.
pub fn apply(machine: &mut Machine, site: &Site, arguments: &mut [Value]) -> Fallible<Value> {
    use Builtin::*;
    site.check_count(arguments.len())?;
    let span = site.span;
    let is = |kind: Kind| Value::from(arguments[0].kind() == kind);
    Ok(match site.builtin {
        Add | Subtract | Multiply | Divide => numbers::arithmetic(machine, site, arguments)?,
        Quotient | Remainder => numbers::division(site, arguments)?.into(),
        IntAdd | IntSubtract | IntMultiply => numbers::exact_arithmetic(site, arguments)?.into(),
        RealPower => numbers::power(site, arguments)?.into(),
        Equal => compare::equal(machine, site, &arguments[0], &arguments[1])?.into(),
        Less | Greater | LessOrEqual | GreaterOrEqual => compare::ordered(machine, site, arguments)?.into(),

        Cons => Value::cons(take(&mut arguments[0]), take(&mut arguments[1])),
        List => Value::list(arguments.iter_mut().map(take)),
        Car | Cdr => match &arguments[0] {
            Value::Pair(pair) => if site.builtin == Car { &pair.car } else { &pair.cdr }.clone(),
            other => return Err(site.wrong_kind(0, Wanted::Pair, other)),
        },
        IndexedTail => {
            let count = numbers::whole_number(site, 1, &arguments[1])?;
            let count =
                usize::try_from(count).map_err(|_| site.wrong_kind(1, Wanted::NotNegative, &arguments[1]))?;
            walk_list(machine, site, &arguments[0], count)?.tail
        }
        IndexedLength => (walk_list(machine, site, &arguments[0], usize::MAX)?.passed as f64).into(),
        StringLength => (site.string(0, &arguments[0])?.length() as f64).into(),

        TextJoin => text::join(machine, site, arguments)?,
        TextSlice => text::slice(machine, site, arguments)?,
        TextPosition => text::position(machine, site, arguments)?,
        TextNumber => text::to_number(machine, site, &arguments[0])?,
        RealText => text::of_real(site, &arguments[0])?,
        IsNull => compare::is_null(machine, site, &arguments[0])?.into(),
        IsPair => matches!(arguments[0], Value::Pair(_)).into(),
        IsList => compare::list_length(machine, site, &arguments[0])?.is_some().into(),
        IsNumber => is(Kind::Number),
        IsBoolean => is(Kind::Boolean),
        IsString => is(Kind::String),
        IsUnit => is(Kind::Unit),
        IsProcedure => is(Kind::Function),
        IsRef => is(Kind::Reference),
        IsArray => is(Kind::Array),
        IsRecord => is(Kind::Record),

        // The four forms are also values, as in `(map free cells)`.
        Ref => Value::Ref(machine.allocate(take(&mut arguments[0]), span)?),
        Deref => machine.load(&site.reference(arguments)?, span)?,
        Assign => machine
            .store(&site.reference(arguments)?, &arguments[1], span)
            .map(|()| take(&mut arguments[1]))?,
        Free => machine.free(&site.reference(arguments)?, span).map(|()| Value::Unit)?,

        EmptyRef => Value::Ref(machine.allocate(Value::Unset, span)?),
        IsFreed => {
            let reference = site.reference(arguments)?;
            (machine.heap.cell(&reference).is_none() && machine.heap.was_allocated(reference.loc)).into()
        }
        HasValue => {
            let cell = machine.live(&site.reference(arguments)?, span, Reason::UseAfterFree)?;
            (!matches!(machine.heap.get(cell.key), Some(Value::Unset))).into()
        }
        Pin => {
            let cell = machine.live(&site.reference(arguments)?, span, Reason::UseAfterFree)?;
            cell.usage.set(Usage::Pinned);
            machine.writes += 1;
            Value::Ref(cell)
        }

        Array => objects::new_object(machine, None, arguments, span)?,
        Record => objects::new_record(machine, site, arguments)?,
        ArraySize | ArrayRef | ArraySet | ArrayPush | ArrayRemh | ArrayCopy => {
            objects::on_object(machine, site, Role::Array, arguments)?
        }
        RecordFields | RecordRef | RecordSet | RecordCopy => {
            objects::on_object(machine, site, Role::Record, arguments)?
        }

        Display | Newline | FreshLine => printing::display(machine, site, arguments).map(|()| Value::Unit)?,
        Error => return Err(Reason::Raised(arguments.to_vec()).at(span)),
        Read => machine.host().read(machine, site, site.string(0, &arguments[0])?)?.into(),
        Require => unreachable!("`eval` runs a required file"),
    })
}

fn walk_list(machine: &mut Machine, site: &Site, list: &Value, count: usize) -> Fallible<Walk> {
    let walk = machine.list_indexes.walk(list, count);
    machine.spend(walk.work, &site.span)?;
    if walk.tail.kind() == Kind::List { Ok(walk) } else { Err(site.wrong_kind(0, Wanted::List, list)) }
}
