//! IMP's syntax tree and parser.

use crate::imperative::expression::{self, Grammar, binary};
use crate::imperative::if_chain::IfChain;
use crate::imperative::lexer::Vocabulary;
use crate::imperative::problem::Wanted;
use crate::imperative::tokens::{Identifier, Parsed, Tokens};
use crate::lang::Span;
use crate::text::Purpose;

pub const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &[
        "skip", "print", "let", "in", "begin", "end", "if", "then", "else", "while", "do", "const", "var",
        "proc", "func", "value", "result", "int", "bool", "not", "true", "false", "or", "and", "mod",
    ],
    symbols: &[":=", "<=", ">=", "\\=", "<", ">", "=", "+", "-", "*", "/", "(", ")", ",", ";", ":", "~"],
    line_comment: "!",
    ignores_case: false,
    has_reals: false,
    has_character_quote: false,
};

pub type Expr = expression::Expr<Own>;

pub enum Own {
    If(IfChain<Expr, Expr>),
    Let(Vec<Declaration>, Expr),
    Call(Call),
}

#[derive(Default)]
pub struct ImpProgram {
    pub declarations: Vec<Declaration>,
    pub command: Option<Command>,
    /// The input read as an expression. `p(1)` is both a command and an expression, and only the checks can tell
    /// which is meant.
    pub answer: Option<Expr>,
}

pub struct Call {
    pub callee: Identifier,
    pub actuals: Vec<Actual>,
}

pub enum Actual {
    Value(Expr),
    /// `var x`
    Variable(Span, Identifier),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Const,
    Var,
    Value,
    Result,
    ValueResult,
}

#[derive(Clone)]
pub struct Formal {
    pub span: Span,
    pub mode: Mode,
    pub name: Identifier,
    pub declared: Type,
}

pub struct Declaration {
    pub span: Span,
    pub name: Identifier,
    pub kind: DeclarationKind,
}

pub enum DeclarationKind {
    Const(Expr),
    Var(Type),
    Proc(Vec<Formal>, Command),
    Func(Vec<Formal>, Option<Type>, Expr),
}

pub struct Command {
    pub span: Span,
    pub kind: CommandKind,
}

pub enum CommandKind {
    Sequence(Vec<Command>),
    Assign(Identifier, Expr),
    Call(Call),
    Print(Expr),
    Let(Vec<Declaration>, Box<Command>),
    If(IfChain<Expr, Command>),
    While(Expr, Box<Command>),
}

impl Grammar for Own {
    const BINARY: &[&[&str]] =
        &[&["or"], &["and"], &["<", "<=", ">", ">=", "=", "\\="], &["+", "-"], &["*", "/", "mod"]];
    const UNARY: &[&str] = &["-", "not"];

    fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
        binary(tokens)
    }

    /// `if` and `let` reach as far right as they can, so they can be read as operands.
    fn own_operand(tokens: &mut Tokens) -> Parsed<Option<Own>> {
        Ok(Some(if tokens.fixed(0) == "if" {
            Own::If(if_chain(tokens, binary)?)
        } else if tokens.take("let") {
            Own::Let(declarations(tokens)?, binary(tokens)?)
        } else if tokens.at_identifier() && tokens.fixed(1) == "(" {
            Own::Call(call(tokens)?)
        } else {
            return Ok(None);
        }))
    }
}

/// An input or a preloaded file may start with declarations that have no `let`. An input may also end with an
/// expression.
pub fn program(tokens: &mut Tokens, purpose: Purpose) -> Parsed<ImpProgram> {
    let mut program = ImpProgram::default();
    while purpose != Purpose::Program && starts_declaration(tokens.fixed(0)) {
        program.declarations.push(declaration(tokens)?);
        if !tokens.at_end() {
            tokens.expect(";")?;
        }
    }
    program.answer = (purpose == Purpose::Input).then(|| tokens.clone().rest_as(binary)).flatten();
    if program.answer.is_some() {
        program.command = tokens.rest_as(commands);
        return Ok(program);
    }
    if !tokens.at_end() || program.declarations.is_empty() {
        // The result is not used: the attempt notes whether an expression has run out of tokens, so that the prompt
        // waits for more.
        (purpose == Purpose::Input).then(|| tokens.rest_as(binary::<Own>));
        program.command = Some(commands(tokens)?);
    }
    tokens.expect_end(Wanted::NextCommand)?;
    Ok(program)
}

fn starts_declaration(keyword: &str) -> bool {
    matches!(keyword, "const" | "var" | "proc" | "func")
}

fn after<T>(
    tokens: &mut Tokens,
    fixed: &'static str,
    parse: impl FnOnce(&mut Tokens) -> Parsed<T>,
) -> Parsed<T> {
    tokens.expect(fixed)?;
    parse(tokens)
}

/// Every `if` has its `else`.
fn if_chain<Branch>(
    tokens: &mut Tokens,
    branch: fn(&mut Tokens) -> Parsed<Branch>,
) -> Parsed<IfChain<Expr, Branch>> {
    let test = |tokens: &mut Tokens| {
        let test = binary(tokens)?;
        tokens.expect("then")?;
        Ok(test)
    };
    IfChain::parse(tokens, test, branch, |tokens| tokens.expect("else").map(|()| true))
}

fn commands(tokens: &mut Tokens) -> Parsed<Command> {
    let start = tokens.span();
    let mut commands = vec![command(tokens)?];
    // A `;` before one of these belongs to the declarations around this command.
    while !matches!(tokens.fixed(1), "const" | "var" | "proc" | "func" | "in") && tokens.take(";") {
        if tokens.at_end() || matches!(tokens.fixed(0), "end" | ")" | "else" | ";") {
            break;
        }
        commands.push(command(tokens)?);
    }
    Ok(Command { span: tokens.since(start), kind: CommandKind::Sequence(commands) })
}

fn command(tokens: &mut Tokens) -> Parsed<Command> {
    tokens.spanned(command_kind).map(|(kind, span)| Command { span, kind })
}

fn command_kind(tokens: &mut Tokens) -> Parsed<CommandKind> {
    let boxed = |tokens: &mut Tokens| command(tokens).map(Box::new);
    Ok(match tokens.fixed(0) {
        "(" => tokens.bracketed(commands)?.kind,
        _ if tokens.take("skip") => CommandKind::Sequence(Vec::new()),
        _ if tokens.take("print") => CommandKind::Print(tokens.bracketed(binary)?),
        _ if tokens.take("let") => CommandKind::Let(declarations(tokens)?, Box::new(commands(tokens)?)),
        "if" => CommandKind::If(if_chain(tokens, command)?),
        _ if tokens.take("while") => CommandKind::While(binary(tokens)?, after(tokens, "do", boxed)?),
        _ if tokens.take("begin") => {
            let inside = commands(tokens)?;
            tokens.expect("end")?;
            inside.kind
        }
        _ if !tokens.at_identifier() => return Err(tokens.expected(Wanted::Command)),
        _ if tokens.fixed(1) == "(" => CommandKind::Call(call(tokens)?),
        _ => CommandKind::Assign(tokens.identifier()?, after(tokens, ":=", binary)?),
    })
}

fn call(tokens: &mut Tokens) -> Parsed<Call> {
    let actual = |tokens: &mut Tokens| {
        let start = tokens.span();
        if tokens.take("var") {
            tokens.identifier().map(|variable| Actual::Variable(start.to(variable.span), variable))
        } else {
            binary(tokens).map(Actual::Value)
        }
    };
    Ok(Call { callee: tokens.identifier()?, actuals: tokens.bracketed_list(actual)? })
}

/// The declarations of a `let`, and its `in`.
fn declarations(tokens: &mut Tokens) -> Parsed<Vec<Declaration>> {
    let mut declarations = vec![declaration(tokens)?];
    while !tokens.take_after_semicolons("in") {
        declarations.push(after(tokens, ";", declaration)?);
    }
    Ok(declarations)
}

fn declaration(tokens: &mut Tokens) -> Parsed<Declaration> {
    tokens.construct(tokens.fixed(0), declaration_parts)
}

fn declaration_parts(tokens: &mut Tokens) -> Parsed<Declaration> {
    let start = tokens.span();
    let keyword = tokens.fixed(0);
    if !starts_declaration(keyword) {
        return Err(tokens.expected(Wanted::OneOf(&["const", "var", "proc", "func", "in"])));
    }
    tokens.advance();
    let name = tokens.identifier()?;
    let kind = match keyword {
        "const" => DeclarationKind::Const(after(tokens, "~", binary)?),
        "var" => DeclarationKind::Var(declared_type(tokens)?),
        "proc" => DeclarationKind::Proc(tokens.bracketed_list(formal)?, after(tokens, "~", command)?),
        _ => {
            let formals = tokens.bracketed_list(formal)?;
            let result = (tokens.fixed(0) == ":").then(|| declared_type(tokens)).transpose()?;
            DeclarationKind::Func(formals, result, after(tokens, "~", binary)?)
        }
    };
    Ok(Declaration { span: tokens.since(start), name, kind })
}

fn formal(tokens: &mut Tokens) -> Parsed<Formal> {
    let start = tokens.span();
    let mode = match (tokens.take("value"), tokens.take("result")) {
        (true, true) => Mode::ValueResult,
        (true, false) => Mode::Value,
        (false, true) => Mode::Result,
        _ if tokens.take("var") => Mode::Var,
        _ if tokens.take("const") => Mode::Const,
        _ => {
            return Err(tokens.expected(Wanted::OneOf(&["value", "result", "value result", "var", "const"])));
        }
    };
    let name = tokens.identifier()?;
    let declared = declared_type(tokens)?;
    Ok(Formal { span: tokens.since(start), mode, name, declared })
}

fn declared_type(tokens: &mut Tokens) -> Parsed<Type> {
    tokens.expect(":")?;
    // `Integer` and `Boolean` are Triangle's names for the types. They are not keywords, so a program may still
    // declare them.
    for (name, declared) in [("Integer", Type::Int), ("Boolean", Type::Bool)] {
        if tokens.is_identifier(0, name) {
            tokens.advance();
            return Ok(declared);
        }
    }
    let found =
        [("int", Type::Int), ("bool", Type::Bool)].into_iter().find(|(keyword, _)| tokens.take(keyword));
    found.map(|(_, declared)| declared).ok_or_else(|| tokens.expected(Wanted::OneOf(&["int", "bool"])))
}
