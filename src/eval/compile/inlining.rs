//! Compiles a call of one of the prelude's one-line functions, such as `cadr` or `even?`, as that function's body.

use std::mem::replace;
use std::rc::Rc;

use super::names::Meaning;
use super::scopes::let_rule;
use super::shapes::Shape;
use super::{Compiler, Position};
use crate::eval::node::Node;
use crate::eval::rules::Inlined;
use crate::syntax::{Builtin, Call, Expr, ExprKind, Keyword, Lambda};

impl Compiler<'_> {
    /// The function that `call` calls, if it is the prelude's and nobody watches. Then no `define` can change it
    /// without this code being compiled again.
    fn prelude_function(&mut self, call: &Call) -> Option<Rc<Lambda>> {
        let name = call.operator.name().filter(|name| self.machine.globals.is_standard(name))?;
        let slot = self.machine.globals.standard_slot(name);
        let is_meant =
            matches!(self.meaning_of(&call.operator), Some(Meaning::Global(meant)) if meant == slot);
        let lambda = &self.machine.globals.get(slot).as_closure()?.function.lambda;
        let fits = lambda.parameters.len() == call.operands.len();
        (is_meant && fits && !self.machine.watching.follows_steps).then(|| lambda.clone())
    }

    /// Whether `expr` uses only variables, constants, `if` and built-in functions. So it cannot recurse.
    fn is_simple(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Variable(_) => true,
            ExprKind::Call(call) => {
                matches!(
                    self.meaning_of(&call.operator),
                    Some(Meaning::Builtin(_) | Meaning::Keyword(Keyword::If))
                ) && call.operands.iter().all(|operand| self.is_simple(operand))
            }
            _ => false,
        }
    }

    pub(super) fn inlined(&mut self, call: &Call) -> Option<Node> {
        let lambda = self.prelude_function(call)?;
        let [body] = lambda.body.as_slice() else { return None };
        if !self.is_simple(body) {
            return None;
        }
        // An argument that is a variable stays where it is. The others are bound as by `let`.
        let (height, mut values) = (self.height, Vec::new());
        let mut place = |operand: &Expr| match self.shape(operand) {
            Shape::Local(variable) => vec![variable.0],
            _ => {
                values.push(self.inner(operand));
                self.height += 1;
                vec![self.height - 1]
            }
        };
        let parameters =
            lambda.parameters.iter().cloned().zip(call.operands.iter().map(&mut place)).collect();
        let locals = replace(&mut self.locals, parameters);
        let body = self.expr(body, Position::Inner).boxed();
        (self.locals, self.height) = (locals, height);
        let body = Node::new(Inlined { body, function: lambda, site: call.span });
        Some(if values.is_empty() { body } else { let_rule(values, body, Position::Inner) })
    }

    /// The operand of the prelude's `not`, if it is sure to be a boolean. Then `not` cannot fail, and only has to
    /// swap the branches.
    pub(super) fn negated<'c>(&mut self, call: &'c Call) -> Option<&'c Expr> {
        use Builtin::*;
        let [operand @ Expr { kind: ExprKind::Call(inner), .. }] = call.operands.as_slice() else {
            return None;
        };
        let is_boolean = matches!(
            self.meaning_of(&inner.operator),
            Some(Meaning::Builtin(Equal | Less | Greater | LessOrEqual | GreaterOrEqual | IsNull | IsPair))
        );
        (is_boolean && self.prelude_function(call)?.name() == "not").then_some(operand)
    }
}
