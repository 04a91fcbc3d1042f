//! Specialises nodes by the shape of their operands.

use super::Compiler;
use crate::fast::node::Local;
use crate::fast::nodes::{Captured, Global, Literal};
use crate::syntax::{Exp, Expr, Home, Place};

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
        match self.machine.exp(expr) {
            Exp::Number(number) => Some(Shape::Literal(Literal(number))),
            Exp::Variable(variable) if variable.home != Home::Local => {
                self.global(variable, expr).map(Shape::Global)
            }
            Exp::Variable(variable) => {
                match (self.slot(&variable.name), self.outer.places.get(&variable.name)) {
                    (Some(slot), _) => Some(Shape::Local(slot)),
                    (_, Some(Place::Captured(index))) => Some(Shape::Captured(Captured(*index))),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
