//! TinyC's syntax tree and parser.

pub use crate::imperative::expression::ExprKind;
use crate::imperative::expression::{self, C_OPERATORS, Grammar, binary};
use crate::imperative::if_chain::IfChain;
use crate::imperative::lexer::Vocabulary;
use crate::imperative::problem::{Feature, Found, Problem, ProblemKind, Wanted};
pub use crate::imperative::tokens::Identifier;
use crate::imperative::tokens::{Parsed, Tokens};
use crate::lang::Span;
use crate::text::Purpose;

pub const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &["int", "void", "return", "if", "then", "else", "while", "alloc", "free", "print"],
    symbols: &[
        "||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "&", "=", "(", ")", "{",
        "}", ",", ";",
    ],
    line_comment: "//",
    ignores_case: false,
    has_reals: false,
    has_character_quote: false,
};

pub type Expr = expression::Expr<Own>;

pub enum Own {
    Assign(Expr, Expr),
    Address(Identifier),
    Call(Identifier, Vec<Expr>),
    /// `alloc`, `free` or `print`
    Primitive(&'static str, Expr),
    /// `malloc(sizeof(int))`
    Malloc,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Int,
    Pointer,
    /// A parameter `int &x`: another name for an `int` of the caller's.
    Alias,
    Void,
}

pub struct TinyCProgram {
    pub declarations: Vec<Declaration>,
    /// Everything from the first statement on, with any later declarations.
    pub statements: Vec<Statement>,
    pub main: Span,
    /// The expression that an input ends with.
    pub answer: Option<Expr>,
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
    /// The variables at the head of a block, and then its statements.
    Block(Vec<Variable>, Vec<Statement>),
    /// The rest of a block from a later declaration on, which is a scope of its own.
    Rest(Vec<Variable>, Vec<Statement>),
    /// A declaration among the program's statements.
    Global(Box<Declaration>),
    If(IfChain<Expr, Statement>),
    While(Expr, Box<Statement>),
}

impl Grammar for Own {
    const BINARY: &[&[&str]] = C_OPERATORS;
    const UNARY: &[&str] = &["-", "!", "*"];
    const REFUSES_DECREMENT: bool = true;

    fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
        let target = binary(tokens)?;
        if !tokens.take("=") {
            return Ok(target);
        }
        if !matches!(target.kind, ExprKind::Variable(_) | ExprKind::Unary("*", _)) {
            let kind = ProblemKind::Expected { wanted: Wanted::AssignmentTarget, found: Found::Other };
            return Err(Problem::new(kind, target.span));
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
            _ if tokens.is_identifier(0, "malloc")
                && tokens.is_identifier(2, "sizeof")
                && matches!(tokens.fixed(3), "int" | "(") =>
            {
                tokens.advance();
                tokens.bracketed(|tokens| {
                    tokens.advance();
                    if tokens.take("int") { Ok(()) } else { tokens.bracketed(|tokens| tokens.expect("int")) }
                })?;
                Own::Malloc
            }
            _ if tokens.at_identifier() && tokens.fixed(1) == "(" => {
                Own::Call(tokens.identifier()?, tokens.bracketed_list(Own::expression)?)
            }
            _ => return Ok(None),
        }))
    }
}

pub fn program(tokens: &mut Tokens, purpose: Purpose) -> Parsed<TinyCProgram> {
    let frees = tokens.mentions("free");
    let mut declarations = Vec::new();
    while at_declaration(tokens) {
        declarations.push(declaration(tokens)?);
    }
    let start = tokens.span();
    let mut statements = Vec::new();
    let mut answer = None;
    while after_spare_semicolons(tokens) != "}" && !tokens.at_end() {
        let start = tokens.span();
        if at_declaration(tokens) {
            let kind = StatementKind::Global(Box::new(declaration(tokens)?));
            statements.push(Statement { span: tokens.since(start), kind });
        } else if let Some(expr) =
            (purpose == Purpose::Input).then(|| tokens.rest_as(Own::expression)).flatten()
        {
            answer = Some(expr);
        } else {
            statements.push(statement(tokens)?);
        }
    }
    tokens.expect_end(Wanted::Statement)?;
    Ok(TinyCProgram { declarations, statements, main: tokens.since(start), answer, frees })
}

fn at_declaration(tokens: &mut Tokens) -> bool {
    matches!(after_spare_semicolons(tokens), "int" | "void")
}

fn after_spare_semicolons(tokens: &mut Tokens) -> &'static str {
    while tokens.take(";") {}
    tokens.fixed(0)
}

fn value_type(tokens: &mut Tokens) -> Parsed<Type> {
    tokens.expect("int")?;
    let declared = if tokens.take("*") { Type::Pointer } else { Type::Int };
    if tokens.fixed(0) == "*" {
        Err(tokens.problem(ProblemKind::NotInLanguage(Feature::PointerToPointer)))
    } else {
        Ok(declared)
    }
}

fn parameter(tokens: &mut Tokens) -> Parsed<(Type, Identifier)> {
    let declared = value_type(tokens)?;
    let is_alias = declared == Type::Int && tokens.take("&");
    Ok((if is_alias { Type::Alias } else { declared }, tokens.identifier()?))
}

fn declaration(tokens: &mut Tokens) -> Parsed<Declaration> {
    let start = tokens.span();
    let declared = if tokens.take("void") { Type::Void } else { value_type(tokens)? };
    let name = tokens.identifier()?;
    if declared == Type::Void || tokens.fixed(0) == "(" {
        let parameters = tokens.bracketed_list(parameter)?;
        if tokens.fixed(0) == ";" {
            return Err(tokens.problem(ProblemKind::FunctionWithoutBody(name.name)));
        }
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

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    tokens.spanned(statement_kind).map(|(kind, span)| Statement { span, kind })
}

fn statement_kind(tokens: &mut Tokens) -> Parsed<StatementKind> {
    if matches!(tokens.fixed(0), "int" | "void") {
        return Err(tokens.expected(Wanted::Statement));
    }
    Ok(if tokens.take(";") {
        StatementKind::Block(Vec::new(), Vec::new())
    } else if tokens.take("{") {
        let (variables, statements) = block(tokens)?;
        tokens.expect("}")?;
        StatementKind::Block(variables, statements)
    } else if tokens.fixed(0) == "if" {
        let test = |tokens: &mut Tokens| tokens.condition("then", Own::expression);
        StatementKind::If(IfChain::parse(tokens, test, statement, |it| Ok(it.take_after_semicolons("else")))?)
    } else if tokens.take("while") {
        StatementKind::While(tokens.bracketed(Own::expression)?, Box::new(statement(tokens)?))
    } else {
        let kind = if tokens.take("return") {
            StatementKind::Return((tokens.fixed(0) != ";").then(|| Own::expression(tokens)).transpose()?)
        } else {
            StatementKind::Expression(Own::expression(tokens)?)
        };
        tokens.expect(";")?;
        kind
    })
}

fn block(tokens: &mut Tokens) -> Parsed<(Vec<Variable>, Vec<Statement>)> {
    let mut variables = Vec::new();
    let mut statements = Vec::new();
    while at_declaration(tokens) {
        match tokens.nested(declaration)? {
            Declaration::Variable(variable) => variables.push(variable),
            Declaration::Function(function) => {
                return Err(Problem::new(ProblemKind::NestedFunction, function.name.span));
            }
        }
    }
    while after_spare_semicolons(tokens) != "}" && !tokens.at_end() {
        let start = tokens.span();
        statements.push(if at_declaration(tokens) {
            tokens.nested(block).map(|(more, rest)| Statement {
                span: tokens.since(start),
                kind: StatementKind::Rest(more, rest),
            })?
        } else {
            statement(tokens)?
        });
    }
    Ok((variables, statements))
}

impl Statement {
    /// Whether it holds nothing but declarations, and so has no value.
    pub fn only_declares(&self) -> bool {
        matches!(&self.kind, StatementKind::Global(_))
            || matches!(&self.kind, StatementKind::Rest(_, rest) if rest.is_empty())
    }
}

impl Function {
    /// All but the body.
    pub fn heading(&self) -> Span {
        Span { end: self.body.span.start, ..self.span }
    }
}
