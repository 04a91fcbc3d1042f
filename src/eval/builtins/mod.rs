//! The built-in functions, applied to arguments that are already evaluated.

mod compare;
mod io;
pub mod numbers;
mod objects;

use std::mem::take;

use super::node::{Eval, Unwind};
use super::{Fault, Machine};
use crate::runtime::{BuiltinValue, Kind, RefVal, Role, Str, Value};
use crate::source::Span;
use crate::syntax::{Builtin, Call, Expr, Keyword};

/// Where a built-in function was called.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub span: Span,
    operands: &'a [Expr],
    /// Where the function was named.
    mention: Span,
}

impl<'a> Site<'a> {
    pub fn direct(call: &'a Call) -> Site<'a> {
        Site { span: call.span, operands: &call.operands, mention: call.operator.span }
    }

    /// A call through a variable. If the prelude makes it, the user's mention of the function stands for it.
    pub fn through(function: &BuiltinValue, call: &'a Call) -> Site<'a> {
        let mention = function.mention;
        if call.span.in_library() {
            Site { span: mention, operands: &[], mention }
        } else {
            Site { mention, ..Site::direct(call) }
        }
    }

    fn operand(&self, index: usize) -> Span {
        self.operands.get(index).map_or(self.span, |operand| operand.span)
    }
}

pub fn kind_tested_by(predicate: Builtin) -> Option<Kind> {
    Some(match predicate {
        Builtin::IsNumber => Kind::Number,
        Builtin::IsBoolean => Kind::Boolean,
        Builtin::IsString => Kind::String,
        Builtin::IsUnit => Kind::Unit,
        Builtin::IsProcedure => Kind::Function,
        Builtin::IsRef => Kind::Reference,
        Builtin::IsArray => Kind::Array,
        Builtin::IsRecord => Kind::Record,
        _ => return None,
    })
}

impl Machine {
    /// The arguments are on the stack from `base` up, and are gone afterwards.
    #[inline(always)]
    pub(super) fn apply(&mut self, builtin: Builtin, base: usize, site: Site) -> Eval<Value> {
        // As in `(foldl + 0 items)`.
        if let [Value::Number(a), Value::Number(b)] = self.stack[base..]
            && let Some(result) = numbers::on_two_numbers(builtin, a.get(), b.get())
        {
            self.pop_to(base);
            return Ok(result);
        }
        self.apply_to_any(builtin, base, site)
    }

    fn apply_to_any(&mut self, builtin: Builtin, base: usize, site: Site) -> Eval<Value> {
        let got = self.stack.len() - base;
        if !builtin.arity().admits(got) {
            let function = builtin.name().to_owned();
            let fault = Fault::ArgumentCount { function, expected: builtin.arity(), got, defined: None };
            return Err(self.raise(fault, site.span));
        }
        // Most calls have few arguments, and need no allocation.
        let mut few: [Value; 3] = Default::default();
        if got > few.len() {
            let mut many = self.stack.split_off(base);
            return self.dispatch(builtin, &mut many, site);
        }
        few[..got].swap_with_slice(&mut self.stack[base..]);
        self.pop_to(base);
        let result = self.dispatch(builtin, &mut few[..got], site);
        few.into_iter().for_each(Value::discard);
        result
    }

    pub(super) fn dispatch(&mut self, builtin: Builtin, arguments: &mut [Value], site: Site) -> Eval<Value> {
        use Builtin::*;
        let name = builtin.name();
        Ok(match builtin {
            Add | Subtract | Multiply | Divide => self.arithmetic(builtin, arguments, site)?,
            Quotient | Remainder => self.division(builtin, arguments, site)?,
            IntAdd | IntSubtract | IntMultiply => self.exact_arithmetic(builtin, arguments, site)?,
            Equal => self.equal(&arguments[0], &arguments[1], site)?.into(),
            Less | Greater | LessOrEqual | GreaterOrEqual => self.ordered(builtin, arguments, site)?.into(),

            Cons => Value::cons(take(&mut arguments[0]), take(&mut arguments[1])),
            List => Value::list(arguments.iter_mut().map(take)),
            Car | Cdr => match take(&mut arguments[0]) {
                Value::Pair(pair) => if builtin == Car { &pair.car } else { &pair.cdr }.clone(),
                other => return Err(self.wrong_kind(name, "a pair", other, site.operand(0))),
            },
            StringLength => {
                let length = self.string(name, &arguments[0], site.operand(0))?.content.chars().count();
                self.spend(length / 16, &site.span)?;
                (length as f64).into()
            }

            IsNull => matches!(arguments[0], Value::Nil).into(),
            IsPair => matches!(arguments[0], Value::Pair(_)).into(),
            IsList => self.list_length(&arguments[0], site)?.is_some().into(),
            IsNumber | IsBoolean | IsString | IsUnit | IsProcedure | IsRef | IsArray | IsRecord => {
                (kind_tested_by(builtin) == Some(arguments[0].kind())).into()
            }

            Ref => Value::Ref(self.allocate(take(&mut arguments[0]), Role::Plain, site.span)?),
            EmptyRef => Value::Ref(self.allocate(Value::Unset, Role::Plain, site.span)?),
            Deref | Assign | Free | IsFreed | HasValue | Pin => self.on_cell(builtin, arguments, site)?,

            Array => self.new_object(None, arguments, site.span)?,
            Record => self.new_record(arguments, site)?,
            ArraySize | ArrayRef | ArraySet | ArrayPush | ArrayCopy => {
                self.on_object(builtin, Role::Array, arguments, site)?
            }
            RecordFields | RecordRef | RecordSet | RecordCopy => {
                self.on_object(builtin, Role::Record, arguments, site)?
            }

            Display | Newline | FreshLine => self.display(builtin, arguments, site).map(|()| Value::Unit)?,
            Error => return Err(self.raise(Fault::Raised(io::message(arguments)), site.span)),
            Read => self.read(&arguments[0], site)?,
            Require => self.require(&arguments[0], site)?,
        })
    }

    fn on_cell(&mut self, builtin: Builtin, arguments: &mut [Value], site: Site) -> Eval<Value> {
        let reference = match take(&mut arguments[0]) {
            Value::Ref(object) if matches!(builtin, Builtin::Free | Builtin::IsFreed) => object,
            other => self.reference(builtin.name(), other, || site.operand(0))?,
        };
        match builtin {
            Builtin::Deref => self.load(&reference, site.span),
            Builtin::Assign => {
                self.store(&reference, arguments[1].clone(), site.span).map(|()| take(&mut arguments[1]))
            }
            Builtin::Free => self.free(&reference, site.span).map(|()| Value::Unit),
            Builtin::IsFreed => {
                Ok((self.heap.cell(&reference).is_none() && self.heap.was_allocated(reference.loc)).into())
            }
            _ => {
                let cell = self.live(&reference, site.span, Fault::UseAfterFree)?;
                if builtin == Builtin::HasValue {
                    return Ok((!matches!(self.heap.get(cell.key), Some(Value::Unset))).into());
                }
                cell.pinned.set(true);
                Ok(Value::Ref(cell))
            }
        }
    }

    fn list_length(&mut self, value: &Value, site: Site) -> Eval<Option<usize>> {
        self.spend(value.pairs().count(), &site.span)?;
        Ok(value.list_length())
    }

    /// The value as a reference to a plain cell.
    #[inline(always)]
    pub(super) fn reference(
        &mut self,
        function: &'static str,
        value: Value,
        span: impl Fn() -> Span,
    ) -> Eval<RefVal> {
        match value {
            Value::Ref(reference) if reference.role == Role::Plain => Ok(reference),
            other => Err(self.wrong_kind(function, "a reference", other, span())),
        }
    }

    fn string<'v>(&mut self, function: &'static str, value: &'v Value, span: Span) -> Eval<&'v Str> {
        match value {
            Value::Str(text) => Ok(text),
            other => Err(self.wrong_kind(function, "a string", other.clone(), span)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wrong_kind(
        &mut self,
        function: &'static str,
        expected: &'static str,
        got: Value,
        span: Span,
    ) -> Unwind {
        self.raise(Fault::WrongKind { function, expected, got }, span)
    }

    #[cold]
    #[inline(never)]
    pub(super) fn not_a_boolean(&mut self, form: Keyword, got: Value, span: &Span) -> Unwind {
        self.raise(Fault::NotABoolean { form, got }, *span)
    }
}
