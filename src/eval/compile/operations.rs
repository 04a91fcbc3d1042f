//! Picks the rule for a call of a built-in function. The common ones have rules of their own.

use std::rc::Rc;

use super::Compiler;
use super::names::Meaning;
use super::shapes::{Branch, Finish, specialise};
use crate::eval::builtins::numbers::{exactly, quotient, remainder};
use crate::eval::node::Node;
use crate::eval::rules::{
    Assign, Binary, CallBuiltin, Cons, Constant, Deref, Fold, Free, Is, MemberRef, MemberSet, Operation, Ref,
    Select,
};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call, Expr, ExprKind};

/// Runs `$body` with the [`Binary`] rule that suits the shapes of the call's two operands.
macro_rules! binary {
    ($compiler:expr, $builtin:expr, $call:expr, $operator:expr, |$rule:ident| $body:expr) => {{
        let (operator, operation) = ($operator, Operation { builtin: $builtin, syntax: $call.clone() });
        specialise!($compiler, &$call.operands[0], [Local, Content], |left| {
            specialise!($compiler, &$call.operands[1], [Local, Literal, Content], |right| {
                let $rule = Binary { operator, left, right, operation };
                $body
            })
        })
    }};
}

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

    /// The operand of the prelude's `not`, if it is sure to be a boolean. Then `not` cannot fail, and needs no call.
    pub(super) fn negated<'c>(&mut self, call: &'c Call) -> Option<&'c Expr> {
        use Builtin::*;
        let [operand @ Expr { kind: ExprKind::Call(inner), .. }] = call.operands.as_slice() else {
            return None;
        };
        let name = call.operator.name().filter(|name| &***name == "not" && !self.is_observed)?;
        let standard = self.machine.globals.standard_slot(name);
        let is_standard =
            matches!(self.meaning_of(&call.operator), Some(Meaning::Global(slot)) if slot == standard);
        let is_boolean = matches!(
            self.meaning_of(&inner.operator),
            Some(Meaning::Builtin(Equal | Less | Greater | LessOrEqual | GreaterOrEqual | IsNull | IsPair))
        );
        (is_standard && is_boolean).then_some(operand)
    }

    pub(super) fn predicate(&mut self, builtin: Builtin, call: &Rc<Call>, finish: impl Finish) -> Node {
        match (builtin, call.operands.as_slice()) {
            (Builtin::Equal, [_, _]) => self.compare(builtin, call, |a, b| a == b, finish),
            (Builtin::Less, [_, _]) => self.compare(builtin, call, |a, b| a < b, finish),
            (Builtin::Greater, [_, _]) => self.compare(builtin, call, |a, b| a > b, finish),
            (Builtin::LessOrEqual, [_, _]) => self.compare(builtin, call, |a, b| a <= b, finish),
            (Builtin::GreaterOrEqual, [_, _]) => self.compare(builtin, call, |a, b| a >= b, finish),
            (Builtin::IsNull, [operand]) => self.is(|value| matches!(value, Value::Nil), operand, finish),
            (Builtin::IsPair, [operand]) => self.is(|value| matches!(value, Value::Pair(_)), operand, finish),
            (Builtin::IsNumber, [operand]) => {
                self.is(|value| matches!(value, Value::Number(_)), operand, finish)
            }
            _ => finish.expression(self.operation(builtin, call)),
        }
    }

    fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let (syntax, only_numbers) = (call.clone(), !self.machine.options.ref_arithmetic);
        match (builtin, call.operands.as_slice()) {
            (Builtin::Add, [_, _]) => self.binary(builtin, call, |a, b| Some((a + b).into())),
            (Builtin::Subtract, [_, _]) => self.binary(builtin, call, |a, b| Some((a - b).into())),
            (Builtin::Multiply, [_, _]) => self.binary(builtin, call, |a, b| Some((a * b).into())),
            (Builtin::Divide, [_, _]) => self.binary(builtin, call, |a, b| Some((a / b).into())),
            (Builtin::Quotient, [_, _]) => self.binary(builtin, call, quotient),
            (Builtin::Remainder, [_, _]) => self.binary(builtin, call, remainder),
            (Builtin::IntAdd, [_, _]) => self.binary(builtin, call, |a, b| exactly(i64::checked_add, a, b)),
            (Builtin::IntSubtract, [_, _]) => {
                self.binary(builtin, call, |a, b| exactly(i64::checked_sub, a, b))
            }
            (Builtin::Add, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a + b),
            (Builtin::Subtract, [_, _, ..]) if only_numbers => self.fold(builtin, call, |a, b| a - b),
            (Builtin::Multiply, [_, _, ..]) => self.fold(builtin, call, |a, b| a * b),
            (Builtin::ArrayRef, [_, _]) | (Builtin::ArraySet, [_, _, _]) => {
                self.member::<false>(builtin, call)
            }
            (Builtin::RecordRef, [_, _]) | (Builtin::RecordSet, [_, _, _]) => {
                self.member::<true>(builtin, call)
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
        specialise!(self, operand, [Local], |operand| finish.condition(Is(predicate, operand)))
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

    /// A read of the member, or with a third operand a write.
    fn member<const RECORD: bool>(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let (value, syntax) = (call.operands.get(2).map(|value| self.inner(value)), call.clone());
        specialise!(self, &call.operands[0], [Local], |object| {
            specialise!(self, &call.operands[1], [Local, Text], |selector| match value {
                None => Node::new(MemberRef::<_, _, RECORD> { object, selector, builtin, syntax }),
                Some(value) =>
                    Node::new(MemberSet::<_, _, RECORD> { object, selector, value, builtin, syntax }),
            })
        })
    }

    fn binary(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        operator: impl Fn(f64, f64) -> Option<Value> + 'static,
    ) -> Node {
        binary!(self, builtin, call, operator, |rule| Node::new(rule))
    }

    fn compare(
        &mut self,
        builtin: Builtin,
        call: &Rc<Call>,
        operator: impl Fn(f64, f64) -> bool + 'static,
        finish: impl Finish,
    ) -> Node {
        binary!(self, builtin, call, move |a, b| Some(operator(a, b)), |rule| finish.condition(rule))
    }
}
