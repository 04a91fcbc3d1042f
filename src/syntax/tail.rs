//! Finds the expressions in tail position: those whose value is the value of the function around them.

use std::rc::Rc;

use super::{Expr, ExprKind, Home, IsHidden, Keyword, LetKind, Standard, Variable};

/// For an expression in tail position, the keywords of the forms around it, one bit each. A program that defines
/// one of those names makes that form a call, whose operands are not in tail position.
#[derive(Clone, Copy, Default)]
pub struct Tail(Option<u32>);

/// The operands whose value is the form's value.
fn tail_operands(keyword: Keyword, operands: &mut [Expr]) -> &mut [Expr] {
    match (keyword, operands) {
        (Keyword::If, [_, branches @ ..]) => branches,
        (Keyword::And | Keyword::Or | Keyword::Begin, body) => last_of(body),
        _ => &mut [],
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
            ExprKind::Let(form) if form.kind != LetKind::Local => mark(last_of(&mut form.body), keywords),
            ExprKind::Letrec(form) => mark(last_of(&mut just_made(form).body), keywords),
            ExprKind::Cond(clauses) => {
                clauses.iter_mut().for_each(|it| mark(last_of(&mut it.body), keywords))
            }
            ExprKind::Call(call) => {
                if let ExprKind::Variable(Variable { standard, home, .. }) = call.operator.kind
                    && let Some(Standard::Keyword(keyword)) = standard
                {
                    let bit = u32::from(home == Home::Global) << keyword as u32;
                    mark(tail_operands(keyword, &mut just_made(call).operands), keywords | bit);
                }
            }
            _ => {}
        }
    }
}

fn just_made<T>(syntax: &mut Rc<T>) -> &mut T {
    Rc::get_mut(syntax).expect("nothing shares syntax while it is parsed")
}

impl Expr {
    pub fn is_tail(&self, is_hidden: IsHidden) -> bool {
        let names = || Keyword::NAMES.iter().enumerate();
        self.tail
            .0
            .is_some_and(|keywords| !names().any(|(bit, name)| keywords >> bit & 1 == 1 && is_hidden(name)))
    }
}
