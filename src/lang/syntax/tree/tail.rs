//! Finds the expressions in tail position: those whose value is the value of the function around them.

use std::rc::Rc;

use crate::lang::syntax::{Expr, ExprKind, Home, IsHidden, Keyword, Standard, TailParts, Variable};

/// For an expression in tail position, the keywords of the forms around it, one bit each. A program that defines
/// one of those names makes that form a call, whose operands are not in tail position.
#[derive(Clone, Copy, Default)]
pub struct Tail(Option<u32>);

/// Those of a form's `parts` that are in tail position when the form is.
fn tail_parts(keyword: Keyword, parts: &mut [Expr]) -> &mut [Expr] {
    match keyword.tail_parts() {
        TailParts::None => &mut [],
        TailParts::Last => last_of(parts),
        TailParts::Branches => parts.get_mut(1..).unwrap_or_default(),
    }
}

fn last_of(body: &mut [Expr]) -> &mut [Expr] {
    let before = body.len().saturating_sub(1);
    &mut body[before..]
}

pub fn mark_body(body: &mut [Expr]) {
    mark(last_of(body), 0);
}

fn mark(exprs: &mut [Expr], keywords: u32) {
    for expr in exprs {
        expr.tail = Tail(Some(keywords));
        match &mut expr.kind {
            ExprKind::Let(form) => mark(tail_parts(form.kind.keyword(), &mut form.body), keywords),
            ExprKind::Letrec(form) => mark(tail_parts(Keyword::Letrec, &mut just_made(form).body), keywords),
            ExprKind::Cond(clauses) => {
                for clause in clauses {
                    mark(tail_parts(Keyword::Cond, &mut clause.body), keywords);
                }
            }
            ExprKind::Call(call) => {
                if let ExprKind::Variable(Variable { standard, home, .. }) = call.operator.kind
                    && let Some(Standard::Keyword(keyword)) = standard
                {
                    let bit = u32::from(home == Home::Global) << keyword as u32;
                    mark(tail_parts(keyword, &mut just_made(call).operands), keywords | bit);
                }
            }
            ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Text(_) | ExprKind::Variable(_) => {}
            // Its own body was marked when it was parsed.
            ExprKind::Lambda(_) => {}
        }
    }
}

fn just_made<T>(syntax: &mut Rc<T>) -> &mut T {
    Rc::get_mut(syntax).expect("nothing shares syntax while it is parsed")
}

impl Expr {
    pub fn is_tail(&self, is_hidden: IsHidden) -> bool {
        let Tail(Some(keywords)) = self.tail else { return false };
        let is_now_a_call = |(bit, name): (usize, &&str)| keywords >> bit & 1 == 1 && is_hidden(name);
        !Keyword::NAMES.iter().enumerate().any(is_now_a_call)
    }
}
