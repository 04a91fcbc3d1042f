//! Chooses how each keyword's form is parsed. Parses the forms that bind names, and prints them again.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::mem::replace;
use std::rc::Rc;

use super::parse::{Parsed, Parser, malformed};
use super::tree::tail;
use super::unparse::write_bindings;
use super::{Expr, ExprKind, Form, Keyword, Lambda, Let, LetKind, Letrec, Outer};
use crate::lang::reader::{Name, Sexp};
use crate::lang::source::{Diagnostic, Span};

impl Parser<'_> {
    /// `(head part …)`, where `head` is the keyword.
    pub fn keyword_form(
        &mut self,
        keyword: Keyword,
        span: Span,
        head: &Sexp,
        parts: &[Sexp],
    ) -> Parsed<ExprKind> {
        match keyword {
            Keyword::Define => Err(Diagnostic::syntax("`define` is for the top level only", span)
                .help("name a value here with `let`, or a recursive function with `letrec`")
                .help("if this was meant to be at the top level, a bracket above it is still open")),
            Keyword::Lambda => self.lambda(span, None, parts).map(ExprKind::Lambda),
            Keyword::Let => self.let_form(LetKind::Parallel, span, parts),
            Keyword::LetStar => self.let_form(LetKind::Sequential, span, parts),
            Keyword::LetLocal => self.let_form(LetKind::Local, span, parts),
            Keyword::Letrec => self.letrec(span, parts),
            Keyword::Cond => self.cond(span, head, parts),
            // All the parts of these are expressions, so they are stored as calls.
            Keyword::If | Keyword::And | Keyword::Or | Keyword::Begin => self.call(span, head, parts, None),
            Keyword::While | Keyword::Block | Keyword::Leave => self.call(span, head, parts, None),
        }
    }

    pub fn define(&mut self, span: Span, parts: &[Sexp]) -> Parsed<Form> {
        let (name, value) = match (parts.first().and_then(Sexp::items), parts) {
            (Some([name, parameters @ ..]), [_, body @ ..]) if !body.is_empty() => {
                let name = name_in(Keyword::Define, name)?;
                let lambda = self.function(span, Some(&name), parameters, body)?;
                (name, Expr::new(span, ExprKind::Lambda(lambda)))
            }
            (_, [name, value]) => {
                let name = name_in(Keyword::Define, name)?;
                let value = self.named_expr(&name, value)?;
                (name, value)
            }
            _ => {
                let error = malformed(Keyword::Define, "a name and one expression", span);
                return Err(error.help("a function is `(define f (lambda (x) …))`"));
            }
        };
        Ok(Form::Define { name, value, span })
    }

    pub fn lambda(&mut self, span: Span, name: Option<&Name>, parts: &[Sexp]) -> Parsed<Rc<Lambda>> {
        let (parameters, body) = list_and_body(Keyword::Lambda, "its parameters", span, parts)?;
        self.function(span, name, parameters, body)
    }

    fn let_form(&mut self, kind: LetKind, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let keyword = kind.keyword();
        let (pairs, body) = list_and_body(keyword, "its bindings", span, parts)?;
        let (mut names, mut values) = (Vec::with_capacity(pairs.len()), Vec::with_capacity(pairs.len()));
        for pair in pairs {
            let (name, value) = name_and_value(keyword, pair)?;
            values.push(self.named_expr(&name, value)?);
            if kind != LetKind::Parallel {
                self.scope.bind(&name);
            }
            names.push(name);
        }
        if kind == LetKind::Parallel {
            for name in names.iter() {
                self.scope.bind(name);
            }
        }
        let body = self.exprs(body)?;
        self.scope.unbind(names.len());
        Ok(ExprKind::Let(Box::new(Let { kind, names, values, body })))
    }

    pub fn letrec(&mut self, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let (pairs, body) = list_and_body(Keyword::Letrec, "its bindings", span, parts)?;
        let pairs =
            pairs.iter().map(|pair| name_and_value(Keyword::Letrec, pair)).collect::<Parsed<Vec<_>>>()?;
        for (name, _) in pairs.iter() {
            self.scope.bind(name);
        }
        let mut functions = Vec::with_capacity(pairs.len());
        for (name, value) in &pairs {
            let ExprKind::Lambda(lambda) = self.named_expr(name, value)?.kind else {
                let error = malformed(Keyword::Letrec, "a `lambda`: it binds functions only", value.span);
                return Err(error.help("bind other values with `let`"));
            };
            functions.push(lambda);
        }
        let names: Vec<Name> = pairs.into_iter().map(|(name, _)| name).collect();
        let outer = Outer::around(&names, functions.iter().flat_map(|lambda| &lambda.free));
        for lambda in functions.iter_mut().filter_map(Rc::get_mut) {
            lambda.outer = outer.clone();
        }
        self.size += names.len();
        let body = self.exprs(body)?;
        self.scope.unbind(names.len());
        Ok(ExprKind::Letrec(Rc::new(Letrec { names, functions, outer, body })))
    }

    /// An expression that is bound to `name`. A `lambda` takes that name, for messages.
    fn named_expr(&mut self, name: &Name, value: &Sexp) -> Parsed<Expr> {
        match value.items() {
            Some([head, parts @ ..]) if self.standard_name(head) == Some("lambda") => {
                Ok(Expr::new(value.span, ExprKind::Lambda(self.lambda(value.span, Some(name), parts)?)))
            }
            _ => self.expr(value),
        }
    }

    fn function(
        &mut self,
        span: Span,
        name: Option<&Name>,
        parameters: &[Sexp],
        body: &[Sexp],
    ) -> Parsed<Rc<Lambda>> {
        let parameters =
            parameters.iter().map(|sexp| name_in(Keyword::Lambda, sexp)).collect::<Parsed<Vec<_>>>()?;
        self.scope.enter_function(&parameters);
        let size_outside = replace(&mut self.size, 1);
        let mut body = self.exprs(body)?;
        tail::mark_body(&mut body);
        let free = self.scope.leave_function(&parameters);
        let (outer, size) =
            (Outer::around(&[], free.iter()), replace(&mut self.size, size_outside + free.len()));
        let (name, code, used_captures) = (name.cloned(), Cell::default(), OnceCell::new());
        Ok(Rc::new(Lambda { span, name, parameters, body, free, outer, size, code, used_captures }))
    }
}

impl fmt::Display for Let {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            LetKind::Parallel | LetKind::Sequential | LetKind::Local => {
                write_bindings(f, self.kind.keyword(), self.names.iter().zip(&self.values), &self.body)
            }
        }
    }
}

fn name_in(keyword: Keyword, sexp: &Sexp) -> Parsed<Name> {
    sexp.name().cloned().ok_or_else(|| malformed(keyword, "a name here", sexp.span))
}

fn name_and_value(keyword: Keyword, pair: &Sexp) -> Parsed<(Name, &Sexp)> {
    match pair.items() {
        Some([name, value]) => Ok((name_in(keyword, name)?, value)),
        _ => Err(malformed(keyword, "each name and its value in brackets of their own", pair.span)),
    }
}

fn list_and_body<'s>(
    keyword: Keyword,
    list: &str,
    span: Span,
    parts: &'s [Sexp],
) -> Parsed<(&'s [Sexp], &'s [Sexp])> {
    match parts.split_first() {
        Some((first, body)) => match first.items() {
            None => Err(malformed(keyword, &format!("{list} in brackets"), first.span)),
            Some(_) if body.is_empty() => Err(malformed(keyword, &format!("a body after {list}"), span)),
            Some(items) => Ok((items, body)),
        },
        None => Err(malformed(keyword, &format!("{list} and a body"), span)),
    }
}
