//! The syntax tree.

use std::rc::Rc;

use crate::reader::{Name, Text};
use crate::source::Span;

/// What may stand at the top level.
pub enum Form {
    Define { name: Name, value: Expr, span: Span },
    Expression(Expr),
}

pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

pub enum ExprKind {
    Number(f64),
    Boolean(bool),
    Text(Rc<Text>),
    Variable(Variable),
    /// Anything shaped like a call, `(if …)` and `(set! …)` included. A later `define` can take over
    /// the operator's name, so its meaning is settled only when the code is about to run.
    Call(Rc<Call>),
    Lambda(Rc<Lambda>),
    Let(Box<Let>),
    Letrec(Box<Letrec>),
    Cond(Vec<Clause>),
}

pub struct Variable {
    pub name: Name,
    pub home: Home,
}

/// Where a name is looked up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Home {
    /// In an enclosing `lambda` or `let`.
    Local,
    /// Among the program's definitions, and then among the standard ones.
    Global,
    /// Among the prelude, the built-ins and the forms only.
    Standard,
}

pub struct Call {
    pub span: Span,
    pub operator: Expr,
    pub operands: Vec<Expr>,
}

pub struct Lambda {
    pub span: Span,
    /// The name that it was first bound to, for messages.
    pub name: Option<Name>,
    pub parameters: Vec<Name>,
    /// The local variables from outside that the body uses.
    pub free: Vec<Name>,
    pub body: Vec<Expr>,
}

pub struct Binding {
    pub name: Name,
    pub value: Expr,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LetKind {
    /// `let`
    Parallel,
    /// `let*`
    Sequential,
    /// `let-local`: a `let*` that frees its cells when it ends.
    Local,
}

pub struct Let {
    pub kind: LetKind,
    pub bindings: Vec<Binding>,
    pub body: Vec<Expr>,
}

pub struct Letrec {
    pub functions: Vec<(Name, Rc<Lambda>)>,
    pub body: Vec<Expr>,
}

pub struct Clause {
    /// `None` for `else`.
    pub test: Option<Expr>,
    pub body: Vec<Expr>,
}

impl Form {
    pub fn span(&self) -> Span {
        match self {
            Form::Define { span, .. } => *span,
            Form::Expression(expr) => expr.span,
        }
    }
}

impl Expr {
    pub fn name(&self) -> Option<&Name> {
        match &self.kind {
            ExprKind::Variable(variable) => Some(&variable.name),
            _ => None,
        }
    }
}

impl Lambda {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("lambda")
    }
}
