//! CLU's parser.

use super::syntax::{
    Arm, Body, CluProgram, Declaration, Equate, Expr, Own, Procedure, Statement, StatementKind, TypeKind,
    TypeSpec,
};
use crate::imperative::expression::{ExprKind, Grammar, binary};
use crate::imperative::lexer::{TokenKind, Vocabulary};
use crate::imperative::problem::{EntityKind, Feature, Found, Problem, ProblemKind, Wanted};
use crate::imperative::tokens::{Identifier, Parsed, Tokens};
use crate::lang::Span;
use crate::lang::reader::MAX_NESTING;
use crate::text::Purpose;

pub const VOCABULARY: Vocabulary = Vocabulary {
    keywords: &[
        "proc", "returns", "end", "int", "real", "bool", "string", "null", "stream", "array", "sequence",
        "record", "struct", "variant", "oneof", "if", "then", "elseif", "else", "while", "do", "for", "in",
        "begin", "tagcase", "tag", "others", "return", "break", "continue", "true", "false", "nil", "cand",
        "cor", "cluster", "rep", "cvt", "iter", "yield", "yields", "signal", "signals", "except", "resignal",
        "exit", "char", "own", "any", "proctype", "itertype", "where", "force",
    ],
    symbols: &[
        ":=", "~<=", "~>=", "~<", "~>", "~=", "<=", ">=", "**", "//", "||", "<", ">", "=", "+", "-", "*",
        "/", "~", "&", "|", "(", ")", "[", "]", "{", "}", ",", ";", ":", "$", ".",
    ],
    line_comment: "%",
    ignores_case: true,
    has_reals: true,
    has_character_quote: true,
};

impl Grammar for Own {
    const BINARY: &[&[&str]] = &[
        &["|", "cor"],
        &["&", "cand"],
        &["<", "<=", "=", ">=", ">", "~<", "~<=", "~=", "~>=", "~>"],
        &["+", "-", "||"],
        &["*", "/", "//"],
        &["**"],
    ];
    const UNARY: &[&str] = &["-", "~"];

    fn expression(tokens: &mut Tokens) -> Parsed<Expr> {
        binary(tokens)
    }

    fn own_operand(tokens: &mut Tokens) -> Parsed<Option<Own>> {
        if Own::UNARY.contains(&tokens.fixed(0)) { Ok(None) } else { primary(tokens).map(Some) }
    }
}

fn lacks(feature: Feature, span: Span) -> Problem {
    Problem::new(ProblemKind::NotInLanguage(feature), span)
}

fn refuse_the_rest_of_clu(tokens: &Tokens) -> Parsed<()> {
    let feature = match tokens.fixed(0) {
        "cluster" | "rep" | "cvt" => Feature::Clusters,
        "iter" | "yield" | "yields" | "itertype" => Feature::OwnIterators,
        "signal" | "signals" | "except" | "resignal" | "exit" => Feature::Exceptions,
        "where" => Feature::TypeParameters,
        word @ ("char" | "own" | "any" | "proctype" | "force") => Feature::Keyword(word),
        _ => return Ok(()),
    };
    Err(lacks(feature, tokens.span()))
}

fn separated<T>(tokens: &mut Tokens, item: impl Fn(&mut Tokens) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut items = vec![item(tokens)?];
    while tokens.take(",") {
        items.push(item(tokens)?);
    }
    Ok(items)
}

fn closed<T>(
    tokens: &mut Tokens,
    closing: &'static str,
    inside: impl FnOnce(&mut Tokens) -> Parsed<T>,
) -> Parsed<T> {
    let parsed = inside(tokens)?;
    refuse_the_rest_of_clu(tokens)?;
    tokens.expect(closing).map(|()| parsed)
}

fn type_spec(tokens: &mut Tokens) -> Parsed<TypeSpec> {
    refuse_the_rest_of_clu(tokens)?;
    let start = tokens.span();
    let keyword = tokens.fixed(0);
    let kind = match keyword {
        "" => TypeKind::Named(tokens.identifier()?),
        _ if !starts_type(keyword) => return Err(tokens.expected(Wanted::Entity(EntityKind::Type))),
        _ => {
            tokens.advance();
            match keyword {
                "array" | "sequence" => {
                    tokens.expect("[")?;
                    TypeKind::Of(keyword, Box::new(closed(tokens, "]", |it| it.nested(type_spec))?))
                }
                "record" | "struct" | "variant" | "oneof" => {
                    tokens.expect("[")?;
                    TypeKind::With(
                        keyword,
                        closed(tokens, "]", |it| it.nested(|it| separated(it, declaration)))?,
                    )
                }
                _ => TypeKind::Basic(keyword),
            }
        }
    };
    Ok(TypeSpec { span: tokens.since(start), kind })
}

fn starts_type(keyword: &str) -> bool {
    matches!(keyword, "int" | "real" | "bool" | "string" | "null" | "stream" | "array" | "sequence")
        || matches!(keyword, "record" | "struct" | "variant" | "oneof")
}

fn declaration(tokens: &mut Tokens) -> Parsed<Declaration> {
    let names = closed(tokens, ":", |tokens| separated(tokens, Tokens::identifier))?;
    Ok(Declaration { names, declared: type_spec(tokens)? })
}

fn primary(tokens: &mut Tokens) -> Parsed<Own> {
    let start = tokens.span();
    let mut own = atom(tokens)?;
    for _ in 0..MAX_NESTING {
        let whole = |own: Own, tokens: &Tokens| Expr {
            span: tokens.since(start),
            kind: ExprKind::Own(Box::new(own)),
        };
        own = match tokens.fixed(0) {
            "." => Own::Field(whole(own, tokens), tokens.expect(".").and_then(|()| tokens.identifier())?),
            "[" => Own::Element(
                whole(own, tokens),
                tokens.expect("[").and_then(|()| closed(tokens, "]", binary))?,
            ),
            _ => return Ok(own),
        };
    }
    Err(tokens.problem(ProblemKind::NestedTooDeeply))
}

fn atom(tokens: &mut Tokens) -> Parsed<Own> {
    refuse_the_rest_of_clu(tokens)?;
    let span = tokens.span();
    let kind = match tokens.peek(0).kind.clone() {
        _ if starts_type(tokens.fixed(0)) || tokens.at_identifier() && tokens.fixed(1) == "$" => {
            return of_type(tokens);
        }
        TokenKind::Identifier(_) if tokens.fixed(1) == "(" => {
            return Ok(Own::Call(tokens.identifier()?, tokens.bracketed_list(binary)?));
        }
        TokenKind::Fixed("(") => return tokens.bracketed(binary).map(Own::Plain),
        TokenKind::Fixed("nil") => return tokens.expect("nil").map(|()| Own::Nil),
        TokenKind::Real(real) => {
            tokens.advance();
            return Ok(Own::Real(real));
        }
        TokenKind::Identifier(name) => ExprKind::Variable(Identifier { name, span }),
        TokenKind::Integer(integer) => ExprKind::Integer(integer),
        TokenKind::Text(text) => ExprKind::Text(text),
        TokenKind::Fixed(truth @ ("true" | "false")) => ExprKind::Boolean(truth == "true"),
        _ => return Err(tokens.expected(Wanted::Expression)),
    };
    tokens.advance();
    Ok(Own::Plain(Expr { span, kind }))
}

fn of_type(tokens: &mut Tokens) -> Parsed<Own> {
    let owner = type_spec(tokens)?;
    Ok(if !tokens.take("$") {
        Own::Type(owner)
    } else if tokens.take("[") {
        let elements = if tokens.fixed(0) == "]" { Vec::new() } else { separated(tokens, binary)? };
        if tokens.fixed(0) == ":" {
            return Err(lacks(Feature::LowBoundInConstructor, tokens.span()));
        }
        Own::Elements(owner, tokens.expect("]").map(|()| elements)?)
    } else if tokens.take("{") {
        let field = |tokens: &mut Tokens| {
            Ok((closed(tokens, ":", |it| separated(it, Tokens::identifier))?, binary(tokens)?))
        };
        Own::Fields(owner, closed(tokens, "}", |tokens| separated(tokens, field))?)
    } else {
        Own::Operation(owner, tokens.identifier()?, tokens.bracketed_list(binary)?)
    })
}

/// In an input, `x = 3` is a comparison unless a `;` or more follows it.
pub fn program(tokens: &mut Tokens, purpose: Purpose) -> Parsed<CluProgram> {
    let start = tokens.span();
    let mut program = CluProgram::default();
    while !tokens.at_end() {
        if tokens.take(";") {
            continue;
        } else if let Some(expr) =
            (purpose == Purpose::Input && !at_type_equate(tokens)).then(|| tokens.rest_as(binary)).flatten()
        {
            program.answer = Some(expr);
        } else if tokens.fixed(1) == "=" && tokens.fixed(2) == "proc" {
            program.procedures.push(tokens.construct("proc", procedure)?);
        } else if tokens.fixed(1) == "=" {
            program.top.equates.push(equate(tokens)?);
        } else if purpose == Purpose::Input {
            program.top.statements.push(statement(tokens)?);
        } else {
            return Err(tokens.expected(Wanted::ProcOrEquate));
        }
    }
    program.top.span = tokens.since(start);
    Ok(program)
}

fn at_type_equate(tokens: &Tokens) -> bool {
    let as_type =
        |tokens: &mut Tokens| closed(tokens, "=", Tokens::identifier).and_then(|_| type_spec(tokens));
    starts_type(tokens.fixed(2)) && tokens.clone().rest_as(as_type).is_some()
}

fn equate(tokens: &mut Tokens) -> Parsed<Equate> {
    let name = closed(tokens, "=", Tokens::identifier)?;
    let value = binary(tokens)?;
    Ok(Equate { span: tokens.since(name.span), name, value })
}

fn procedure(tokens: &mut Tokens) -> Parsed<Procedure> {
    let name = closed(tokens, "=", Tokens::identifier)?;
    tokens.expect("proc")?;
    if tokens.fixed(0) == "[" {
        return Err(lacks(Feature::TypeParameters, tokens.span()));
    }
    let parameters = tokens.bracketed_list(declaration)?;
    let result =
        tokens.take("returns").then(|| tokens.bracketed(|it| one_result(it, type_spec))).transpose()?;
    let body = closed(tokens, "end", body)?;
    if !tokens.is_identifier(0, &name.name) {
        return Err(tokens.expected(Wanted::NameAfterEnd { name: name.name, heading: name.span }));
    }
    tokens.advance();
    Ok(Procedure { span: tokens.since(name.span), name, parameters, result, body })
}

fn one_result<T>(tokens: &mut Tokens, result: impl FnOnce(&mut Tokens) -> Parsed<T>) -> Parsed<T> {
    let result = result(tokens)?;
    if tokens.fixed(0) == "," { Err(lacks(Feature::SeveralResults, tokens.span())) } else { Ok(result) }
}

fn body(tokens: &mut Tokens) -> Parsed<Body> {
    let start = tokens.span();
    let mut body = Body::default();
    while !matches!(tokens.fixed(0), "end" | "else" | "elseif" | "tag" | "others") && !tokens.at_end() {
        match tokens.fixed(1) {
            _ if tokens.take(";") => {}
            "=" if body.statements.is_empty() => body.equates.push(equate(tokens)?),
            _ => body.statements.push(statement(tokens)?),
        }
    }
    Ok(Body { span: tokens.since(start), ..body })
}

fn statement(tokens: &mut Tokens) -> Parsed<Statement> {
    tokens.spanned(statement_kind).map(|(kind, span)| Statement { span, kind })
}

fn statement_kind(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let keyword = tokens.fixed(0);
    if !matches!(keyword, "if" | "while" | "for" | "begin" | "tagcase" | "return" | "break" | "continue") {
        return simple_statement(tokens);
    }
    tokens.advance();
    Ok(match keyword {
        "if" => {
            let mut branches = Vec::new();
            while branches.is_empty() || tokens.take("elseif") {
                branches.push((closed(tokens, "then", binary)?, body(tokens)?));
            }
            StatementKind::If(
                branches,
                closed(tokens, "end", |it| it.take("else").then(|| body(it)).transpose())?,
            )
        }
        "while" => StatementKind::While(closed(tokens, "do", binary)?, closed(tokens, "end", body)?),
        "for" => {
            let variable = tokens.identifier()?;
            let declared = closed(tokens, "in", |it| it.take(":").then(|| type_spec(it)).transpose())?;
            StatementKind::For(
                variable,
                declared,
                closed(tokens, "do", binary)?,
                closed(tokens, "end", body)?,
            )
        }
        "begin" => StatementKind::Begin(closed(tokens, "end", body)?),
        "tagcase" => {
            let subject = binary(tokens)?;
            let mut arms = Vec::new();
            while tokens.take_after_semicolons("tag") {
                let tags = separated(tokens, Tokens::identifier)?;
                let variable = |it: &mut Tokens| Ok((closed(it, ":", Tokens::identifier)?, type_spec(it)?));
                let variable = closed(tokens, ":", |it| {
                    (it.fixed(0) == "(").then(|| it.bracketed(variable)).transpose()
                })?;
                arms.push(Arm { tags, variable, body: body(tokens)? });
            }
            let others = |it: &mut Tokens| {
                it.take("others").then(|| it.expect(":").and_then(|()| body(it))).transpose()
            };
            StatementKind::Tagcase(subject, arms, closed(tokens, "end", others)?)
        }
        "return" => StatementKind::Return(
            (tokens.fixed(0) == "(").then(|| tokens.bracketed(|it| one_result(it, binary))).transpose()?,
        ),
        _ => StatementKind::Jump(keyword),
    })
}

fn simple_statement(tokens: &mut Tokens) -> Parsed<StatementKind> {
    let after_names = (1..).step_by(2).map(|ahead| tokens.fixed(ahead)).find(|sign| *sign != ",");
    let start = tokens.span();
    match after_names.filter(|_| tokens.at_identifier()) {
        Some(":") => {
            let declarations = separated(tokens, declaration)?;
            let initial = tokens.take(":=").then(|| binary(tokens)).transpose()?;
            if initial.is_some() && (declarations.len() > 1 || declarations[0].names.len() > 1) {
                return Err(lacks(Feature::SeveralInitialValues, tokens.since(start)));
            }
            Ok(StatementKind::Declare(declarations, initial))
        }
        Some(":=") => Ok(StatementKind::Assign(
            closed(tokens, ":=", |it| separated(it, Tokens::identifier))?,
            separated(tokens, binary)?,
        )),
        Some("=") => Err(tokens.expected(Wanted::Statement)),
        _ => {
            let own = primary(tokens)?;
            let is_call = matches!(own, Own::Call(..) | Own::Operation(..));
            let is_place = matches!(own, Own::Field(..) | Own::Element(..));
            let target = Expr { span: tokens.since(start), kind: ExprKind::Own(Box::new(own)) };
            if is_call {
                Ok(StatementKind::Call(target))
            } else if is_place {
                Ok(StatementKind::Store(target, tokens.expect(":=").and_then(|()| binary(tokens))?))
            } else {
                let kind = ProblemKind::Expected { wanted: Wanted::Statement, found: Found::Expression };
                Err(Problem::new(kind, target.span))
            }
        }
    }
}
