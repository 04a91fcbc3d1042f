//! One s-expression to one form. The forms that bind names are in `binders`.

use std::collections::HashSet;
use std::rc::Rc;

use super::scope::Scope;
use super::{Builtin, Call, Clause, Context, Expr, ExprKind, Form, Home, Keyword, Standard, Variable};
use crate::lang::reader::{Mark, Name, Sexp, SexpKind};
use crate::lang::source::wording::{counted, quoted};
use crate::lang::source::{Diagnostic, Span};

pub type Parsed<T> = Result<T, Diagnostic>;

/// The program's global names, which win over keywords.
pub struct OwnNames<'a> {
    pub session: Context<'a>,
    /// Defined by earlier forms of this text.
    pub above: HashSet<Name>,
    /// Defined anywhere in this text. They count inside functions, which run later.
    pub anywhere: HashSet<Name>,
}

pub struct Parser<'a> {
    pub own: &'a OwnNames<'a>,
    pub scope: Scope,
    pub outside_names: Vec<NameUse>,
    /// How many expressions the innermost function has so far.
    pub size: usize,
    /// Whether `require` stands in a function or as a value, and so may run in the middle of any call.
    pub requires_later: bool,
}

/// One use of a name that the program does not define. Strict mode checks these.
pub struct NameUse {
    pub name: Name,
    pub span: Span,
    /// The number of operands, if the name is an operator here.
    pub operands: Option<usize>,
    pub in_function: bool,
    /// As in `(+ 1 - 3)`.
    pub number_after: Option<f64>,
}

impl Parser<'_> {
    pub fn form(&mut self, sexp: &Sexp) -> Parsed<Form> {
        match sexp.items() {
            Some([head, parts @ ..]) if self.standard_name(head) == Some("define") => {
                self.define(sexp.span, parts)
            }
            _ => self.expr(sexp).map(Form::Expression),
        }
    }

    pub fn expr(&mut self, sexp: &Sexp) -> Parsed<Expr> {
        self.size += 1;
        let kind = match &sexp.kind {
            SexpKind::Number(number) => ExprKind::Number(*number),
            SexpKind::Boolean(truth) => ExprKind::Boolean(*truth),
            SexpKind::Text(text) => ExprKind::Text(text.clone()),
            SexpKind::Name(name) | SexpKind::StandardName(name) => return Ok(self.variable(sexp, name, None)),
            SexpKind::List(items) => self.compound_or_gap(sexp.span, items)?,
            SexpKind::Marked(mark, inside) => {
                let begin =
                    Sexp { span: sexp.span, kind: SexpKind::StandardName(Keyword::Begin.name().into()) };
                self.call(sexp.span, &begin, std::slice::from_ref(inside), Some(mark.clone()))?
            }
        };
        Ok(Expr::new(sexp.span, kind))
    }

    pub fn exprs(&mut self, sexps: &[Sexp]) -> Parsed<Vec<Expr>> {
        let mut exprs = Vec::with_capacity(sexps.len());
        for sexp in sexps {
            if let (SexpKind::Number(number), Some(name)) = (&sexp.kind, self.outside_names.last_mut())
                && exprs.last().is_some_and(|before: &Expr| before.span == name.span)
            {
                name.number_after = Some(*number);
            }
            exprs.push(self.expr(sexp)?);
        }
        Ok(exprs)
    }

    /// The name in `sexp`, unless the program has given it a meaning of its own.
    pub fn standard_name<'s>(&self, sexp: &'s Sexp) -> Option<&'s str> {
        match &sexp.kind {
            SexpKind::StandardName(name) => Some(name),
            SexpKind::Name(name) => {
                let defined = if self.scope.in_function() { &self.own.anywhere } else { &self.own.above };
                let is_global = !sexp.span.in_library()
                    && (defined.contains(name) || (self.own.session.is_defined)(name));
                (!is_global && !self.scope.is_local(name)).then_some(name)
            }
            _ => None,
        }
    }

    fn variable(&mut self, sexp: &Sexp, name: &Name, operands: Option<usize>) -> Expr {
        let home = match sexp.kind {
            SexpKind::StandardName(_) => Home::Standard,
            _ if self.scope.is_local(name) => Home::Local,
            _ if sexp.span.in_library() => Home::Standard,
            _ => Home::Global,
        };
        if home == Home::Local {
            self.scope.mention(name);
        } else if home == Home::Global && self.standard_name(sexp).is_some() {
            let in_function = self.scope.in_function();
            self.outside_names.push(NameUse {
                name: name.clone(),
                span: sexp.span,
                operands,
                in_function,
                number_after: None,
            });
        }
        let standard = Standard::named(name).filter(|_| home != Home::Local);
        self.requires_later |= matches!(standard, Some(Standard::Builtin(Builtin::Require)))
            && (operands.is_none() || self.scope.in_function());
        Expr::new(sexp.span, ExprKind::Variable(Variable { name: name.clone(), home, standard }))
    }

    /// Where errors are collected, a malformed expression becomes a `cond` with no clauses.
    fn compound_or_gap(&mut self, span: Span, items: &[Sexp]) -> Parsed<ExprKind> {
        let Some(errors) = self.own.session.inner_errors else { return self.compound(span, items) };
        let depth = self.scope.depth();
        self.compound(span, items).or_else(|error| {
            errors.borrow_mut().push(error);
            self.scope.return_to(depth);
            Ok(ExprKind::Cond(Vec::new()))
        })
    }

    fn compound(&mut self, span: Span, items: &[Sexp]) -> Parsed<ExprKind> {
        let Some((head, parts)) = items.split_first() else {
            return Err(Diagnostic::syntax("expected an expression, found `()`", span)
                .help("the empty list is `(list)`"));
        };
        let head = match &head.kind {
            SexpKind::Name(name)
                if !self.scope.is_local(name) && (self.own.session.is_standard_in_calls)(name) =>
            {
                &Sexp { span: head.span, kind: SexpKind::StandardName(name.clone()) }
            }
            _ => head,
        };
        match self.standard_name(head).and_then(Keyword::named) {
            Some(keyword) => self.keyword_form(keyword, span, head, parts),
            None => self.call(span, head, parts, None),
        }
    }

    pub fn call(&mut self, span: Span, head: &Sexp, parts: &[Sexp], mark: Option<Mark>) -> Parsed<ExprKind> {
        if let Some(name) = self.standard_name(head) {
            check_operand_count(name, parts.len(), span)?;
        }
        let operator = match head.name() {
            Some(name) => self.variable(head, name, Some(parts.len())),
            None => self.expr(head)?,
        };
        let size_before = self.size;
        let operands = self.exprs(parts)?;
        Ok(ExprKind::Call(Rc::new(Call { span, operator, operands, size: self.size - size_before, mark })))
    }

    pub fn cond(&mut self, span: Span, head: &Sexp, parts: &[Sexp]) -> Parsed<ExprKind> {
        if let SexpKind::Name(name) = &head.kind {
            // No later definition can change what this form means, so strict mode checks it now, even in a function.
            self.outside_names.push(NameUse {
                name: name.clone(),
                span: head.span,
                operands: Some(parts.len()),
                in_function: false,
                number_after: None,
            });
        }
        if parts.is_empty() {
            return Err(malformed(Keyword::Cond, "at least one clause", span));
        }
        let mut clauses = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let Some([test, body @ ..]) = part.items().filter(|items| items.len() > 1) else {
                return Err(malformed(Keyword::Cond, "a test and a result, in brackets", part.span));
            };
            let is_else = self.standard_name(test) == Some("else");
            if is_else && index + 1 < parts.len() {
                return Err(malformed(Keyword::Cond, "`else` to be the last clause", test.span));
            }
            let test = if is_else { None } else { Some(self.expr(test)?) };
            clauses.push(Clause { test, body: self.exprs(body)? });
        }
        Ok(ExprKind::Cond(clauses))
    }
}

/// `if` and the lecture's four forms are checked before anything runs. Other names may yet be defined.
fn check_operand_count(name: &str, count: usize, span: Span) -> Parsed<()> {
    let (wanted, shape) = match (Keyword::named(name), Builtin::named(name)) {
        (Some(Keyword::If), _) => (3, Keyword::If.shape()),
        (_, Some(Builtin::Ref)) => (1, "(ref value)"),
        (_, Some(Builtin::Deref)) => (1, "(deref reference)"),
        (_, Some(Builtin::Assign)) => (2, "(set! reference value)"),
        (_, Some(Builtin::Free)) => (1, "(free reference)"),
        _ => return Ok(()),
    };
    if count == wanted {
        return Ok(());
    }
    let message = format!("{} expects {}, got {count}", quoted(name), counted(wanted, "operand"));
    Err(Diagnostic::syntax(message, span).help(format!("its shape is `{shape}`")))
}

pub fn malformed(keyword: Keyword, expected: &str, span: Span) -> Diagnostic {
    let name = keyword.name();
    Diagnostic::syntax(format!("`{name}` expects {expected}"), span)
        .help(format!("the shape of `{name}` is `{}`", keyword.shape()))
}
