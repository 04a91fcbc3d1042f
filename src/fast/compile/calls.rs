//! Picks the node for a call of a closure.

use std::rc::Rc;

use super::Compiler;
use super::shapes::specialise;
use crate::fast::node::Node;
use crate::fast::nodes::{self, TailCall};
use crate::lang::syntax::Call;

impl Compiler<'_> {
    pub(super) fn call(&mut self, call: &Rc<Call>, is_tail: bool) -> Option<Node> {
        let operands = self.waiting(call.operands.iter())?;
        let syntax = call.clone();
        Some(specialise!(self, &call.operator, [Global, Local], |operator| {
            if is_tail {
                Node::new(TailCall::new(operator, operands, syntax))
            } else {
                Node::new(nodes::Call { operator, operands, syntax })
            }
        }))
    }
}
