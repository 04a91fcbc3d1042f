//! Checks and translates IMP's expressions and calls.

use super::declarations::Translator;
use super::entity::Entity;
use super::parse::{Actual, Call, Expr, Formal, Own, Type};
use crate::imperative::PhraseKind;
use crate::imperative::emit::{self, form, list, operation};
use crate::imperative::expression::ExprKind;
use crate::imperative::if_chain::{self, Arm, IfChain};
use crate::imperative::problem::{EntityKind, Feature, Found, ProblemKind, Wanted};
use crate::imperative::tokens::Identifier;
use crate::lang::Span;
use crate::lang::reader::Sexp;

type Typed = (Sexp, Option<Type>);

const INT: Option<Type> = Some(Type::Int);
const BOOL: Option<Type> = Some(Type::Bool);

impl Translator {
    pub fn expect(&mut self, wanted: Option<Type>, expr: &Expr) -> Sexp {
        let (sexp, found) = self.expr(expr);
        self.check_type(wanted, found, expr.span);
        sexp
    }

    pub fn expr_and_type(&mut self, expr: &Expr, found: &mut Option<Type>) -> Sexp {
        let sexp;
        (sexp, *found) = self.expr(expr);
        sexp
    }

    fn check_type(&mut self, wanted: Option<Type>, found: Option<Type>, span: Span) {
        if let (Some(wanted), Some(found)) = (wanted, found)
            && wanted != found
        {
            self.errors.expected(Wanted::Type(wanted.into()), Found::Type(found.into()), span);
        }
    }

    pub fn expr(&mut self, expr: &Expr) -> Typed {
        let (sexp, found) = self.unmarked(expr);
        (self.marks.operand(expr, sexp), found)
    }

    fn unmarked(&mut self, expr: &Expr) -> Typed {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Integer(integer) => (emit::number(span, *integer), INT),
            ExprKind::Boolean(truth) => (emit::boolean(span, *truth), BOOL),
            ExprKind::Text(_) => {
                self.errors.add(ProblemKind::NotInLanguage(Feature::Strings), span);
                (emit::number(span, 0.0), None)
            }
            ExprKind::Variable(name) => match self.look_up(name) {
                Some(Entity::Variable(declared)) => (emit::read(name), Some(declared)),
                Some(Entity::Constant(found)) => (emit::name(name), found),
                other => (emit::name(name), self.wrong_entity(Wanted::Value, other, name)),
            },
            ExprKind::Unary("not", operand) => (form(span, "not", [self.expect(BOOL, operand)]), BOOL),
            ExprKind::Unary(_, operand) => (emit::negation(span, self.expect(INT, operand)), INT),
            ExprKind::Chain(first, rest) => {
                emit::chain(self.marks, self.expr(first), rest, |left, (operator, right)| {
                    self.binary(left, operator, right)
                })
            }
            ExprKind::Own(own) => self.own(own, span),
        }
    }

    fn binary(&mut self, (left, found): Typed, operator: &str, right: &Expr) -> Typed {
        let (operands, result) = match operator {
            "and" | "or" => (BOOL, BOOL),
            "=" | "\\=" => (found, BOOL),
            "<" | "<=" | ">" | ">=" => (INT, BOOL),
            _ => (INT, INT),
        };
        self.check_type(operands, found, left.span);
        (operation(left.span.to(right.span), operator, left, self.expect(operands, right)), result)
    }

    fn own(&mut self, own: &Own, span: Span) -> Typed {
        let mut found = None;
        let sexp = match own {
            Own::If(IfChain { arms, otherwise }) => {
                let mut translated = Vec::new();
                for Arm { span, test, then } in arms {
                    let test = self.expect(BOOL, test);
                    let then = if translated.is_empty() {
                        self.expr_and_type(then, &mut found)
                    } else {
                        self.expect(found, then)
                    };
                    translated.push(Arm { span: *span, test, then });
                }
                let otherwise = otherwise.as_ref().map(|it| self.expect(found, it));
                let marks = self.marks;
                // The first `if` is marked below, with any brackets round it.
                if_chain::join(translated, otherwise, |index, choice| match index {
                    0 => Sexp { span, ..choice },
                    _ => marks.plain(PhraseKind::Conditional, arms[index].span, choice),
                })
            }
            Own::Let(declarations, body) => {
                self.within(declarations, span, |translator| translator.expr_and_type(body, &mut found))
            }
            Own::Call(call) => {
                let signature = match self.look_up(&call.callee) {
                    Some(Entity::Function(formals, result)) => Some((formals, result)),
                    other => self.wrong_entity(Wanted::Entity(EntityKind::Function), other, &call.callee),
                };
                found = signature.as_ref().and_then(|(_, result)| *result);
                self.call(call, signature.as_ref().map(|(formals, _)| &**formals), span)
            }
        };
        let (phrase, name) = match own {
            Own::If(..) => (PhraseKind::Conditional, None),
            Own::Let(..) => (PhraseKind::LetIn, None),
            Own::Call(call) => (PhraseKind::Call, Some(&call.callee)),
        };
        (self.marks.with_parts(phrase, span, name, Vec::new(), sexp), found)
    }

    pub fn call(&mut self, Call { callee, actuals }: &Call, formals: Option<&[Formal]>, span: Span) -> Sexp {
        if let Some(formals) = formals {
            self.errors.check_argument_count(callee, formals.len(), actuals.len(), span);
        }
        let arguments = actuals
            .iter()
            .enumerate()
            .map(|(index, actual)| self.actual(actual, formals.and_then(|all| all.get(index))));
        list(span, [emit::name(callee)].into_iter().chain(arguments))
    }

    fn actual(&mut self, actual: &Actual, formal: Option<&Formal>) -> Sexp {
        let (span, (sexp, found)) = match actual {
            Actual::Value(expr) => (expr.span, self.expr(expr)),
            Actual::Variable(span, variable) => (*span, (emit::name(variable), self.variable_type(variable))),
        };
        let phrase =
            if matches!(actual, Actual::Value(_)) { PhraseKind::GiveValue } else { PhraseKind::GiveVariable };
        let name = if let Actual::Variable(_, variable) = actual { Some(variable) } else { None };
        let sexp = self.marks.with_parts(phrase, span, name, Vec::new(), sexp);
        let Some(formal) = formal else { return sexp };
        let parameter = formal.span;
        match (formal.mode.takes_a_variable(), actual) {
            (true, Actual::Value(_)) => {
                self.errors.expected(Wanted::VariableArgument { parameter }, Found::Expression, span)
            }
            (false, Actual::Variable(..)) => {
                self.errors.expected(Wanted::ValueArgument { parameter }, Found::Token("var"), span)
            }
            _ => {}
        }
        self.check_type(Some(formal.declared), found, span);
        sexp
    }

    pub fn variable_type(&mut self, name: &Identifier) -> Option<Type> {
        match self.look_up(name) {
            Some(Entity::Variable(declared)) => Some(declared),
            other => self.wrong_entity(Wanted::Entity(EntityKind::Variable), other, name),
        }
    }

    /// Reports that `name` stands for the wrong kind of thing, and gives `None`. If nothing was `found`, the look-up
    /// has reported that already.
    pub fn wrong_entity<T>(&mut self, wanted: Wanted, found: Option<Entity>, name: &Identifier) -> Option<T> {
        self.errors.expected(wanted, Found::NamedEntity(found?.kind(), name.name.clone()), name.span);
        None
    }
}
