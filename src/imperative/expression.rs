//! Expressions and operator precedence, for all four languages.

use std::rc::Rc;

use super::lexer::TokenKind;
use super::problem::{Problem, ProblemKind, Wanted};
use super::tokens::{Identifier, Parsed, Tokens};
use crate::lang::Span;
use crate::lang::reader::Text;

/// An expression. The type `Own` holds the kinds of expression that only one language has.
pub struct Expr<Own> {
    pub span: Span,
    pub kind: ExprKind<Own>,
}

pub enum ExprKind<Own> {
    Integer(f64),
    Boolean(bool),
    Text(Rc<Text>),
    Variable(Identifier),
    Unary(&'static str, Box<Expr<Own>>),
    /// Operators of one precedence, which group to the left. They are kept in a list, so that a long sum is not a
    /// deep tree.
    Chain(Box<Expr<Own>>, Vec<(&'static str, Expr<Own>)>),
    Own(Box<Own>),
}

/// Binary operators, loosest first, in TinyC and While.
pub const C_OPERATORS: &[&[&str]] =
    &[&["||"], &["&&"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

/// The parts of an expression's grammar that differ between the languages.
pub trait Grammar: Sized {
    const BINARY: &[&[&str]];
    const UNARY: &[&str];
    /// Whether `--x` is an error. A C programmer means a decrement by it, but its two signs would cancel.
    const REFUSES_DECREMENT: bool = false;

    /// What may stand between brackets.
    fn expression(tokens: &mut Tokens) -> Parsed<Expr<Self>>;

    /// An operand that only this language has, if one starts here.
    fn own_operand(tokens: &mut Tokens) -> Parsed<Option<Self>>;
}

pub fn binary<Own: Grammar>(tokens: &mut Tokens) -> Parsed<Expr<Own>> {
    chain(tokens, Own::BINARY)
}

fn chain<Own: Grammar>(tokens: &mut Tokens, levels: &[&[&'static str]]) -> Parsed<Expr<Own>> {
    let Some((operators, tighter)) = levels.split_first() else { return tokens.nested(unary) };
    let first = chain(tokens, tighter)?;
    let mut rest = Vec::new();
    while let Some(&operator) = operators.iter().find(|operator| tokens.fixed(0) == **operator) {
        // `a--b` is a subtraction. But `--b` at the start of a line, or `a-- - b`, was meant as a decrement.
        if tokens.peek(0).starts_line
            || tokens.peek(1).span.end < tokens.peek(2).span.start && tokens.fixed(2) == "-"
        {
            refuse_decrement::<Own>(tokens)?;
        }
        tokens.advance();
        rest.push((operator, chain(tokens, tighter)?));
    }
    Ok(if rest.is_empty() {
        first
    } else {
        Expr { span: tokens.since(first.span), kind: ExprKind::Chain(Box::new(first), rest) }
    })
}

fn refuse_decrement<Own: Grammar>(tokens: &Tokens) -> Parsed<()> {
    let is_on_a_variable =
        matches!(tokens.peek(2).kind, TokenKind::Identifier(_) | TokenKind::Fixed("*" | "-"));
    if Own::REFUSES_DECREMENT && tokens.at_decrement() && is_on_a_variable {
        return Err(Problem::new(ProblemKind::DecrementInExpression, tokens.span().to(tokens.peek(1).span)));
    }
    Ok(())
}

fn unary<Own: Grammar>(tokens: &mut Tokens) -> Parsed<Expr<Own>> {
    let start = tokens.span();
    refuse_decrement::<Own>(tokens)?;
    let kind = if let Some(own) = Own::own_operand(tokens)? {
        ExprKind::Own(Box::new(own))
    } else if let Some(&operator) = Own::UNARY.iter().find(|operator| tokens.take(operator)) {
        ExprKind::Unary(operator, Box::new(tokens.nested(unary)?))
    } else if tokens.fixed(0) == "(" {
        tokens.bracketed(Own::expression)?.kind
    } else {
        let kind = match tokens.peek(0).kind.clone() {
            TokenKind::Integer(integer) => ExprKind::Integer(integer),
            TokenKind::Text(text) => ExprKind::Text(text),
            TokenKind::Identifier(name) => ExprKind::Variable(Identifier { name, span: start }),
            TokenKind::Fixed(truth @ ("true" | "false")) => ExprKind::Boolean(truth == "true"),
            _ => return Err(tokens.expected(Wanted::Expression)),
        };
        tokens.advance();
        kind
    };
    Ok(Expr { span: tokens.since(start), kind })
}
