//! Picks the rule for something that is shaped like a call.

use std::rc::Rc;

use super::conditions::{Branch, Plain};
use super::names::Meaning;
use super::shapes::{Shape, into_array, specialise, unrolled};
use super::{Compiler, LONGEST_IF_CHAIN, Position};
use crate::eval::Fault;
use crate::eval::node::{Node, Rule};
use crate::eval::rules::{self, Block, Callee, Changes, Constant, Fail, Leave, Logic, TailCall, While};
use crate::syntax::{Call, Expr, Keyword};

impl Compiler<'_> {
    pub(super) fn call(&mut self, call: &Rc<Call>, position: Position) -> Node {
        match self.meaning_of(&call.operator) {
            Some(Meaning::Keyword(keyword)) => self.keyword_form(keyword, call, position),
            Some(Meaning::Builtin(builtin)) => self.predicate(builtin, call, Plain),
            _ if let Some(comparison) = self.negated(call) => {
                let [then, otherwise] = [false, true].map(|truth| Node::new(Constant(truth.into())));
                self.condition(comparison, Branch { then, otherwise, form: Keyword::If, span: call.span })
            }
            _ if position == Position::Tail => {
                specialise!(self, &call.operator, [Global, Current, Sibling, Local, Captured], |operator| {
                    self.tail_call(operator, call)
                })
            }
            _ if let Some(body) = self.inlined(call) => body,
            _ => specialise!(self, &call.operator, [Global, Current, Local, Captured], |operator| {
                self.inner_call(operator, call)
            }),
        }
    }

    fn inner_call(&mut self, operator: impl Rule, call: &Rc<Call>) -> Node {
        let (operands, syntax) = (self.pushed(call.operands.iter()), call.clone());
        unrolled!(operands, |operands| Node::new(rules::Call { operator, operands, syntax }))
    }

    fn tail_call(&mut self, operator: impl Callee, call: &Rc<Call>) -> Node {
        let slots: Vec<usize> =
            (0..call.operands.len()).filter(|&slot| !self.is_in_slot(&call.operands[slot], slot)).collect();
        let syntax = call.clone();
        match slots.len() {
            1 => Node::new(TailCall { operator, operands: self.changes::<1>(slots, call), syntax }),
            2 => Node::new(TailCall { operator, operands: self.changes::<2>(slots, call), syntax }),
            3 => Node::new(TailCall { operator, operands: self.changes::<3>(slots, call), syntax }),
            4 => Node::new(TailCall { operator, operands: self.changes::<4>(slots, call), syntax }),
            5 => Node::new(TailCall { operator, operands: self.changes::<5>(slots, call), syntax }),
            6 => Node::new(TailCall { operator, operands: self.changes::<6>(slots, call), syntax }),
            _ => Node::new(TailCall { operator, operands: self.pushed(call.operands.iter()), syntax }),
        }
    }

    fn is_in_slot(&mut self, operand: &Expr, slot: usize) -> bool {
        matches!(self.shape(operand), Shape::Local(local) if local.0 == slot)
    }

    fn changes<const CHANGES: usize>(&mut self, slots: Vec<usize>, call: &Call) -> Changes<CHANGES> {
        let slots = into_array(slots);
        Changes {
            slots,
            values: slots.map(|slot| self.inner(&call.operands[slot])),
            count: call.operands.len(),
        }
    }

    fn keyword_form(&mut self, keyword: Keyword, call: &Rc<Call>, position: Position) -> Node {
        match (keyword, call.operands.as_slice()) {
            (Keyword::If, [test, then, otherwise]) => {
                let (then, otherwise) = (self.expr(then, position), self.expr(otherwise, position));
                self.condition(test, Branch { then, otherwise, form: keyword, span: test.span })
            }
            (Keyword::And | Keyword::Or, []) => Node::new(Constant((keyword == Keyword::And).into())),
            (Keyword::And | Keyword::Or, [tests @ .., last]) if tests.len() <= LONGEST_IF_CHAIN => {
                let last = self.expr(last, position);
                tests.iter().rfold(last, |rest, test| {
                    let stop = Node::new(Constant((keyword == Keyword::Or).into()));
                    let (then, otherwise) = if keyword == Keyword::Or { (stop, rest) } else { (rest, stop) };
                    self.condition(test, Branch { then, otherwise, form: keyword, span: test.span })
                })
            }
            (Keyword::And | Keyword::Or, [tests @ .., last]) => {
                let tests = tests.iter().map(|test| self.test(keyword, test)).collect();
                Node::new(Logic { stops_at: keyword == Keyword::Or, tests, last: self.expr(last, position) })
            }
            (Keyword::Begin, body) => self.sequence(body, position),
            (Keyword::While, [test, body @ ..]) => {
                let cost_before = self.cost;
                let (test, body) =
                    (self.test(keyword, test), body.iter().map(|effect| self.inner(effect)).collect());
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
