//! While's syntax tree and parser. Every loop becomes one general form.

use crate::imperative::PhraseKind;
use crate::imperative::expression::{self, C_OPERATORS, ExprKind, Grammar, binary};
use crate::imperative::if_chain::IfChain;
use crate::imperative::lexer::{TokenKind, Vocabulary};
use crate::imperative::problem::Wanted;
use crate::imperative::tokens::{Identifier, Parsed, Tokens};
use crate::lang::Span;
use crate::text::Purpose;

pub const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &[
        "skip", "var", "print", "if", "then", "else", "break", "continue", "switch", "case", "default",
        "while", "do", "for", "in", "true", "false", "goto",
    ],
    symbols: &[
        "||", "&&", "==", "!=", "<=", ">=", ":=", "...", "..", "<", ">", "+", "-", "*", "/", "%", "!", "=",
        "(", ")", "{", "}", ";", ":",
    ],
    line_comment: "//",
    ignores_case: false,
    has_reals: false,
    has_character_quote: false,
};

pub type Expr = expression::Expr<Own>;

/// While adds no expression of its own.
pub enum Own {}

impl Grammar for Own {
    const BINARY: &[&[&str]] = C_OPERATORS;
    const UNARY: &[&str] = &["-", "!"];
    const REFUSES_DECREMENT: bool = true;

    fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
        binary(tokens)
    }

    fn own_operand(_: &mut Tokens) -> Parsed<Option<Own>> {
        Ok(None)
    }
}

pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Sequence(Vec<Statement>),
    /// The `PhraseKind` says whether it was written with `:=`, `++` or `--`.
    Assign(PhraseKind, Identifier, Expr),
    Print(Expr),
    If(IfChain<Expr, Statement>),
    Loop(Box<Loop>),
    /// `break` or `continue`, and its label.
    Jump(&'static str, Option<Identifier>),
    Goto(Identifier),
    /// A labelled statement other than a loop. A loop keeps its label in [`Loop`].
    Labelled(Identifier, Box<Statement>),
    Switch(Expr, Vec<Case>),
}

impl Statement {
    pub fn is_empty(&self) -> bool {
        matches!(&self.kind, StatementKind::Sequence(statements) if statements.is_empty())
    }

    pub fn labels(&self) -> Vec<&Identifier> {
        match &self.kind {
            StatementKind::Labelled(label, inside) => [vec![label], inside.labels()].concat(),
            StatementKind::Loop(looping) => looping.label.iter().collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Loop {
    pub label: Option<Identifier>,
    pub start: Option<Statement>,
    pub test: Expr,
    /// Which kind of loop the user wrote.
    pub written_as: PhraseKind,
    pub body: Statement,
    pub step: Option<Statement>,
}

pub struct Case {
    pub span: Span,
    /// `None` for `default`.
    pub value: Option<i64>,
    pub body: Statement,
}

/// An input may end with an expression.
pub fn program(tokens: &mut Tokens, purpose: Purpose) -> Parsed<(Statement, Option<Expr>)> {
    let mut answer = None;
    let program = sequence_until(tokens, |tokens| {
        answer = (purpose == Purpose::Input).then(|| tokens.rest_as(binary)).flatten();
        answer.is_some()
    })?;
    tokens.expect_end(Wanted::Statement)?;
    Ok((program, answer))
}

fn sequence(tokens: &mut Tokens) -> Parsed<Statement> {
    sequence_until(tokens, |_| false)
}

fn sequence_until(tokens: &mut Tokens, mut takes_rest: impl FnMut(&mut Tokens) -> bool) -> Parsed<Statement> {
    let start = tokens.span();
    let mut statements = Vec::new();
    while !matches!(tokens.fixed(0), "}" | "case" | "default") && !tokens.at_end() && !takes_rest(tokens) {
        if !tokens.take(";") {
            statements.push(statement(tokens)?);
        }
    }
    Ok(Statement { span: tokens.since(start), kind: StatementKind::Sequence(statements) })
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    tokens.spanned(statement_kind).map(|(kind, span)| Statement { span, kind })
}

fn statement_kind(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let keyword = tokens.fixed(0);
    match keyword {
        "" if tokens.at_identifier() && tokens.fixed(1) == ":" => {
            let label = tokens.identifier()?;
            tokens.advance();
            return match tokens.fixed(0) {
                "while" | "do" | "for" => looping(tokens, Some(label)),
                ";" | "}" => {
                    let nothing = Statement { span: label.span, kind: StatementKind::Sequence(Vec::new()) };
                    Ok(StatementKind::Labelled(label, Box::new(nothing)))
                }
                _ => Ok(StatementKind::Labelled(label, Box::new(statement(tokens)?))),
            };
        }
        "while" | "do" | "for" => return looping(tokens, None),
        "if" => {
            let test = |tokens: &mut Tokens| tokens.condition("then", binary);
            let chain = IfChain::parse(tokens, test, statement, |it| Ok(it.take_after_semicolons("else")))?;
            return Ok(StatementKind::If(chain));
        }
        "goto" => return tokens.expect("goto").and_then(|()| tokens.identifier()).map(StatementKind::Goto),
        "skip" | "{" | "print" | "break" | "continue" | "switch" => tokens.advance(),
        _ if keyword == "var" || tokens.at_identifier() => return Ok(assignment(tokens)?.kind),
        _ => return Err(tokens.expected(Wanted::Statement)),
    };
    Ok(match keyword {
        "{" => {
            let inside = sequence(tokens)?;
            tokens.expect("}")?;
            inside.kind
        }
        "print" => StatementKind::Print(tokens.bracketed(binary)?),
        "break" | "continue" => {
            let starts_statement =
                matches!(tokens.fixed(1), ":=" | "=" | ":") || increment(tokens, 1).is_some();
            let has_label = tokens.at_identifier() && !starts_statement;
            StatementKind::Jump(keyword, has_label.then(|| tokens.identifier()).transpose()?)
        }
        "switch" => StatementKind::Switch(tokens.bracketed(binary)?, cases(tokens)?),
        _ => StatementKind::Sequence(Vec::new()),
    })
}

/// The operator of a `++` or `--` that far ahead. They are two tokens each, so that `a--b` is a subtraction.
fn increment(tokens: &Tokens, ahead: usize) -> Option<&'static str> {
    Some(tokens.fixed(ahead)).filter(|&sign| matches!(sign, "+" | "-") && tokens.fixed(ahead + 1) == sign)
}

fn assignment(tokens: &mut Tokens) -> Parsed<Statement> {
    let start = tokens.span();
    tokens.take("var");
    let variable = tokens.identifier()?;
    if let Some(sign) = increment(tokens, 0) {
        tokens.advance();
        tokens.advance();
        return Ok(stepped(&variable, sign, tokens.since(start)));
    }
    if !tokens.take("=") {
        tokens.expect(":=")?;
    }
    let kind = StatementKind::Assign(PhraseKind::Assignment, variable, binary(tokens)?);
    Ok(Statement { span: tokens.since(start), kind })
}

/// `variable operator right`
fn applied(variable: &Identifier, operator: &'static str, right: Expr) -> Expr {
    let left = Expr { span: variable.span, kind: ExprKind::Variable(variable.clone()) };
    Expr {
        span: variable.span.to(right.span),
        kind: ExprKind::Chain(Box::new(left), vec![(operator, right)]),
    }
}

fn stepped(variable: &Identifier, sign: &'static str, span: Span) -> Statement {
    let value = applied(variable, sign, Expr { span, kind: ExprKind::Integer(1.0) });
    let written_as = if sign == "+" { PhraseKind::Increment } else { PhraseKind::Decrement };
    Statement { span, kind: StatementKind::Assign(written_as, variable.clone(), value) }
}

fn looping(tokens: &mut Tokens, label: Option<Identifier>) -> Parsed<StatementKind> {
    let written_as = match tokens.fixed(0) {
        "do" => PhraseKind::DoWhile,
        "while" => PhraseKind::While,
        _ if tokens.fixed(3) == "in" => PhraseKind::Range,
        _ => PhraseKind::For,
    };
    tokens.advance();
    let mut start = None;
    let mut step = None;
    let (test, body) = if written_as == PhraseKind::DoWhile {
        let body = statement(tokens)?;
        if !tokens.take_after_semicolons("while") {
            return Err(tokens.expected(Wanted::Token("while")));
        }
        (binary(tokens)?, body)
    } else if written_as == PhraseKind::While {
        (tokens.condition("do", binary)?, statement(tokens)?)
    } else {
        let is_range = written_as == PhraseKind::Range;
        let test;
        (start, test, step) = tokens.bracketed(if is_range { range } else { three_parts })?;
        if is_range {
            tokens.expect("do")?;
        }
        (test, statement(tokens)?)
    };
    Ok(StatementKind::Loop(Box::new(Loop { label, start, test, written_as, body, step })))
}

/// A `for` loop's start, test and step.
type Header = (Option<Statement>, Expr, Option<Statement>);

fn range(tokens: &mut Tokens) -> Parsed<Header> {
    let variable = tokens.identifier()?;
    tokens.expect("in")?;
    let from: Expr = binary(tokens)?;
    if !tokens.take("...") {
        tokens.expect("..")?;
    }
    let test = applied(&variable, "<=", binary(tokens)?);
    let start = Statement {
        span: variable.span.to(from.span),
        kind: StatementKind::Assign(PhraseKind::Assignment, variable.clone(), from),
    };
    Ok((Some(start), test, Some(stepped(&variable, "+", variable.span))))
}

fn three_parts(tokens: &mut Tokens) -> Parsed<Header> {
    let start = (tokens.fixed(0) != ";").then(|| assignment(tokens)).transpose()?;
    tokens.expect(";")?;
    let test = match tokens.fixed(0) {
        ";" => Expr { span: tokens.span(), kind: ExprKind::Boolean(true) },
        _ => binary(tokens)?,
    };
    tokens.expect(";")?;
    Ok((start, test, (tokens.fixed(0) != ")").then(|| assignment(tokens)).transpose()?))
}

fn cases(tokens: &mut Tokens) -> Parsed<Vec<Case>> {
    tokens.expect("{")?;
    let mut cases = Vec::new();
    while !tokens.take("}") {
        let start = tokens.span();
        let value = if tokens.take("default") {
            None
        } else if tokens.take("case") {
            let sign = if tokens.take("-") { -1 } else { 1 };
            let TokenKind::Integer(magnitude) = tokens.peek(0).kind else {
                return Err(tokens.expected(Wanted::Integer));
            };
            tokens.advance();
            Some(sign * magnitude as i64)
        } else {
            return Err(tokens.expected(Wanted::OneOf(&["case", "default", "}"])));
        };
        tokens.expect(":")?;
        cases.push(Case { span: tokens.since(start), value, body: sequence(tokens)? });
    }
    Ok(cases)
}
