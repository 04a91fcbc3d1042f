//! Specialises rules by the shape of their operands. This changes speed only, never meaning.

use std::rc::Rc;

use super::Compiler;
use super::names::Meaning;
use crate::eval::rules::{
    Captured, Constant, Current, Deref, Fallback, Global, Literal, Local, Select, Sibling,
};
use crate::runtime::Place;
use crate::syntax::{Builtin, Call, Expr, ExprKind};

/// An operand that is simple enough to be compiled into the rule that uses it.
pub enum Shape {
    Literal(Literal),
    Text(Constant),
    Local(Local),
    Global(Global),
    Current(Current),
    Sibling(Sibling),
    Captured(Captured),
    /// `(deref local)`
    Content(Deref<Local>),
    /// `(car local)`
    First(Select<Local, true>),
    /// `(cdr local)`
    Rest(Select<Local, false>),
    Other,
}

/// Runs `$body` with `$operand` as its own type if it has one of the listed shapes, and otherwise as a `Node`.
macro_rules! specialise {
    ($compiler:expr, $expr:expr, [$($shape:ident),*], |$operand:ident| $body:expr) => {
        match $compiler.shape($expr) {
            $(super::shapes::Shape::$shape($operand) => $body,)*
            _ => {
                let $operand = $compiler.inner($expr);
                $body
            }
        }
    };
}
pub(super) use specialise;

/// Runs `$body` with `$nodes` as an array if they are few. Their number is then part of a type, and loops unroll.
macro_rules! unrolled {
    ($vector:expr, |$nodes:ident| $body:expr) => {
        unrolled!($vector, [1, 2, 3], |$nodes| $body)
    };
    ($vector:expr, [$($count:literal),*], |$nodes:ident| $body:expr) => {
        match $vector {
            $(few if few.len() == $count => {
                let $nodes: [Node; $count] = $crate::eval::compile::shapes::into_array(few);
                $body
            })*
            $nodes => $body,
        }
    };
}
pub(super) use unrolled;

pub fn into_array<T, const COUNT: usize>(items: Vec<T>) -> [T; COUNT] {
    items.try_into().unwrap_or_else(|_| unreachable!("the caller has counted them"))
}

impl Compiler<'_> {
    pub(super) fn shape(&mut self, expr: &Expr) -> Shape {
        self.cost += 1;
        match &expr.kind {
            // An observer must see every operand evaluated.
            _ if self.is_observed => Shape::Other,
            ExprKind::Number(number) => Shape::Literal(Literal(*number)),
            ExprKind::Text(text) => Shape::Text(Constant((**text).clone().into())),
            ExprKind::Variable(variable) => match self.meaning(variable) {
                Meaning::Global(slot) => {
                    Shape::Global(Global { slot, name: variable.name.clone(), span: expr.span })
                }
                Meaning::Local => {
                    match (self.slot(&variable.name), self.function.outer.places.get(&variable.name)) {
                        (Some(slot), _) => Shape::Local(Local(slot)),
                        (_, Some(Place::Sibling { id, .. })) if *id == self.function.id => {
                            Shape::Current(Current)
                        }
                        (_, Some(Place::Sibling { id, .. })) => {
                            Shape::Sibling(Sibling(self.machine.code.functions[*id].clone()))
                        }
                        (_, Some(Place::Captured(index))) => Shape::Captured(Captured(*index)),
                        _ => Shape::Other,
                    }
                }
                _ => Shape::Other,
            },
            ExprKind::Call(call) => self.call_shape(call).unwrap_or(Shape::Other),
            _ => Shape::Other,
        }
    }

    fn call_shape(&mut self, call: &Rc<Call>) -> Option<Shape> {
        let [operand @ Expr { kind: ExprKind::Variable(_), span }] = call.operands.as_slice() else {
            return None;
        };
        let Meaning::Builtin(builtin) = self.meaning_of(&call.operator)? else { return None };
        let Shape::Local(local) = self.shape(operand) else { return None };
        match builtin {
            Builtin::Deref if self.machine.observer.is_none() => Some(Shape::Content(Deref {
                target: local,
                fallback: Fallback { builtin, syntax: call.clone() },
            })),
            Builtin::Car => Some(Shape::First(Select { pair: local, operand_span: *span })),
            Builtin::Cdr => Some(Shape::Rest(Select { pair: local, operand_span: *span })),
            _ => None,
        }
    }
}
