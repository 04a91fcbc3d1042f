//! Picks the rule for a call of a built-in function. The common ones have rules of their own.

use std::rc::Rc;

use super::Compiler;
use super::names::Meaning;
use super::shapes::{Branch, Finish, specialise};
use crate::eval::builtins::kind_tested_by;
use crate::eval::builtins::numbers::{exactly, quotient, remainder};
use crate::eval::node::Node;
use crate::eval::rules::{
    ArraySize, Assign, Binary, CallBuiltin, Compare, Cons, Constant, Deref, Equality, Fallback, Fold, Free,
    Is, MemberRef, MemberSet, Negate, Order, Ref, Relation, Select,
};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call, Expr, ExprKind};

impl Compiler<'_> {
    /// Compiles the test of an `if` into the `if` itself where it can.
    pub(super) fn condition(&mut self, test: &Expr, branch: Branch) -> Node {
        if let (ExprKind::Call(call), false) = (&test.kind, self.is_observed) {
            if let Some(Meaning::Builtin(builtin)) = self.meaning_of(&call.operator) {
                return self.predicate(builtin, call, branch);
            }
            if let Some(comparison) = self.negated(call) {
                return self.condition(
                    comparison,
                    Branch { then: branch.otherwise, otherwise: branch.then, ..branch },
                );
            }
        }
        branch.expression(self.inner(test))
    }

    pub(super) fn predicate(&mut self, builtin: Builtin, call: &Rc<Call>, finish: impl Finish) -> Node {
        match (builtin, call.operands.as_slice()) {
            (Builtin::Equal, [_, _]) => self.compare(builtin, call, Equality, finish),
            (Builtin::Less, [_, _]) => self.compare(builtin, call, Order(|a, b| a < b), finish),
            (Builtin::Greater, [_, _]) => self.compare(builtin, call, Order(|a, b| a > b), finish),
            (Builtin::LessOrEqual, [_, _]) => self.compare(builtin, call, Order(|a, b| a <= b), finish),
            (Builtin::GreaterOrEqual, [_, _]) => self.compare(builtin, call, Order(|a, b| a >= b), finish),
            (Builtin::IsNull, [operand]) => self.is(|value| matches!(value, Value::Nil), operand, finish),
            (Builtin::IsPair, [operand]) => self.is(|value| matches!(value, Value::Pair(_)), operand, finish),
            (Builtin::IsNumber, [operand]) => {
                self.is(|value| matches!(value, Value::Number(_)), operand, finish)
            }
            (_, [operand]) if let Some(kind) = kind_tested_by(builtin) => {
                self.is(move |value| value.kind() == kind, operand, finish)
            }
            _ => finish.expression(self.operation(builtin, call)),
        }
    }

    fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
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
            (Builtin::Add, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a + b),
            (Builtin::Subtract, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a - b),
            (Builtin::Multiply, [_, _, ..]) => self.fold(builtin, call, |a, b| a * b),
            (Builtin::ArrayRef, [_, _]) | (Builtin::ArraySet, [_, _, _]) if unwatched => {
                self.member::<false>(builtin, call)
            }
            (Builtin::RecordRef, [_, _]) | (Builtin::RecordSet, [_, _, _]) if unwatched => {
                self.member::<true>(builtin, call)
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
                specialise!(self, target, [Local, Global, Captured, First, Rest], |target| Node::new(Deref {
                    target,
                    fallback
                }))
            }
            (Builtin::Assign, [target, value]) => {
                let value = self.inner(value);
                specialise!(self, target, [Local, Global, Captured, First, Rest], |target| Node::new(
                    Assign { target, value, fallback }
                ))
            }
            (Builtin::Free, [target]) => Node::new(Free { target: self.inner(target), syntax: call.clone() }),
            (_, operands) => Node::new(CallBuiltin {
                builtin,
                operands: self.pushed(operands.iter()),
                syntax: call.clone(),
            }),
        }
    }

    fn is(
        &mut self,
        predicate: impl Fn(&Value) -> bool + 'static,
        operand: &Expr,
        finish: impl Finish,
    ) -> Node {
        specialise!(self, operand, [Local, Rest], |operand| finish.condition(Is(predicate, operand)))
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

    fn compare(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        relation: impl Relation,
        finish: impl Finish,
    ) -> Node {
        let fallback = Fallback { builtin, syntax: call.clone() };
        specialise!(self, &call.operands[0], [Local, Content, First], |left| {
            specialise!(self, &call.operands[1], [Local, Literal, Text, Content, First], |right| {
                finish.condition(Compare { relation, left, right, fallback })
            })
        })
    }
}
