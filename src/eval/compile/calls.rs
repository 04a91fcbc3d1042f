//! Picks the rule for something that is shaped like a call.

use std::rc::Rc;

use super::names::Meaning;
use super::shapes::{Branch, Finish, Plain, specialise};
use super::{Compiler, Position};
use crate::eval::Fault;
use crate::eval::node::{Node, Rule};
use crate::eval::rules::{
    self, Assign, Block, CallBuiltin, Cons, Constant, Deref, Fail, Free, IsNull, Leave, Logic, Ref, Select,
    While,
};
use crate::runtime::Value;
use crate::syntax::{Builtin, Call, Expr, ExprKind, Keyword};

impl Compiler<'_> {
    pub(super) fn call(&mut self, call: &Rc<Call>, position: Position) -> Node {
        match self.meaning_of(&call.operator) {
            Some(Meaning::Keyword(keyword)) => self.keyword_form(keyword, call, position),
            Some(Meaning::Builtin(builtin)) => self.predicate(builtin, call, Plain),
            _ => specialise!(self, &call.operator, [Global, Current], |operator| {
                let operands = self.pushed(call.operands.iter());
                match position {
                    Position::Tail => function_call::<_, true>(operator, operands, call),
                    Position::Inner => function_call::<_, false>(operator, operands, call),
                }
            }),
        }
    }

    fn keyword_form(&mut self, keyword: Keyword, call: &Rc<Call>, position: Position) -> Node {
        match (keyword, call.operands.as_slice()) {
            (Keyword::If, [test, then, otherwise]) => {
                let (then, otherwise) = (self.expr(then, position), self.expr(otherwise, position));
                self.condition(test, Branch { then, otherwise, span: test.span })
            }
            (Keyword::And | Keyword::Or, []) => Node::new(Constant((keyword == Keyword::And).into())),
            (Keyword::And | Keyword::Or, [tests @ .., last]) => {
                let tests = tests.iter().map(|test| self.test(keyword, test)).collect();
                Node::new(Logic { stops_at: keyword == Keyword::Or, tests, last: self.expr(last, position) })
            }
            (Keyword::Begin, body) => self.sequence(body, position),
            (Keyword::While, [test, body @ ..]) => {
                let cost_before = self.cost;
                let (test, body) = (self.test(keyword, test), self.sequence(body, Position::Inner));
                Node::new(While { test, body, cost: self.cost - cost_before, span: call.span })
            }
            (Keyword::Block, [label, body @ ..]) if let Some(label) = label.name() => {
                self.labels.push(label.clone());
                let body = self.sequence(body, Position::Inner);
                self.labels.pop();
                Node::new(Block { level: self.labels.len(), body })
            }
            (Keyword::Leave, [label, value @ ..])
                if let (Some(name), 0 | 1) = (label.name().cloned(), value.len()) =>
            {
                match self.labels.iter().rposition(|enclosing| *enclosing == name) {
                    Some(level) => Node::new(Leave { level, value: self.sequence(value, Position::Inner) }),
                    None => Node::new(Fail(move || Fault::UnknownLabel(name.clone()), label.span)),
                }
            }
            _ => Node::new(Fail(move || Fault::Misshapen(keyword), call.span)),
        }
    }

    /// Compiles the test of an `if` into the `if` itself where it can.
    fn condition(&mut self, test: &Expr, branch: Branch) -> Node {
        if let (ExprKind::Call(call), false) = (&test.kind, self.is_observed)
            && let Some(Meaning::Builtin(builtin)) = self.meaning_of(&call.operator)
        {
            return self.predicate(builtin, call, branch);
        }
        branch.finish(self.inner(test))
    }

    fn predicate(&mut self, builtin: Builtin, call: &Rc<Call>, finish: impl Finish) -> Node {
        match (builtin, call.operands.as_slice()) {
            (Builtin::Equal, [_, _]) => self.binary(builtin, call, |a, b| (a == b).into(), finish),
            (Builtin::Less, [_, _]) => self.binary(builtin, call, |a, b| (a < b).into(), finish),
            (Builtin::Greater, [_, _]) => self.binary(builtin, call, |a, b| (a > b).into(), finish),
            (Builtin::LessOrEqual, [_, _]) => self.binary(builtin, call, |a, b| (a <= b).into(), finish),
            (Builtin::GreaterOrEqual, [_, _]) => self.binary(builtin, call, |a, b| (a >= b).into(), finish),
            (Builtin::IsNull, [operand]) => {
                specialise!(self, operand, [Local], |operand| finish.finish(IsNull(operand)))
            }
            _ => finish.finish(self.operation(builtin, call)),
        }
    }

    fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Node {
        let syntax = call.clone();
        match (builtin, call.operands.as_slice()) {
            (Builtin::Add, [_, _]) => self.binary(builtin, call, |a, b| (a + b).into(), Plain),
            (Builtin::Subtract, [_, _]) => self.binary(builtin, call, |a, b| (a - b).into(), Plain),
            (Builtin::Multiply, [_, _]) => self.binary(builtin, call, |a, b| (a * b).into(), Plain),
            (Builtin::Divide, [_, _]) => self.binary(builtin, call, |a, b| (a / b).into(), Plain),
            (Builtin::List, []) => Node::new(Constant(Value::Nil)),
            (Builtin::Cons, [car, cdr]) => Node::new(Cons { car: self.inner(car), cdr: self.inner(cdr) }),
            (Builtin::Car, [operand]) => self.select::<true>(operand),
            (Builtin::Cdr, [operand]) => self.select::<false>(operand),
            (Builtin::Ref, [initial]) => Node::new(Ref { initial: self.inner(initial), span: call.span }),
            (Builtin::Deref, [target]) => {
                specialise!(self, target, [Local, Global], |target| Node::new(Deref { target, syntax }))
            }
            (Builtin::Assign, [target, value]) => {
                let value = self.inner(value);
                specialise!(self, target, [Local, Global], |target| Node::new(Assign {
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
        operator: impl Fn(f64, f64) -> Value + 'static,
        finish: impl Finish,
    ) -> Node {
        specialise!(self, &call.operands[0], [Local], |left| {
            specialise!(self, &call.operands[1], [Local, Literal], |right| {
                finish.finish(rules::Binary { operator, left, right, builtin, syntax: call.clone() })
            })
        })
    }
}

/// With few operands, their number is part of the rule's type and its loops unroll.
fn function_call<Operator: Rule, const TAIL: bool>(
    operator: Operator,
    operands: Vec<Node>,
    call: &Rc<Call>,
) -> Node {
    fn exactly<const COUNT: usize>(operands: Vec<Node>) -> [Node; COUNT] {
        operands.try_into().unwrap_or_else(|_| unreachable!("the caller has counted the operands"))
    }
    let syntax = call.clone();
    match operands.len() {
        1 => Node::new(rules::Call::<_, _, TAIL> { operator, operands: exactly::<1>(operands), syntax }),
        2 => Node::new(rules::Call::<_, _, TAIL> { operator, operands: exactly::<2>(operands), syntax }),
        3 => Node::new(rules::Call::<_, _, TAIL> { operator, operands: exactly::<3>(operands), syntax }),
        _ => Node::new(rules::Call::<_, _, TAIL> { operator, operands, syntax }),
    }
}
