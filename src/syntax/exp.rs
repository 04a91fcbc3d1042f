//! The lecture's abstract syntax: one kind of expression for each rule.

use std::rc::Rc;

use super::{Builtin, Call, Clause, Expr, ExprKind, Home, Keyword, Lambda, Let, LetKind, Letrec};
use super::{Standard, Variable};
use crate::reader::{Name, Text};
use crate::source::Span;

/// An expression, taken apart for the rule that applies to it.
pub enum Exp<'e> {
    Number(f64),
    Boolean(bool),
    Text(&'e Text),
    Variable(&'e Variable),
    Let(&'e Let),
    Letrec(&'e Rc<Letrec>),
    Lambda(&'e Rc<Lambda>),
    Call {
        call: &'e Rc<Call>,
        is_tail: bool,
    },
    Builtin(Builtin, &'e Rc<Call>),
    If {
        test: &'e Expr,
        then: &'e Expr,
        otherwise: &'e Expr,
    },

    Ref(&'e Expr),
    Deref(&'e Expr),
    Assign {
        target: &'e Expr,
        value: &'e Expr,
    },
    Free(&'e Expr),

    LetStar(&'e Let),
    LetLocal(&'e Let),
    Cond(&'e [Clause]),
    And(&'e [Expr]),
    Or(&'e [Expr]),
    Begin(&'e [Expr]),
    While {
        test: &'e Expr,
        body: &'e [Expr],
        size: usize,
    },
    Block {
        label: &'e Name,
        body: &'e [Expr],
    },
    Leave {
        label: &'e Name,
        place: Span,
        value: &'e [Expr],
    },

    /// A form with the wrong parts.
    Misshapen(Keyword),
}

/// Says whether a standard name has lost its meaning, as it does when the program defines that name.
pub type IsHidden<'a> = &'a dyn Fn(&str) -> bool;

impl Expr {
    pub fn exp(&self, is_hidden: IsHidden) -> Exp<'_> {
        match &self.kind {
            ExprKind::Number(number) => Exp::Number(*number),
            ExprKind::Boolean(truth) => Exp::Boolean(*truth),
            ExprKind::Text(text) => Exp::Text(text),
            ExprKind::Variable(variable) => Exp::Variable(variable),
            ExprKind::Lambda(lambda) => Exp::Lambda(lambda),
            ExprKind::Let(form) if form.kind == LetKind::Parallel => Exp::Let(form),
            ExprKind::Let(form) if form.kind == LetKind::Sequential => Exp::LetStar(form),
            ExprKind::Let(form) => Exp::LetLocal(form),
            ExprKind::Letrec(form) => Exp::Letrec(form),
            ExprKind::Cond(clauses) => Exp::Cond(clauses),
            ExprKind::Call(call) => match call.standard_operator(is_hidden) {
                Some(Standard::Keyword(keyword)) => keyword_form(keyword, call),
                Some(Standard::Builtin(builtin)) => builtin_form(builtin, call),
                None => Exp::Call { call, is_tail: self.is_tail(is_hidden) },
            },
        }
    }

    /// The lecture's name for the expression's rule, or one made in the same way.
    pub fn rule_name(&self, is_hidden: IsHidden) -> &'static str {
        match &self.kind {
            ExprKind::Number(_) => "NumExp",
            ExprKind::Boolean(_) => "BoolExp",
            ExprKind::Text(_) => "StrExp",
            ExprKind::Variable(_) => "VarExp",
            ExprKind::Lambda(_) => Keyword::Lambda.rule_name(),
            ExprKind::Let(form) => form.kind.keyword().rule_name(),
            ExprKind::Letrec(_) => Keyword::Letrec.rule_name(),
            ExprKind::Cond(_) => Keyword::Cond.rule_name(),
            ExprKind::Call(call) => match call.standard_operator(is_hidden) {
                Some(Standard::Keyword(keyword)) => keyword.rule_name(),
                Some(Standard::Builtin(builtin)) => builtin.rule_name(),
                None => "CallExp",
            },
        }
    }
}

fn keyword_form(keyword: Keyword, call: &Call) -> Exp<'_> {
    match (keyword, call.operands.as_slice()) {
        (Keyword::If, [test, then, otherwise]) => Exp::If { test, then, otherwise },
        (Keyword::And, tests) => Exp::And(tests),
        (Keyword::Or, tests) => Exp::Or(tests),
        (Keyword::Begin, body) => Exp::Begin(body),
        (Keyword::While, [test, body @ ..]) => Exp::While { test, body, size: call.size },
        (Keyword::Block, [label, body @ ..]) if let Some(label) = label.name() => Exp::Block { label, body },
        (Keyword::Leave, [target, value @ ..]) if let (Some(label), 0 | 1) = (target.name(), value.len()) => {
            Exp::Leave { label, place: target.span, value }
        }
        _ => Exp::Misshapen(keyword),
    }
}

fn builtin_form(builtin: Builtin, call: &Rc<Call>) -> Exp<'_> {
    match (builtin, call.operands.as_slice()) {
        (Builtin::Ref, [initial]) => Exp::Ref(initial),
        (Builtin::Deref, [target]) => Exp::Deref(target),
        (Builtin::Assign, [target, value]) => Exp::Assign { target, value },
        (Builtin::Free, [target]) => Exp::Free(target),
        _ => Exp::Builtin(builtin, call),
    }
}

impl Call {
    fn standard_operator(&self, is_hidden: IsHidden) -> Option<Standard> {
        let ExprKind::Variable(operator) = &self.operator.kind else { return None };
        operator.standard(is_hidden)
    }
}

impl Variable {
    /// The form or built-in function that it stands for, if any.
    pub fn standard(&self, is_hidden: IsHidden) -> Option<Standard> {
        self.standard.filter(|_| self.home == Home::Standard || !is_hidden(&self.name))
    }
}

impl LetKind {
    pub fn keyword(self) -> Keyword {
        match self {
            LetKind::Parallel => Keyword::Let,
            LetKind::Sequential => Keyword::LetStar,
            LetKind::Local => Keyword::LetLocal,
        }
    }
}
