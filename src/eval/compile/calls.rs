//! Picks the rule for something that is shaped like a call.

use std::rc::Rc;

use super::names::Meaning;
use super::shapes::{Branch, Plain, specialise};
use super::{Compiler, Position};
use crate::eval::Fault;
use crate::eval::node::{Node, Rule};
use crate::eval::rules::{self, Block, Constant, Fail, Leave, Logic, While};
use crate::syntax::{Call, Keyword};

impl Compiler<'_> {
    pub(super) fn call(&mut self, call: &Rc<Call>, position: Position) -> Node {
        match self.meaning_of(&call.operator) {
            Some(Meaning::Keyword(keyword)) => self.keyword_form(keyword, call, position),
            Some(Meaning::Builtin(builtin)) => self.predicate(builtin, call, Plain),
            _ => specialise!(self, &call.operator, [Global, Current, Local], |operator| {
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
                self.condition(test, Branch { then, otherwise, form: keyword, span: test.span })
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
