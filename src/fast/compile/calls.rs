//! Picks the node for a call of a closure.

use std::rc::Rc;

use super::Compiler;
use super::shapes::{Shape, specialise, unrolled};
use crate::fast::node::{Node, Rule};
use crate::fast::nodes::{self, Changes, TailCall};
use crate::syntax::Call;

impl Compiler<'_> {
    pub(super) fn call(&mut self, call: &Rc<Call>, is_tail: bool) -> Option<Node> {
        specialise!(self, &call.operator, [Global, Local], |operator| match is_tail {
            true => self.tail_call(operator, call),
            false => self.inner_call(operator, call),
        })
    }

    fn inner_call(&mut self, operator: impl Rule, call: &Rc<Call>) -> Option<Node> {
        let (operands, syntax) = (self.exprs(&call.operands)?, call.clone());
        Some(unrolled!(operands, [1, 2, 3], |operands| Node::new(nodes::Call { operator, operands, syntax })))
    }

    fn tail_call(&mut self, operator: impl Rule, call: &Rc<Call>) -> Option<Node> {
        let is_changed = |&slot: &usize| !matches!(self.shape(&call.operands[slot]), Some(Shape::Local(it)) if it.0 == slot);
        let slots: Vec<usize> = (0..call.operands.len()).filter(is_changed).collect();
        let syntax = call.clone();
        Some(match slots[..] {
            [a] => Node::new(TailCall { operator, operands: self.changes([a], call)?, syntax }),
            [a, b] => Node::new(TailCall { operator, operands: self.changes([a, b], call)?, syntax }),
            [a, b, c] => Node::new(TailCall { operator, operands: self.changes([a, b, c], call)?, syntax }),
            _ => Node::new(TailCall { operator, operands: self.exprs(&call.operands)?, syntax }),
        })
    }

    fn changes<const CHANGES: usize>(
        &mut self,
        slots: [usize; CHANGES],
        call: &Call,
    ) -> Option<Changes<CHANGES>> {
        let values: Vec<Node> =
            slots.iter().map(|&slot| self.expr(&call.operands[slot])).collect::<Option<_>>()?;
        Some(Changes { slots, values: values.try_into().ok()?, count: call.operands.len() })
    }
}
