//! CLU's syntax tree.

use crate::imperative::expression;
use crate::imperative::tokens::Identifier;
use crate::lang::Span;

pub type Expr = expression::Expr<Own>;

pub enum Own {
    Real(f64),
    Nil,
    /// A literal, a name or brackets.
    Plain(Expr),
    /// What an equate may stand for.
    Type(TypeSpec),
    Call(Identifier, Vec<Expr>),
    /// `type$name(…)`
    Operation(TypeSpec, Identifier, Vec<Expr>),
    Field(Expr, Identifier),
    Element(Expr, Expr),
    /// `type$[…]`
    Elements(TypeSpec, Vec<Expr>),
    /// `type${…}`
    Fields(TypeSpec, Vec<(Vec<Identifier>, Expr)>),
}

pub struct TypeSpec {
    pub span: Span,
    pub kind: TypeKind,
}

pub enum TypeKind {
    Basic(&'static str),
    Named(Identifier),
    /// An array or a sequence.
    Of(&'static str, Box<TypeSpec>),
    /// A record, a struct, a variant or a oneof.
    With(&'static str, Vec<Declaration>),
}

/// `a, b: type`
pub struct Declaration {
    pub names: Vec<Identifier>,
    pub declared: TypeSpec,
}

pub struct Equate {
    pub span: Span,
    pub name: Identifier,
    pub value: Expr,
}

pub struct Procedure {
    pub span: Span,
    pub name: Identifier,
    pub parameters: Vec<Declaration>,
    pub result: Option<TypeSpec>,
    pub body: Body,
}

#[derive(Default)]
pub struct Body {
    pub span: Span,
    pub equates: Vec<Equate>,
    pub statements: Vec<Statement>,
}

/// Only an input has statements and an answer.
#[derive(Default)]
pub struct CluProgram {
    pub top: Body,
    pub procedures: Vec<Procedure>,
    pub answer: Option<Expr>,
}

pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Declare(Vec<Declaration>, Option<Expr>),
    Assign(Vec<Identifier>, Vec<Expr>),
    /// To a field or an element.
    Store(Expr, Expr),
    Call(Expr),
    If(Vec<(Expr, Body)>, Option<Body>),
    While(Expr, Body),
    /// The variable, with its type if it is declared here, and the iterator.
    For(Identifier, Option<TypeSpec>, Expr, Body),
    Begin(Body),
    Tagcase(Expr, Vec<Arm>, Option<Body>),
    Return(Option<Expr>),
    /// `break` or `continue`
    Jump(&'static str),
}

pub struct Arm {
    pub tags: Vec<Identifier>,
    pub variable: Option<(Identifier, TypeSpec)>,
    pub body: Body,
}
