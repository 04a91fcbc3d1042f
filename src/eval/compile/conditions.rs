//! Picks the rule for a comparison or a predicate, and for the `if` around it.

use std::rc::Rc;

use super::Compiler;
use super::names::Meaning;
use super::shapes::specialise;
use crate::eval::builtins::kind_tested_by;
use crate::eval::node::Node;
use crate::eval::rules::{Compare, Condition, Equality, Fallback, If, Is, Order, Relation, Test, Truth};
use crate::runtime::Value;
use crate::source::Span;
use crate::syntax::{Builtin, Call, Expr, ExprKind, Keyword};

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

    fn is(
        &mut self,
        predicate: impl Fn(&Value) -> bool + 'static,
        operand: &Expr,
        finish: impl Finish,
    ) -> Node {
        specialise!(self, operand, [Local, Rest], |operand| finish.condition(Is(predicate, operand)))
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

/// What to do with a condition while its exact type is still known.
pub trait Finish: Sized {
    fn condition(self, condition: impl Condition) -> Node;

    /// For an expression that may give anything.
    fn expression(self, node: Node) -> Node;
}

pub struct Plain;

impl Finish for Plain {
    fn condition(self, condition: impl Condition) -> Node {
        Node::new(Truth(condition))
    }

    fn expression(self, node: Node) -> Node {
        node
    }
}

/// Makes it the test of an `if`.
pub struct Branch {
    pub then: Node,
    pub otherwise: Node,
    pub form: Keyword,
    pub span: Span,
}

impl Finish for Branch {
    fn condition(self, test: impl Condition) -> Node {
        Node::new(If { test, then: self.then.boxed(), otherwise: self.otherwise.boxed() })
    }

    fn expression(self, inner: Node) -> Node {
        let test = Test { inner, form: self.form, span: self.span };
        self.condition(test)
    }
}
