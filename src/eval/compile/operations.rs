//! Picks the rule for a call of a built-in function. The common ones have rules of their own.

use std::rc::Rc;

use super::Compiler;
use super::shapes::{Shape, specialise};
use crate::eval::builtins::numbers::{exactly, quotient, remainder};
use crate::eval::node::Node;
use crate::eval::rules::{
    ArraySize, Assign, Binary, CallBuiltin, Cons, Constant, Deref, Fallback, Fold, Free, MemberRef,
    MemberSet, Negate, NewRecord, Ref, Select,
};
use crate::runtime::{Fields, Value};
use crate::syntax::{Builtin, Call, Expr};

impl Compiler<'_> {
    pub(super) fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let fallback = Fallback { builtin, syntax: call.clone() };
        let only_numbers = !self.machine.options.ref_arithmetic;
        // An observer hears of a read only from the built-in function.
        let unwatched = self.machine.observer.is_none();
        match (builtin, call.operands.as_slice()) {
            (Builtin::Subtract, [operand]) => Node::new(Negate { operand: self.inner(operand), fallback }),
            (Builtin::Add, [_, _]) => self.binary(builtin, call, |a, b| Some(a + b)),
            (Builtin::Subtract, [_, _]) => self.binary(builtin, call, |a, b| Some(a - b)),
            (Builtin::Multiply, [_, _]) => self.binary(builtin, call, |a, b| Some(a * b)),
            (Builtin::Divide, [_, _]) => self.binary(builtin, call, |a, b| Some(a / b)),
            (Builtin::Quotient, [_, _]) => self.binary(builtin, call, quotient),
            (Builtin::Remainder, [_, _]) => self.binary(builtin, call, remainder),
            (Builtin::IntAdd, [_, _]) => self.binary(builtin, call, |a, b| exactly(i64::checked_add, a, b)),
            (Builtin::IntSubtract, [_, _]) => {
                self.binary(builtin, call, |a, b| exactly(i64::checked_sub, a, b))
            }
            (Builtin::IntMultiply, [_, _]) => {
                self.binary(builtin, call, |a, b| exactly(i64::checked_mul, a, b))
            }
            (Builtin::Add, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a + b),
            (Builtin::Subtract, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a - b),
            (Builtin::Multiply, [_, _, ..]) => self.fold(builtin, call, |a, b| a * b),
            (Builtin::ArrayRef, [_, _]) | (Builtin::ArraySet, [_, _, _]) if unwatched => {
                self.member::<false>(builtin, call)
            }
            (Builtin::RecordRef, [_, _]) | (Builtin::RecordSet, [_, _, _]) if unwatched => {
                self.member::<true>(builtin, call)
            }
            (Builtin::Record, operands) if let Some(fields) = self.written_fields(operands) => {
                let values = self.pushed(operands.iter().skip(1).step_by(2));
                Node::new(NewRecord { fields, values, span: call.span })
            }
            (Builtin::ArraySize, [array]) => {
                specialise!(self, array, [Local, Global], |array| Node::new(ArraySize { array, fallback }))
            }
            (Builtin::List, []) => Node::new(Constant(Value::Nil)),
            (Builtin::Cons, [car, cdr]) => Node::new(Cons { car: self.inner(car), cdr: self.inner(cdr) }),
            (Builtin::Car, [operand]) => self.select::<true>(operand),
            (Builtin::Cdr, [operand]) => self.select::<false>(operand),
            (Builtin::Ref, [initial]) => Node::new(Ref { initial: self.inner(initial), span: call.span }),
            (Builtin::Deref, [target]) if unwatched => {
                specialise!(self, target, [Local, Global, Captured, First, Rest], |target| {
                    Node::new(Deref { target, fallback })
                })
            }
            (Builtin::Assign, [target, value]) => {
                let value = self.inner(value);
                specialise!(self, target, [Local, Global, Captured, First, Rest], |target| {
                    Node::new(Assign { target, value, fallback })
                })
            }
            (Builtin::Free, [target]) => Node::new(Free { target: self.inner(target), syntax: call.clone() }),
            (_, operands) => Node::new(CallBuiltin {
                builtin,
                operands: self.pushed(operands.iter()),
                syntax: call.clone(),
            }),
        }
    }

    fn fold(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        operator: impl Fn(f64, f64) -> f64 + 'static,
    ) -> Node {
        let operands = call.operands.iter().map(|operand| self.inner(operand)).collect();
        Node::new(Fold { operator, operands, builtin, syntax: call.clone() })
    }

    fn select<const FIRST: bool>(&mut self, operand: &Expr) -> Node {
        specialise!(self, operand, [Local, First, Rest], |pair| Node::new(Select::<_, FIRST> {
            pair,
            operand_span: operand.span
        }))
    }

    /// The fields of `(record "name" value …)`, if the names are written out and the call is sound.
    fn written_fields(&mut self, operands: &[Expr]) -> Option<Rc<Fields>> {
        let (pairs, []) = operands.as_chunks() else { return None };
        let name = |[name, _]: &[Expr; 2]| match self.shape(name) {
            Shape::Text(Constant(Value::Str(name))) => Some(name),
            _ => None,
        };
        Fields::new(pairs.iter().map(name).collect::<Option<_>>()?).ok()
    }

    /// A read of the member, or with a third operand a write.
    fn member<const RECORD: bool>(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let value = call.operands.get(2).map(|value| self.inner(value));
        let fallback = Fallback { builtin, syntax: call.clone() };
        specialise!(self, &call.operands[0], [Local, Global], |object| {
            specialise!(self, &call.operands[1], [Local, Text, Content], |selector| match value {
                None => Node::new(MemberRef::<_, _, RECORD> { object, selector, fallback }),
                Some(value) => Node::new(MemberSet::<_, _, RECORD> { object, selector, value, fallback }),
            })
        })
    }

    fn binary(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        operator: impl Fn(f64, f64) -> Option<f64> + 'static,
    ) -> Node {
        let fallback = Fallback { builtin, syntax: call.clone() };
        specialise!(self, &call.operands[0], [Local, Content, First], |left| {
            specialise!(self, &call.operands[1], [Local, Literal, Content, First], |right| {
                Node::new(Binary { operator, left, right, fallback })
            })
        })
    }
}
