//! TinyC's syntax tree and parser.

use crate::imperative::expression::{self, C_OPERATORS, ExprKind, Grammar, binary};
use crate::imperative::lexer::Vocabulary;
use crate::imperative::tokens::{Identifier, Parsed, Tokens};
use crate::source::{Diagnostic, SourceId, Span};

const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &["int", "void", "return", "if", "then", "else", "while", "alloc", "free", "print"],
    symbols: &[
        "||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "&", "=", "(", ")", "{",
        "}", ",", ";",
    ],
    line_comment: "//",
};

pub type Expr = expression::Expr<Own>;

pub enum Own {
    Assign(Expr, Expr),
    Address(Identifier),
    Call(Identifier, Vec<Expr>),
    /// `alloc`, `free` or `print`
    Primitive(&'static str, Expr),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Pointer,
    Void,
}

pub struct Program {
    pub declarations: Vec<Declaration>,
    pub main: Statement,
    pub frees: bool,
}

pub enum Declaration {
    Variable(Variable),
    Function(Function),
}

pub struct Variable {
    pub span: Span,
    pub declared: Type,
    pub name: Identifier,
    pub initial: Option<Expr>,
}

pub struct Function {
    pub span: Span,
    pub result: Type,
    pub name: Identifier,
    pub parameters: Vec<(Type, Identifier)>,
    pub body: Statement,
}

pub struct Statement {
    pub span: Span,
    pub kind: StatementKind,
}

pub enum StatementKind {
    Expression(Expr),
    Return(Option<Expr>),
    Block(Vec<Variable>, Vec<Statement>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    While(Expr, Box<Statement>),
}

impl Grammar for Own {
    const BINARY: &[&[&str]] = C_OPERATORS;
    const UNARY: &[&str] = &["-", "!", "*"];

    fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
        let target = binary(tokens)?;
        if !tokens.take("=") {
            return Ok(target);
        }
        if !matches!(target.kind, ExprKind::Variable(_) | ExprKind::Unary("*", _)) {
            return Err(Diagnostic::syntax("expected a variable or `*pointer` before `=`", target.span));
        }
        let value = tokens.nested(Own::expression)?;
        Ok(Expr {
            span: tokens.since(target.span),
            kind: ExprKind::Own(Box::new(Own::Assign(target, value))),
        })
    }

    fn own_operand(tokens: &mut Tokens) -> Parsed<Option<Own>> {
        Ok(Some(match tokens.fixed(0) {
            _ if tokens.take("&") => Own::Address(tokens.identifier()?),
            primitive @ ("alloc" | "free" | "print") => {
                tokens.advance();
                Own::Primitive(primitive, tokens.bracketed(Own::expression)?)
            }
            _ if tokens.at_identifier() && tokens.fixed(1) == "(" => {
                Own::Call(tokens.identifier()?, tokens.bracketed_list(Own::expression)?)
            }
            _ => return Ok(None),
        }))
    }
}

pub fn program(text: &str, source: SourceId) -> Parsed<Program> {
    let tokens = &mut Tokens::new(text, source, &VOCABULARY)?;
    let frees = tokens.mentions("free");
    let mut declarations = Vec::new();
    while matches!(after_spare_semicolons(tokens), "int" | "void") {
        declarations.push(declaration(tokens)?);
    }
    let start = tokens.span();
    let kind = StatementKind::Block(Vec::new(), statements(tokens)?);
    tokens.expect_end("a statement")?;
    Ok(Program { declarations, main: Statement { span: tokens.since(start), kind }, frees })
}

fn after_spare_semicolons(tokens: &mut Tokens) -> &'static str {
    while tokens.take(";") {}
    tokens.fixed(0)
}

fn value_type(tokens: &mut Tokens) -> Parsed<Type> {
    tokens.expect("int")?;
    let declared = if tokens.take("*") { Type::Pointer } else { Type::Int };
    if tokens.fixed(0) == "*" {
        Err(Diagnostic::syntax("TinyC has no `int **`", tokens.span()))
    } else {
        Ok(declared)
    }
}

fn declaration(tokens: &mut Tokens) -> Parsed<Declaration> {
    let start = tokens.span();
    let declared = if tokens.take("void") { Type::Void } else { value_type(tokens)? };
    let name = tokens.identifier()?;
    if declared == Type::Void || tokens.fixed(0) == "(" {
        let parameters = tokens.bracketed_list(|tokens| Ok((value_type(tokens)?, tokens.identifier()?)))?;
        let body = statement(tokens)?;
        return Ok(Declaration::Function(Function {
            span: tokens.since(start),
            result: declared,
            name,
            parameters,
            body,
        }));
    }
    let initial = tokens.take("=").then(|| Own::expression(tokens)).transpose()?;
    tokens.expect(";")?;
    Ok(Declaration::Variable(Variable { span: tokens.since(start), declared, name, initial }))
}

fn statements(tokens: &mut Tokens) -> Parsed<Vec<Statement>> {
    let mut statements = Vec::new();
    while after_spare_semicolons(tokens) != "}" && !tokens.at_end() {
        statements.push(statement(tokens)?);
    }
    Ok(statements)
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    let start = tokens.span();
    let kind = tokens.nested(statement_kind)?;
    Ok(Statement { span: tokens.since(start), kind })
}

fn statement_kind(tokens: &mut Tokens) -> Parsed<StatementKind> {
    if matches!(tokens.fixed(0), "int" | "void") {
        return Err(tokens
            .expected("a statement")
            .help("declarations come first, in a block and in the program"));
    }
    Ok(if tokens.take(";") {
        StatementKind::Block(Vec::new(), Vec::new())
    } else if tokens.take("{") {
        block(tokens)?
    } else if tokens.take("if") {
        let test = tokens.condition("then", Own::expression)?;
        let then = Box::new(statement(tokens)?);
        let otherwise = tokens.take_after_semicolons("else").then(|| statement(tokens)).transpose()?;
        StatementKind::If(test, then, otherwise.map(Box::new))
    } else if tokens.take("while") {
        StatementKind::While(tokens.bracketed(Own::expression)?, Box::new(statement(tokens)?))
    } else {
        let kind = match tokens.take("return") {
            true => {
                StatementKind::Return((tokens.fixed(0) != ";").then(|| Own::expression(tokens)).transpose()?)
            }
            false => StatementKind::Expression(Own::expression(tokens)?),
        };
        tokens.expect(";")?;
        kind
    })
}

fn block(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let mut variables = Vec::new();
    while matches!(after_spare_semicolons(tokens), "int" | "void") {
        match tokens.nested(declaration)? {
            Declaration::Variable(variable) => variables.push(variable),
            Declaration::Function(function) => {
                return Err(Diagnostic::syntax(
                    "a function is declared at the top level only",
                    function.name.span,
                ));
            }
        }
    }
    let statements = statements(tokens)?;
    tokens.expect("}")?;
    Ok(StatementKind::Block(variables, statements))
}
