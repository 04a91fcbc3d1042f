//! Parses the forms that bind names.

use std::rc::Rc;

use super::parse::{Parsed, Parser, misshapen};
use super::{Binding, Expr, ExprKind, Form, Keyword, Lambda, Let, LetKind, Letrec};
use crate::reader::{Name, Sexp};
use crate::source::Span;

impl Parser<'_> {
    pub fn define(&mut self, span: Span, parts: &[Sexp]) -> Parsed<Form> {
        let (name, value) = match (parts.first().and_then(Sexp::items), parts) {
            (Some([name, parameters @ ..]), [_, body @ ..]) if !body.is_empty() => {
                let name = name_in(Keyword::Define, name)?;
                let lambda = self.function(span, Some(&name), parameters, body)?;
                (name, Expr { span, kind: ExprKind::Lambda(lambda) })
            }
            (_, [name, value]) => {
                let name = name_in(Keyword::Define, name)?;
                let value = self.named_expr(&name, value)?;
                (name, value)
            }
            _ => {
                let error = misshapen(Keyword::Define, "a name and one expression", span);
                return Err(error.help("a function is `(define f (lambda (x) …))`"));
            }
        };
        Ok(Form::Define { name, value, span })
    }

    pub fn lambda(&mut self, span: Span, name: Option<&Name>, parts: &[Sexp]) -> Parsed<Rc<Lambda>> {
        let (parameters, body) = list_and_body(Keyword::Lambda, "its parameters", span, parts)?;
        self.function(span, name, parameters, body)
    }

    pub fn let_form(&mut self, keyword: Keyword, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let kind = match keyword {
            Keyword::Let => LetKind::Parallel,
            Keyword::LetStar => LetKind::Sequential,
            _ => LetKind::Local,
        };
        let (pairs, body) = list_and_body(keyword, "its bindings", span, parts)?;
        let mut bindings = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let (name, value) = name_and_value(keyword, pair)?;
            let value = self.named_expr(&name, value)?;
            if kind != LetKind::Parallel {
                self.scope.bind(&name);
            }
            bindings.push(Binding { name, value });
        }
        if kind == LetKind::Parallel {
            bindings.iter().for_each(|binding| self.scope.bind(&binding.name));
        }
        let body = self.exprs(body)?;
        self.scope.unbind(bindings.len());
        Ok(ExprKind::Let(Box::new(Let { kind, bindings, body })))
    }

    pub fn letrec(&mut self, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let (pairs, body) = list_and_body(Keyword::Letrec, "its bindings", span, parts)?;
        let pairs =
            pairs.iter().map(|pair| name_and_value(Keyword::Letrec, pair)).collect::<Parsed<Vec<_>>>()?;
        pairs.iter().for_each(|(name, _)| self.scope.bind(name));
        let mut functions = Vec::with_capacity(pairs.len());
        for (name, value) in pairs {
            let ExprKind::Lambda(lambda) = self.named_expr(&name, value)?.kind else {
                let error = misshapen(Keyword::Letrec, "a `lambda`: it binds functions only", value.span);
                return Err(error.help("bind other values with `let`"));
            };
            functions.push((name, lambda));
        }
        let body = self.exprs(body)?;
        self.scope.unbind(functions.len());
        Ok(ExprKind::Letrec(Box::new(Letrec { functions, body })))
    }

    /// An expression that is bound to `name`. A `lambda` takes that name, for messages.
    fn named_expr(&mut self, name: &Name, value: &Sexp) -> Parsed<Expr> {
        match value.items() {
            Some([head, parts @ ..]) if self.standard_name(head) == Some("lambda") => Ok(Expr {
                span: value.span,
                kind: ExprKind::Lambda(self.lambda(value.span, Some(name), parts)?),
            }),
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
        let body = self.exprs(body)?;
        let free = self.scope.leave_function(&parameters);
        Ok(Rc::new(Lambda { span, name: name.cloned(), parameters, free, body }))
    }
}

fn name_in(keyword: Keyword, sexp: &Sexp) -> Parsed<Name> {
    sexp.name().cloned().ok_or_else(|| misshapen(keyword, "a name here", sexp.span))
}

fn name_and_value(keyword: Keyword, pair: &Sexp) -> Parsed<(Name, &Sexp)> {
    match pair.items() {
        Some([name, value]) => Ok((name_in(keyword, name)?, value)),
        _ => Err(misshapen(keyword, "each name and its value in brackets of their own", pair.span)),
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
            None => Err(misshapen(keyword, &format!("{list} in brackets"), first.span)),
            Some(_) if body.is_empty() => Err(misshapen(keyword, &format!("a body after {list}"), span)),
            Some(items) => Ok((items, body)),
        },
        None => Err(misshapen(keyword, &format!("{list} and a body"), span)),
    }
}
