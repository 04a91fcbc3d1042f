//! Picks the rule for a call of a built-in function. The common ones have rules of their own.

use std::rc::Rc;

use super::Compiler;
use super::names::Meaning;
use super::shapes::{Branch, Finish, Plain, specialise};
use crate::eval::builtins::numbers::{exactly, quotient, remainder};
use crate::eval::node::Node;
use crate::eval::rules::{
    self, ArrayRef, ArraySet, Assign, CallBuiltin, Cons, Constant, Deref, Fold, Free, Is, Ref, Select,
};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call, Expr, ExprKind};

impl Compiler<'_> {
    /// Compiles the test of an `if` into the `if` itself where it can.
    pub(super) fn condition(&mut self, test: &Expr, branch: Branch) -> Node {
        if let (ExprKind::Call(call), false) = (&test.kind, self.is_observed)
            && let Some(Meaning::Builtin(builtin)) = self.meaning_of(&call.operator)
        {
            return self.predicate(builtin, call, branch);
        }
        branch.finish(self.inner(test))
    }

    pub(super) fn predicate(&mut self, builtin: Builtin, call: &Rc<Call>, finish: impl Finish) -> Node {
        match (builtin, call.operands.as_slice()) {
            (Builtin::Equal, [_, _]) => self.binary(builtin, call, |a, b| Some((a == b).into()), finish),
            (Builtin::Less, [_, _]) => self.binary(builtin, call, |a, b| Some((a < b).into()), finish),
            (Builtin::Greater, [_, _]) => self.binary(builtin, call, |a, b| Some((a > b).into()), finish),
            (Builtin::LessOrEqual, [_, _]) => {
                self.binary(builtin, call, |a, b| Some((a <= b).into()), finish)
            }
            (Builtin::GreaterOrEqual, [_, _]) => {
                self.binary(builtin, call, |a, b| Some((a >= b).into()), finish)
            }
            (Builtin::IsNull, [operand]) => self.is(|value| matches!(value, Value::Nil), operand, finish),
            (Builtin::IsPair, [operand]) => self.is(|value| matches!(value, Value::Pair(_)), operand, finish),
            (Builtin::IsNumber, [operand]) => {
                self.is(|value| matches!(value, Value::Number(_)), operand, finish)
            }
            _ => finish.finish(self.operation(builtin, call)),
        }
    }

    fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let (syntax, only_numbers) = (call.clone(), !self.machine.options.ref_arithmetic);
        match (builtin, call.operands.as_slice()) {
            (Builtin::Add, [_, _]) => self.binary(builtin, call, |a, b| Some((a + b).into()), Plain),
            (Builtin::Subtract, [_, _]) => self.binary(builtin, call, |a, b| Some((a - b).into()), Plain),
            (Builtin::Multiply, [_, _]) => self.binary(builtin, call, |a, b| Some((a * b).into()), Plain),
            (Builtin::Divide, [_, _]) => self.binary(builtin, call, |a, b| Some((a / b).into()), Plain),
            (Builtin::Quotient, [_, _]) => self.binary(builtin, call, quotient, Plain),
            (Builtin::Remainder, [_, _]) => self.binary(builtin, call, remainder, Plain),
            (Builtin::IntAdd, [_, _]) => {
                self.binary(builtin, call, |a, b| exactly(i64::checked_add, a, b), Plain)
            }
            (Builtin::IntSubtract, [_, _]) => {
                self.binary(builtin, call, |a, b| exactly(i64::checked_sub, a, b), Plain)
            }
            (Builtin::Add, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a + b),
            (Builtin::Subtract, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a - b),
            (Builtin::Multiply, [_, _, ..]) => self.fold(builtin, call, |a, b| a * b),
            (Builtin::ArrayRef, [array, index]) => {
                Node::new(ArrayRef { array: self.inner(array), index: self.inner(index), syntax })
            }
            (Builtin::ArraySet, [array, index, value]) => {
                let [array, index, value] = [array, index, value].map(|operand| self.inner(operand));
                Node::new(ArraySet { array, index, value, syntax })
            }
            (Builtin::List, []) => Node::new(Constant(Value::Nil)),
            (Builtin::Cons, [car, cdr]) => Node::new(Cons { car: self.inner(car), cdr: self.inner(cdr) }),
            (Builtin::Car, [operand]) => self.select::<true>(operand),
            (Builtin::Cdr, [operand]) => self.select::<false>(operand),
            (Builtin::Ref, [initial]) => Node::new(Ref { initial: self.inner(initial), span: call.span }),
            (Builtin::Deref, [target]) => {
                specialise!(self, target, [Local, Global, Captured], |target| Node::new(Deref {
                    target,
                    syntax
                }))
            }
            (Builtin::Assign, [target, value]) => {
                let value = self.inner(value);
                specialise!(self, target, [Local, Global, Captured], |target| Node::new(Assign {
                    target,
                    value,
                    syntax
                }))
            }
            (Builtin::Free, [target]) => Node::new(Free { target: self.inner(target), syntax }),
            (_, operands) => {
                Node::new(CallBuiltin { builtin, operands: self.pushed(operands.iter()), syntax })
            }
        }
    }

    fn is(
        &mut self,
        predicate: impl Fn(&Value) -> bool + 'static,
        operand: &Expr,
        finish: impl Finish,
    ) -> Node {
        specialise!(self, operand, [Local], |operand| finish.finish(Is(predicate, operand)))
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
        specialise!(self, operand, [Local], |pair| Node::new(Select::<_, FIRST> {
            pair,
            operand_span: operand.span
        }))
    }

    fn binary(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        operator: impl Fn(f64, f64) -> Option<Value> + 'static,
        finish: impl Finish,
    ) -> Node {
        specialise!(self, &call.operands[0], [Local, Content], |left| {
            specialise!(self, &call.operands[1], [Local, Literal], |right| {
                finish.finish(rules::Binary { operator, left, right, builtin, syntax: call.clone() })
            })
        })
    }
}
