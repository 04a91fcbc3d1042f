//! The syntax tree.

mod forms;
pub(super) mod tail;

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::rc::Rc;

pub use forms::{Binds, Construct, IsHidden, Keyword, LetKind, Rule, TailParts};
use tail::Tail;

use crate::lang::Span;
use crate::lang::reader::{Mark, Name, Text};
use crate::lang::syntax::Builtin;

/// What may stand at the top level.
#[derive(Clone)]
pub enum Form {
    Define { name: Name, value: Expr, span: Span },
    Expression(Expr),
}

#[derive(Clone)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
    tail: Tail,
}

#[derive(Clone)]
pub enum ExprKind {
    Number(f64),
    Boolean(bool),
    Text(Rc<Text>),
    Variable(Variable),
    /// Anything shaped like a call, `(if …)` and `(set! …)` included. A later `define` can take over
    /// the operator's name, so [`Expr::construct`] settles what it is only when it is about to run.
    Call(Rc<Call>),
    Lambda(Rc<Lambda>),
    Let(Box<Let>),
    Letrec(Rc<Letrec>),
    Cond(Vec<Clause>),
}

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub home: Home,
    /// What RefLang itself means by a name that is not local.
    pub(super) standard: Option<Standard>,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standard {
    Builtin(Builtin),
    Keyword(Keyword),
}

pub struct Call {
    pub span: Span,
    pub operator: Expr,
    pub operands: Vec<Expr>,
    /// How many expressions it holds.
    pub size: usize,
    /// A marked expression is stored as a `begin` around it, with the mark here.
    pub mark: Option<Mark>,
}

#[derive(Default)]
pub struct Lambda {
    pub span: Span,
    /// The name that it was first bound to, for messages.
    pub name: Option<Name>,
    pub parameters: Vec<Name>,
    pub body: Vec<Expr>,
    /// The local variables from outside that the body uses.
    pub free: Vec<Name>,
    pub outer: Rc<Outer>,
    /// How many expressions the body has, without those of inner functions.
    pub size: usize,
    /// Where the accelerator keeps its code.
    pub code: Cell<Option<usize>>,
    pub(super) used_captures: OnceCell<Vec<usize>>,
}

/// The variables around a function. The functions of one `letrec` share this.
#[derive(Default)]
pub struct Outer {
    /// Those whose values a closure keeps.
    pub captured: Vec<Name>,
    pub places: HashMap<Name, Place>,
}

#[derive(Clone, Copy)]
pub enum Place {
    Captured(usize),
    /// A function of the same `letrec`. It is not captured, because that would be a cycle of `Rc`s;
    /// its closure is made again from the same captured values when it is needed.
    Sibling(usize),
}

#[derive(Clone)]
pub struct Let {
    pub kind: LetKind,
    pub names: Vec<Name>,
    pub values: Vec<Expr>,
    pub body: Vec<Expr>,
}

pub struct Letrec {
    pub names: Vec<Name>,
    pub functions: Vec<Rc<Lambda>>,
    pub outer: Rc<Outer>,
    pub body: Vec<Expr>,
}

#[derive(Clone)]
pub struct Clause {
    /// `None` for `else`.
    pub test: Option<Expr>,
    pub body: Vec<Expr>,
}

impl Form {
    pub fn expr(&self) -> &Expr {
        match self {
            Form::Define { value, .. } | Form::Expression(value) => value,
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Form::Define { span, .. } => *span,
            Form::Expression(expr) => expr.span,
        }
    }
}

impl Expr {
    pub(super) fn new(span: Span, kind: ExprKind) -> Expr {
        Expr { span, kind, tail: Tail::default() }
    }

    pub fn mark(&self) -> Option<&Mark> {
        if let ExprKind::Call(call) = &self.kind { call.mark.as_ref() } else { None }
    }

    pub fn name(&self) -> Option<&Name> {
        if let ExprKind::Variable(variable) = &self.kind { Some(&variable.name) } else { None }
    }
}

impl Standard {
    pub fn name(self) -> &'static str {
        match self {
            Standard::Builtin(builtin) => builtin.name(),
            Standard::Keyword(keyword) => keyword.name(),
        }
    }

    pub fn named(name: &str) -> Option<Standard> {
        Builtin::named(name).map(Standard::Builtin).or_else(|| Keyword::named(name).map(Standard::Keyword))
    }
}

impl Lambda {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("lambda")
    }
}
