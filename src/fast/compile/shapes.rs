//! Specialises nodes by the shape of their operands.

use super::Compiler;
use super::operations::fallback;
use crate::fast::node::Local;
use crate::fast::nodes::{Captured, Constant, Deref, Global, Literal};
use crate::lang::syntax::{Builtin, Construct, Expr, Home, Place, Variable};

/// An operand that is simple enough to be compiled into the node that uses it.
pub enum Shape {
    Literal(Literal),
    Text(Constant),
    Local(Local),
    /// `(deref x)`, where `x` is in the frame. A variable of the other languages is read in this way.
    Content(Deref<Local>),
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
        match self.machine.construct(expr) {
            Construct::Number(number) => Some(Shape::Literal(Literal(number))),
            Construct::Text(text) => Some(Shape::Text(Constant(text.into()))),
            Construct::Variable(variable) => self.shape_of_variable(variable, expr),
            Construct::Deref(target) => {
                let Construct::Variable(variable) = self.machine.construct(target) else { return None };
                let Shape::Local(target) = self.shape_of_variable(variable, target)? else { return None };
                Some(Shape::Content(Deref { target, fallback: fallback(Builtin::Deref, expr)? }))
            }
            _ => None,
        }
    }

    fn shape_of_variable(&mut self, variable: &Variable, expr: &Expr) -> Option<Shape> {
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
