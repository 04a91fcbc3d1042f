//! Picks the node for a call of a built-in function. The common ones have nodes of their own.

use std::rc::Rc;

use super::objects::written_fields;
use super::shapes::specialise;
use super::{Compiler, constant};
use crate::fast::node::Node;
use crate::fast::nodes::{
    Assign, Binary, CallBuiltin, Compare, Condition, Cons, Deref, Fallback, If, IsNull, IsPair, NewRecord,
    Select, Size,
};
use crate::lang::machine::builtins::numbers::{exactly, quotient, remainder};
use crate::lang::runtime::Value;
use crate::lang::syntax::Builtin::{self, *};
use crate::lang::syntax::{Call, Construct, Expr, ExprKind, Keyword};

/// The two ways to go on after a test.
pub struct Branch {
    pub then: Node,
    pub otherwise: Node,
}

impl Branch {
    fn on(self, test: impl Condition) -> Option<Node> {
        Some(Node::new(If { test, then: self.then.boxed(), otherwise: self.otherwise.boxed() }))
    }
}

fn is_predicate(builtin: Builtin, call: &Call) -> bool {
    matches!(
        (builtin, call.operands.len()),
        (Equal | Less | Greater | LessOrEqual | GreaterOrEqual, 2) | (Builtin::IsNull | Builtin::IsPair, 1)
    )
}

pub(super) fn fallback(builtin: Builtin, expr: &Expr) -> Option<Fallback> {
    let ExprKind::Call(call) = &expr.kind else { return None };
    Some(Fallback { builtin, syntax: call.clone() })
}

impl Compiler<'_> {
    pub(super) fn operation(&mut self, builtin: Builtin, call: &Rc<Call>) -> Option<Node> {
        let fallback = Fallback { builtin, syntax: call.clone() };
        Some(match (builtin, call.operands.as_slice()) {
            _ if is_predicate(builtin, call) => {
                self.predicate(fallback, Branch { then: constant(true), otherwise: constant(false) })?
            }
            (Add, [_, _]) => self.binary(fallback, |a, b| Some(a + b))?,
            (Subtract, [_, _]) => self.binary(fallback, |a, b| Some(a - b))?,
            (Multiply, [_, _]) => self.binary(fallback, |a, b| Some(a * b))?,
            (Divide | Quotient | Remainder | IntAdd | IntSubtract | IntMultiply, [left, right]) => {
                let operator: fn(f64, f64) -> Option<f64> = match builtin {
                    Divide => |a, b| Some(a / b),
                    Quotient => quotient,
                    Remainder => remainder,
                    IntAdd => |a, b| exactly(i64::checked_add, a, b),
                    IntSubtract => |a, b| exactly(i64::checked_sub, a, b),
                    _ => |a, b| exactly(i64::checked_mul, a, b),
                };
                Node::new(Binary { operator, left: self.expr(left)?, right: self.expr(right)?, fallback })
            }
            (List, []) => constant(Value::Nil),
            (Builtin::Cons, [car, cdr]) => Node::new(Cons { car: self.expr(car)?, cdr: self.expr(cdr)? }),
            (Car, [pair]) => {
                specialise!(self, pair, [Local], |pair| Node::new(Select::<_, true> { pair, fallback }))
            }
            (Cdr, [pair]) => {
                specialise!(self, pair, [Local], |pair| Node::new(Select::<_, false> { pair, fallback }))
            }
            (ArrayRef | RecordRef, [object, selector]) => self.get_member(object, selector, fallback)?,
            (ArraySet | RecordSet, [object, selector, value]) => {
                self.set_member(object, selector, value, fallback)?
            }
            (ArraySize, [array]) => Node::new(Size { array: self.expr(array)?, fallback }),
            (Record, operands) if let Some(fields) = written_fields(operands) => {
                let values = self.waiting(operands.iter().skip(1).step_by(2))?;
                Node::new(NewRecord { fields, values, span: call.span })
            }
            // A required file may define any name, which would make the running code stale.
            (Require, _) => return None,
            (_, operands) => Node::new(CallBuiltin {
                builtin,
                operands: self.waiting(operands.iter())?,
                syntax: call.clone(),
            }),
        })
    }

    fn binary(
        &mut self,
        fallback: Fallback,
        operator: impl Fn(f64, f64) -> Option<f64> + 'static,
    ) -> Option<Node> {
        let call = fallback.syntax.clone();
        Some(specialise!(self, &call.operands[0], [Local, Content], |left| {
            specialise!(self, &call.operands[1], [Local, Literal], |right| {
                Node::new(Binary { operator, left, right, fallback })
            })
        }))
    }

    pub(super) fn dereference(&mut self, target: &Expr, expr: &Expr) -> Option<Node> {
        let fallback = fallback(Builtin::Deref, expr)?;
        Some(specialise!(self, target, [Local, Global, Captured], |target| {
            Node::new(Deref { target, fallback })
        }))
    }

    pub(super) fn assign(&mut self, target: &Expr, value: &Expr, expr: &Expr) -> Option<Node> {
        let value = self.expr(value)?;
        let fallback = fallback(Builtin::Assign, expr)?;
        Some(specialise!(self, target, [Local, Global, Captured], |target| {
            Node::new(Assign { target, value, fallback })
        }))
    }

    /// An `if`, with a comparison compiled into it.
    pub(super) fn choice(&mut self, form: Keyword, test: &Expr, branch: Branch) -> Option<Node> {
        if let Construct::Builtin(builtin, call) = self.machine.construct(test)
            && is_predicate(builtin, call)
        {
            return self.predicate(Fallback { builtin, syntax: call.clone() }, branch);
        }
        branch.on(self.test(form, test)?)
    }

    fn predicate(&mut self, fallback: Fallback, branch: Branch) -> Option<Node> {
        match fallback.builtin {
            Equal => self.compare(fallback, |a, b| a == b, branch),
            Less => self.compare(fallback, |a, b| a < b, branch),
            Greater => self.compare(fallback, |a, b| a > b, branch),
            LessOrEqual => self.compare(fallback, |a, b| a <= b, branch),
            GreaterOrEqual => self.compare(fallback, |a, b| a >= b, branch),
            Builtin::IsNull => {
                let call = fallback.syntax.clone();
                specialise!(self, &call.operands[0], [Local], |list| branch.on(IsNull { list, fallback }))
            }
            _ => {
                specialise!(self, &fallback.syntax.operands[0], [Local], |operand| branch.on(IsPair(operand)))
            }
        }
    }

    fn compare(
        &mut self,
        fallback: Fallback,
        relation: impl Fn(f64, f64) -> bool + 'static,
        branch: Branch,
    ) -> Option<Node> {
        let call = fallback.syntax.clone();
        specialise!(self, &call.operands[0], [Local, Content], |left| {
            specialise!(self, &call.operands[1], [Local, Literal], |right| {
                branch.on(Compare { relation, left, right, fallback })
            })
        })
    }
}
