//! Specialises nodes by the shape of their operands.

use super::Compiler;
use crate::fast::node::Local;
use crate::fast::nodes::{Captured, Global, Literal};
use crate::lang::syntax::{Expr, ExprKind, Home, Place};

/// An operand that is simple enough to be compiled into the node that uses it.
pub enum Shape {
    Literal(Literal),
    Local(Local),
    Captured(Captured),
    Global(Global),
}

/// Runs `$body` with `$operand` as its own type if it has one of the listed shapes, and otherwise as a `Node`.
macro_rules! specialise {
    ($compiler:expr, $expr:expr, [$($shape:ident),*], |$operand:ident| $body:expr) => {
        match $compiler.shape($expr) {
            $(Some(super::shapes::Shape::$shape($operand)) => $body,)*
            _ => {
                let $operand = $compiler.expr($expr)?;
                $body
            }
        }
    };
}
pub(super) use specialise;

impl Compiler<'_> {
    pub(super) fn shape(&mut self, expr: &Expr) -> Option<Shape> {
        if let ExprKind::Number(number) = expr.kind {
            return Some(Shape::Literal(Literal(number)));
        }
        let ExprKind::Variable(variable) = &expr.kind else { return None };
        if variable.home != Home::Local {
            return self.global(variable, expr).map(Shape::Global);
        }
        if let Some(slot) = self.slot(&variable.name) {
            return Some(Shape::Local(slot));
        }
        match self.outer.places.get(&variable.name)? {
            Place::Captured(index) => Some(Shape::Captured(Captured(*index))),
            Place::Sibling(_) => None,
        }
    }
}
