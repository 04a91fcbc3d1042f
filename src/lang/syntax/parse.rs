//! One s-expression to one form. The forms that bind names are in `binders`.

use std::rc::Rc;

use super::scope::Scope;
use super::{
    Builtin, Call, Clause, Definitions, Expr, ExprKind, Form, Home, Keyword, ParseError, ParseProblem, Part,
    Standard, Variable,
};
use crate::lang::reader::{Mark, Name, Sexp, SexpKind};
use crate::lang::{Problem, Span};

pub type Parsed<T> = Result<T, ParseProblem>;

/// The forms of a text that stands alone, or its first problem.
pub fn parse(sexps: &[Sexp]) -> Parsed<Vec<Form>> {
    let mut definitions = Definitions::new(sexps.iter(), &|_| false);
    let mut forms = Vec::new();
    for sexp in sexps {
        let form = parse_form(sexp, &definitions)?;
        definitions.add(&form);
        forms.push(form);
    }
    Ok(forms)
}

pub fn parse_form(sexp: &Sexp, definitions: &Definitions) -> Parsed<Form> {
    let mut parser = Parser { definitions, scope: Scope::default(), size: 0 };
    match sexp.items() {
        Some([head, parts @ ..]) if parser.standard_name(head) == Some("define") => {
            parser.define(sexp.span, parts)
        }
        _ => parser.expr(sexp).map(Form::Expression),
    }
}

pub struct Parser<'a> {
    definitions: &'a Definitions<'a>,
    pub scope: Scope,
    /// How many expressions the innermost function has so far.
    pub size: usize,
}

impl Parser<'_> {
    pub fn expr(&mut self, sexp: &Sexp) -> Parsed<Expr> {
        self.size += 1;
        let kind = match &sexp.kind {
            SexpKind::Number(number) => ExprKind::Number(*number),
            SexpKind::Boolean(truth) => ExprKind::Boolean(*truth),
            SexpKind::Text(text) => ExprKind::Text(text.clone()),
            SexpKind::Name(name) | SexpKind::StandardName(name) => return Ok(self.variable(sexp, name)),
            SexpKind::List(items) => self.compound(sexp.span, items)?,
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
            exprs.push(self.expr(sexp)?);
        }
        Ok(exprs)
    }

    /// The name in `sexp`, unless the program has given that name a meaning of its own.
    pub fn standard_name<'s>(&self, sexp: &'s Sexp) -> Option<&'s str> {
        match &sexp.kind {
            SexpKind::StandardName(name) => Some(name),
            SexpKind::Name(name) if self.scope.is_local(name) => None,
            SexpKind::Name(name) if !sexp.span.in_library() && self.is_defined(name) => None,
            SexpKind::Name(name) => Some(name),
            _ => None,
        }
    }

    fn is_defined(&self, name: &str) -> bool {
        if self.scope.in_function() {
            self.definitions.has_later(name)
        } else {
            self.definitions.has_now(name)
        }
    }

    fn variable(&mut self, sexp: &Sexp, name: &Name) -> Expr {
        let home = match sexp.kind {
            SexpKind::StandardName(_) => Home::Standard,
            _ if self.scope.is_local(name) => Home::Local,
            _ if sexp.span.in_library() => Home::Standard,
            _ => Home::Global,
        };
        if home == Home::Local {
            self.scope.mention(name);
        }
        let standard = Standard::named(name).filter(|_| home != Home::Local);
        Expr::new(sexp.span, ExprKind::Variable(Variable { name: name.clone(), home, standard }))
    }

    fn compound(&mut self, span: Span, items: &[Sexp]) -> Parsed<ExprKind> {
        let Some((head, parts)) = items.split_first() else {
            return Err(Problem::new(ParseError::EmptyBrackets, span));
        };
        match self.standard_name(head).and_then(Keyword::named) {
            Some(keyword) => self.keyword_form(keyword, span, head, parts),
            None => self.call(span, head, parts, None),
        }
    }

    pub fn call(&mut self, span: Span, head: &Sexp, parts: &[Sexp], mark: Option<Mark>) -> Parsed<ExprKind> {
        if let Some(form) = self.standard_name(head).and_then(Standard::named) {
            check_operand_count(form, parts.len(), span)?;
        }
        let operator = match head.name() {
            Some(name) => self.variable(head, name),
            None => self.expr(head)?,
        };
        let size_before = self.size;
        let operands = self.exprs(parts)?;
        Ok(ExprKind::Call(Rc::new(Call { span, operator, operands, size: self.size - size_before, mark })))
    }

    pub fn cond(&mut self, span: Span, parts: &[Sexp]) -> Parsed<ExprKind> {
        let form = KeywordForm { keyword: Keyword::Cond, span };
        if parts.is_empty() {
            return Err(form.expected(Part::AnyClause, span));
        }
        let mut clauses = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let Some([test, body @ ..]) = part.items().filter(|items| items.len() > 1) else {
                return Err(form.expected(Part::Clause, part.span));
            };
            let is_else = self.standard_name(test) == Some("else");
            if is_else && index + 1 < parts.len() {
                return Err(form.expected(Part::NothingAfterElse, test.span));
            }
            let test = if is_else { None } else { Some(self.expr(test)?) };
            clauses.push(Clause { test, body: self.exprs(body)? });
        }
        Ok(ExprKind::Cond(clauses))
    }
}

/// `if` and the lecture's four forms are checked before anything runs. Other names may yet be defined.
fn check_operand_count(form: Standard, got: usize, span: Span) -> Parsed<()> {
    let wanted = match form {
        Standard::Keyword(Keyword::If) => 3,
        Standard::Builtin(Builtin::Assign) => 2,
        Standard::Builtin(Builtin::Ref | Builtin::Deref | Builtin::Free) => 1,
        _ => return Ok(()),
    };
    if got == wanted {
        Ok(())
    } else {
        Err(Problem::new(ParseError::OperandCount { form, wanted, got }, span))
    }
}

/// The form that is being parsed. Its methods take its parts apart, or say which part is wrong.
#[derive(Clone, Copy)]
pub struct KeywordForm {
    pub keyword: Keyword,
    pub span: Span,
}

impl KeywordForm {
    pub fn expected(self, part: Part, place: Span) -> ParseProblem {
        Problem::new(ParseError::Expected { keyword: self.keyword, part, form: self.span }, place)
    }

    pub fn name(self, sexp: &Sexp) -> Parsed<Name> {
        sexp.name().cloned().ok_or_else(|| self.expected(Part::Name, sexp.span))
    }

    /// `(name value)`
    pub fn binding(self, pair: &Sexp) -> Parsed<(Name, &Sexp)> {
        match pair.items() {
            Some([name, value]) => Ok((self.name(name)?, value)),
            _ => Err(self.expected(Part::Binding, pair.span)),
        }
    }

    /// The items of the list that follows the keyword, and the body after that list.
    pub fn list_and_body(self, parts: &[Sexp]) -> Parsed<(&[Sexp], &[Sexp])> {
        let Some((first, body)) = parts.split_first() else {
            return Err(self.expected(Part::ListAndBody, self.span));
        };
        match first.items() {
            None => Err(self.expected(Part::List, first.span)),
            Some(_) if body.is_empty() => Err(self.expected(Part::Body, self.span)),
            Some(items) => Ok((items, body)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::{SourceId, reader};

    fn last_expr(text: &str) -> Parsed<Expr> {
        match parse(&reader::read(text, SourceId::default()).unwrap())?.pop().unwrap() {
            Form::Define { value, .. } | Form::Expression(value) => Ok(value),
        }
    }

    #[test]
    fn a_function_captures_just_the_local_names_that_it_uses() {
        let ExprKind::Let(form) = last_expr("(let ((a 1) (b 2)) (lambda (c) (+ b c d)))").unwrap().kind
        else {
            panic!()
        };
        let ExprKind::Lambda(lambda) = &form.body[0].kind else { panic!() };
        assert_eq!(lambda.outer.captured, ["b".into()]);
    }

    #[test]
    fn a_name_of_the_program_wins_over_a_keyword() {
        assert!(last_expr("(let 1)").is_err());
        assert!(last_expr("(define (let x) x) (let 1)").is_ok());
        assert!(last_expr("(define (f) (let 1)) (define (let x) x)").is_ok());
        assert!(last_expr("(lambda (if) (if 1))").is_ok());
    }

    #[test]
    fn a_problem_names_the_part_and_its_offset() {
        for (text, expected, offset) in [
            ("(let (x 1) x)", Part::Binding, 6),
            ("(lambda (1) 1)", Part::Name, 9),
            ("(f (lambda (x)))", Part::Body, 3),
            ("(letrec ((f 1)) f)", Part::Lambda, 12),
            ("(cond (else 1) (#t 2))", Part::NothingAfterElse, 7),
        ] {
            let Err(Problem { kind: ParseError::Expected { part, .. }, span }) = last_expr(text) else {
                panic!("{text}")
            };
            assert_eq!((part, span.start), (expected, offset), "{text}");
        }
    }
}
