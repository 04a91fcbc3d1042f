//! Picks the nodes for arrays and records.

use std::rc::Rc;

use super::Compiler;
use super::shapes::specialise;
use crate::fast::node::Node;
use crate::fast::nodes::{Fallback, Field, GetMember, Index, SetMember};
use crate::lang::runtime::{Fields, Str};
use crate::lang::syntax::{Builtin, Expr, ExprKind};

impl Compiler<'_> {
    /// `array-ref` or `record-ref`.
    pub(super) fn get_member(&mut self, object: &Expr, selector: &Expr, fallback: Fallback) -> Option<Node> {
        let object = self.expr(object)?;
        Some(if fallback.builtin == Builtin::ArrayRef {
            specialise!(self, selector, [Local, Content], |index| {
                Node::new(GetMember { object, selector: Index(index), fallback })
            })
        } else {
            specialise!(self, selector, [Text], |name| {
                Node::new(GetMember { object, selector: Field(name), fallback })
            })
        })
    }

    /// `array-set!` or `record-set!`.
    pub(super) fn set_member(
        &mut self,
        object: &Expr,
        selector: &Expr,
        value: &Expr,
        fallback: Fallback,
    ) -> Option<Node> {
        let object = self.expr(object)?;
        let value = self.expr(value)?;
        Some(if fallback.builtin == Builtin::ArraySet {
            specialise!(self, selector, [Local, Content], |index| {
                Node::new(SetMember { object, selector: Index(index), value, fallback })
            })
        } else {
            specialise!(self, selector, [Text], |name| {
                Node::new(SetMember { object, selector: Field(name), value, fallback })
            })
        })
    }
}

/// The fields of `(record "name" value …)`, if each name is written out, has a value, and is not a repeat.
pub fn written_fields(operands: &[Expr]) -> Option<Rc<Fields>> {
    let names = operands.chunks(2).map(|field| match field {
        [Expr { kind: ExprKind::Text(name), .. }, _] => Some(Rc::new(Str::typed((**name).clone()))),
        _ => None,
    });
    Fields::new(names.collect::<Option<_>>()?).ok()
}
