//! Finds where a text defines and uses names that are not local.

use crate::lang::Span;
use crate::lang::reader::{Name, Sexp, SexpKind, TokenKind};
use crate::lang::syntax::{Builtin, Expr, ExprKind, Form, Home, Keyword, Lambda};
use crate::text::Lexer;

#[derive(Clone, Copy)]
pub struct NameUse<'e> {
    pub name: &'e str,
    pub span: Span,
    /// The operands, if the name is an operator here. A `cond` has none.
    pub operands: Option<&'e [Expr]>,
    pub in_function: bool,
    /// The operand after it, if it is an operand.
    pub next: Option<&'e Expr>,
}

/// Visits each use, in the order of the text. For a `cond`, the span is that of the whole form.
pub fn each_use<'e>(form: &'e Form, visit: &mut dyn FnMut(NameUse<'e>)) {
    Walk { visit, in_function: false }.expr(form.expr(), None, None);
}

struct Walk<'v, 'e> {
    visit: &'v mut dyn FnMut(NameUse<'e>),
    in_function: bool,
}

impl<'e> Walk<'_, 'e> {
    fn expr(&mut self, expr: &'e Expr, operands: Option<&'e [Expr]>, next: Option<&'e Expr>) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Variable(variable) if variable.home == Home::Global => {
                (self.visit)(NameUse {
                    name: &variable.name,
                    span,
                    operands,
                    in_function: self.in_function,
                    next,
                });
            }
            ExprKind::Variable(_) | ExprKind::Number(_) | ExprKind::Boolean(_) | ExprKind::Text(_) => {}
            ExprKind::Call(call) => {
                self.expr(&call.operator, Some(&call.operands), None);
                self.exprs(&call.operands);
            }
            ExprKind::Lambda(lambda) => self.function(lambda),
            ExprKind::Let(form) => {
                self.exprs(&form.values);
                self.exprs(&form.body);
            }
            ExprKind::Letrec(form) => {
                for function in &form.functions {
                    self.function(function);
                }
                self.exprs(&form.body);
            }
            ExprKind::Cond(clauses) => {
                // No later definition can change what this form means, even in a function.
                let name = Keyword::Cond.name();
                (self.visit)(NameUse { name, span, operands: Some(&[]), in_function: false, next });
                for clause in clauses {
                    self.exprs(clause.test.as_slice());
                    self.exprs(&clause.body);
                }
            }
        }
    }

    fn exprs(&mut self, exprs: &'e [Expr]) {
        for (index, expr) in exprs.iter().enumerate() {
            self.expr(expr, None, exprs.get(index + 1));
        }
    }

    fn function(&mut self, lambda: &'e Lambda) {
        let outside = std::mem::replace(&mut self.in_function, true);
        self.exprs(&lambda.body);
        self.in_function = outside;
    }
}

/// Whether `require` stands in a function or as a value. It may then redefine a name in the middle of any call.
pub fn may_require_in_a_call(form: &Form) -> bool {
    let mut is_found = false;
    each_use(form, &mut |it| {
        is_found |= it.name == Builtin::Require.name() && (it.operands.is_none() || it.in_function);
    });
    is_found
}

/// Gives the chosen names their standard meaning wherever they are operators, but not in a form that binds them.
pub fn make_calls_standard(sexp: &mut Sexp, is_chosen: &dyn Fn(&str) -> bool) {
    let bound: Vec<Name> =
        sexp.binders().into_iter().filter_map(Sexp::name).filter(|name| is_chosen(name)).cloned().collect();
    let SexpKind::List(items) = &mut sexp.kind else { return };
    if let Some(head) = items.first_mut()
        && let Some(name) = head.name().filter(|name| is_chosen(name))
    {
        head.kind = SexpKind::StandardName(name.clone());
    }
    let is_still_chosen = |name: &str| !bound.iter().any(|other| **other == *name) && is_chosen(name);
    for item in items {
        make_calls_standard(item, if bound.is_empty() { is_chosen } else { &is_still_chosen });
    }
}

/// Each name that follows `(define` or `(define (`, with its offset. The text need not parse.
pub fn defined_names(text: &str) -> Vec<(Name, usize)> {
    let mut names = Vec::new();
    let mut follows_define = false;
    for token in Lexer::new(text) {
        match token.kind {
            TokenKind::Name(name) if follows_define => {
                names.push((name, token.range.start));
                follows_define = false;
            }
            TokenKind::Name(name) => follows_define = name.eq_ignore_ascii_case("define"),
            TokenKind::Open { .. } | TokenKind::Comment => {}
            _ => follows_define = false,
        }
    }
    names
}
