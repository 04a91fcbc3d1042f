//! Chooses how each keyword's form is parsed. Parses the forms that bind names, and prints them again.

use std::fmt;
use std::mem::replace;
use std::rc::Rc;

use super::parse::{KeywordForm, Parsed, Parser};
use super::tree::tail;
use super::unparse::write_bindings;
use super::{Expr, ExprKind, Form, Keyword, Lambda, Let, LetKind, Letrec, Outer, ParseError, Part};
use crate::lang::reader::{Name, Sexp};
use crate::lang::{Problem, Span};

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
            Keyword::Define => Err(Problem::new(ParseError::NestedDefine, span)),
            Keyword::Lambda => self.lambda(span, None, parts).map(ExprKind::Lambda),
            Keyword::Let => self.let_form(LetKind::Parallel, span, parts),
            Keyword::LetStar => self.let_form(LetKind::Sequential, span, parts),
            Keyword::LetLocal => self.let_form(LetKind::Local, span, parts),
            Keyword::Letrec => self.letrec(span, parts),
            Keyword::Cond => self.cond(span, parts),
            // All the parts of these are expressions, so they are stored as calls.
            Keyword::If | Keyword::And | Keyword::Or | Keyword::Begin => self.call(span, head, parts, None),
            Keyword::While | Keyword::Block | Keyword::Leave => self.call(span, head, parts, None),
        }
    }

    pub fn define(&mut self, span: Span, parts: &[Sexp]) -> Parsed<Form> {
        let form = KeywordForm { keyword: Keyword::Define, span };
        let (name, value) = match (parts.first().and_then(Sexp::items), parts) {
            (Some([name, parameters @ ..]), [_, body @ ..]) if !body.is_empty() => {
                let name = form.name(name)?;
                let lambda = self.function(span, Some(&name), parameters, body)?;
                (name, Expr::new(span, ExprKind::Lambda(lambda)))
            }
            (_, [name, value]) => {
                let name = form.name(name)?;
                let value = self.named_expr(&name, value)?;
                (name, value)
            }
            _ => return Err(form.expected(Part::NameAndExpression, span)),
        };
        Ok(Form::Define { name, value, span })
    }

    pub fn lambda(&mut self, span: Span, name: Option<&Name>, parts: &[Sexp]) -> Parsed<Rc<Lambda>> {
        let (parameters, body) = KeywordForm { keyword: Keyword::Lambda, span }.list_and_body(parts)?;
        self.function(span, name, parameters, body)
    }

    fn let_form(&mut self, kind: LetKind, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let form = KeywordForm { keyword: kind.keyword(), span };
        let (pairs, body) = form.list_and_body(parts)?;
        let mut names = Vec::with_capacity(pairs.len());
        let mut values = Vec::with_capacity(pairs.len());
        for pair in pairs {
            let (name, value) = form.binding(pair)?;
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
        let form = KeywordForm { keyword: Keyword::Letrec, span };
        let (pairs, body) = form.list_and_body(parts)?;
        let pairs = pairs.iter().map(|pair| form.binding(pair)).collect::<Parsed<Vec<_>>>()?;
        for (name, _) in pairs.iter() {
            self.scope.bind(name);
        }
        let mut functions = Vec::with_capacity(pairs.len());
        for (name, value) in &pairs {
            let ExprKind::Lambda(lambda) = self.named_expr(name, value)?.kind else {
                return Err(form.expected(Part::Lambda, value.span));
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
        let form = KeywordForm { keyword: Keyword::Lambda, span };
        let parameters = parameters.iter().map(|sexp| form.name(sexp)).collect::<Parsed<Vec<_>>>()?;
        self.scope.enter_function(&parameters);
        let size_outside = replace(&mut self.size, 1);
        let mut body = self.exprs(body)?;
        tail::mark_body(&mut body);
        let free = self.scope.leave_function(&parameters);
        let outer = Outer::around(&[], free.iter());
        // To the function around it, making this one costs a step for each variable that is captured.
        let size = replace(&mut self.size, size_outside + free.len());
        Ok(Rc::new(Lambda {
            span,
            name: name.cloned(),
            parameters,
            body,
            free,
            outer,
            size,
            ..Lambda::default()
        }))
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
