//! Checks and translates TinyC's expressions.

use super::parse::{Expr, Own, Type};
use super::translator::Translator;
use crate::imperative::PhraseKind;
use crate::imperative::emit::{self, form, invented, list, number, operation};
use crate::imperative::expression::ExprKind;
use crate::imperative::problem::{EntityKind, Feature, Found, ProblemKind, Wanted};
use crate::imperative::tokens::Identifier;
use crate::imperative::types::{INT, POINTER};
use crate::lang::Span;
use crate::lang::reader::Sexp;

/// What a translated expression gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gives {
    Int,
    Pointer,
    /// An `int` that is still `#t` or `#f`. It becomes 1 or 0 only if it is used as a number.
    Truth,
    /// After an error, so that one mistake is reported once.
    Anything,
}

type Translated = (Sexp, Gives);

impl From<Type> for Gives {
    fn from(declared: Type) -> Gives {
        if declared == Type::Pointer { Gives::Pointer } else { Gives::Int }
    }
}

impl Translator {
    pub fn value(&mut self, expr: &Expr) -> Translated {
        as_value(self.expr(expr))
    }

    pub fn effect(&mut self, expr: &Expr) -> Sexp {
        match &expr.kind {
            ExprKind::Own(own) if let Own::Primitive("free", pointer) = &**own => {
                self.marks.plain(PhraseKind::Free, expr.span, self.free(pointer, expr.span))
            }
            _ => self.expr(expr).0,
        }
    }

    pub fn expect(&mut self, wanted: impl Into<Gives>, expr: &Expr) -> Sexp {
        let translated = self.expr(expr);
        self.coerce(wanted.into(), translated)
    }

    pub fn test(&mut self, expr: &Expr) -> Sexp {
        self.expect(Gives::Truth, expr)
    }

    fn coerce(&mut self, wanted: Gives, translated: Translated) -> Sexp {
        if (wanted, translated.1) == (Gives::Truth, Gives::Truth) {
            return translated.0;
        }
        let (sexp, found) = as_value(translated);
        let span = sexp.span;
        match (wanted, found) {
            (Gives::Pointer, Gives::Int) => {
                self.errors.expected(Wanted::Type(POINTER), Found::Type(INT), span)
            }
            (Gives::Int | Gives::Truth, Gives::Pointer) => {
                self.errors.expected(Wanted::Type(INT), Found::Type(POINTER), span)
            }
            (Gives::Truth, _) => return operation(span, "!=", sexp, number(span, 0.0)),
            _ => {}
        }
        sexp
    }

    fn expr(&mut self, expr: &Expr) -> Translated {
        let (sexp, gives) = self.unmarked(expr);
        let ExprKind::Own(own) = &expr.kind else { return (self.marks.operand(expr, sexp), gives) };
        let (rule, name) = match &**own {
            Own::Assign(Expr { kind: ExprKind::Variable(name), .. }, _) => {
                (PhraseKind::Assignment, Some(name))
            }
            Own::Assign(..) => (PhraseKind::Store, None),
            Own::Address(name) => (PhraseKind::Address, Some(name)),
            Own::Call(name, _) => (PhraseKind::Call, Some(name)),
            Own::Primitive("alloc", _) | Own::Malloc => (PhraseKind::Allocate, None),
            Own::Primitive("free", _) => (PhraseKind::Free, None),
            Own::Primitive(..) => (PhraseKind::Print, None),
        };
        (self.marks.of(rule, expr.span, name, Vec::new(), sexp), gives)
    }

    fn unmarked(&mut self, expr: &Expr) -> Translated {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Integer(integer) => (number(span, *integer), Gives::Int),
            ExprKind::Boolean(_) | ExprKind::Text(_) => {
                self.errors.add(ProblemKind::NotInLanguage(Feature::Strings), span);
                (number(span, 0.0), Gives::Anything)
            }
            ExprKind::Variable(variable) => {
                (form(variable.span, "deref", [self.variable_name(variable)]), self.type_of(variable))
            }
            ExprKind::Unary("*", pointer) => {
                (form(span, "deref", [self.expect(Gives::Pointer, pointer)]), Gives::Int)
            }
            ExprKind::Unary("!", operand) => (form(span, "not", [self.test(operand)]), Gives::Truth),
            ExprKind::Unary(_, operand) => {
                (emit::negation(span, self.expect(Gives::Int, operand)), Gives::Int)
            }
            ExprKind::Chain(first, rest) => {
                emit::chain(self.marks, self.expr(first), rest, |left, (operator, right)| {
                    self.binary(left, operator, right)
                })
            }
            ExprKind::Own(own) => self.own(own, span),
        }
    }

    fn binary(&mut self, left: Translated, operator: &str, right: &Expr) -> Translated {
        let (operands, result) = match operator {
            "&&" | "||" => (Gives::Truth, Gives::Truth),
            "==" | "!=" if matches!(left.1, Gives::Pointer | Gives::Anything) => (left.1, Gives::Truth),
            "==" | "!=" | "<" | "<=" | ">" | ">=" => (Gives::Int, Gives::Truth),
            _ if left.1 == Gives::Pointer => (Gives::Int, Gives::Anything),
            _ => (Gives::Int, Gives::Int),
        };
        let span = left.0.span.to(right.span);
        (operation(span, operator, self.coerce(operands, left), self.expect(operands, right)), result)
    }

    fn own(&mut self, own: &Own, span: Span) -> Translated {
        match own {
            Own::Assign(target, value) => {
                let (cell, holds) = match &target.kind {
                    ExprKind::Variable(variable) => (self.variable_name(variable), self.type_of(variable)),
                    ExprKind::Unary(_, pointer) => (self.expect(Gives::Pointer, pointer), Gives::Int),
                    _ => unreachable!("the parser admits no other target"),
                };
                (form(span, "set!", [cell, self.expect(holds, value)]), holds)
            }
            Own::Address(variable) => {
                if self.type_of(variable) == Gives::Pointer {
                    self.errors.add(ProblemKind::AddressOfPointer, span);
                }
                let cell = Sexp { span, ..self.variable_name(variable) };
                (self.pinned(variable, cell), Gives::Pointer)
            }
            Own::Primitive("alloc", initial) => {
                (form(span, "ref", [self.expect(Gives::Int, initial)]), Gives::Pointer)
            }
            Own::Primitive("free", pointer) => {
                (form(span, "begin", [self.free(pointer, span), number(span, 0.0)]), Gives::Int)
            }
            Own::Primitive(_, value) => {
                (form(span, "print-line", [self.expect(Gives::Int, value)]), Gives::Int)
            }
            Own::Malloc => (form(span, "empty-ref", []), Gives::Pointer),
            Own::Call(callee, arguments) => self.call(callee, arguments, span),
        }
    }

    fn free(&mut self, pointer: &Expr, span: Span) -> Sexp {
        form(span, "free", [self.expect(Gives::Pointer, pointer)])
    }

    fn call(&mut self, callee: &Identifier, arguments: &[Expr], span: Span) -> Translated {
        let function = self.functions.get(&callee.name).cloned();
        let function = function.as_deref();
        self.called.insert(callee.name.clone());
        match function {
            Some(function) => {
                self.errors.check_argument_count(callee, function.parameters.len(), arguments.len(), span)
            }
            None if self.variables.contains_key(&callee.name) => self.errors.expected(
                Wanted::Entity(EntityKind::Function),
                Found::Entity(EntityKind::Variable),
                callee.span,
            ),
            None => self.errors.undeclared(callee, self.functions.keys().map(|name| &**name)),
        }
        let mut items = vec![invented(callee.span, function.map_or(&callee.name, |it| &it.definition))];
        for (index, argument) in arguments.iter().enumerate() {
            let declared = function.and_then(|function| function.parameters.get(index));
            items.push(match declared {
                Some(Type::Alias) => self.cell_of(argument),
                _ => self.expect(declared.map_or(Gives::Anything, |&declared| declared.into()), argument),
            });
        }
        (list(span, items), function.map_or(Gives::Anything, |function| function.result.into()))
    }

    /// Keeps `free` from taking a variable's cell. An alias was pinned by its caller, unless its cell is from `alloc`.
    fn pinned(&self, variable: &Identifier, cell: Sexp) -> Sexp {
        let is_alias = matches!(self.variables.get(&variable.name), Some((Type::Alias, _)));
        if self.may_free && !is_alias { form(cell.span, "pin", [cell]) } else { cell }
    }

    /// The argument for a parameter `int &x`.
    fn cell_of(&mut self, argument: &Expr) -> Sexp {
        match &argument.kind {
            ExprKind::Variable(variable) => {
                let found = self.type_of(variable);
                let cell = self.coerce(Gives::Int, (self.variable_name(variable), found));
                self.marks.named(PhraseKind::Address, argument.span, variable, self.pinned(variable, cell))
            }
            ExprKind::Unary("*", pointer) => {
                self.marks.plain(PhraseKind::Address, argument.span, self.expect(Gives::Pointer, pointer))
            }
            _ => {
                self.errors.expected(Wanted::AliasArgument, Found::Other, argument.span);
                self.expr(argument).0
            }
        }
    }

    fn type_of(&mut self, variable: &Identifier) -> Gives {
        match self.variables.get(&variable.name) {
            Some((declared, _)) => return (*declared).into(),
            None if self.functions.contains_key(&variable.name) => self.errors.expected(
                Wanted::Entity(EntityKind::Variable),
                Found::Entity(EntityKind::Function),
                variable.span,
            ),
            None => self.errors.undeclared(variable, self.variables.keys().map(|name| &**name)),
        }
        Gives::Anything
    }
}

fn as_value((sexp, gives): Translated) -> Translated {
    let span = sexp.span;
    match gives {
        Gives::Truth => (form(span, "if", [sexp, number(span, 1.0), number(span, 0.0)]), Gives::Int),
        _ => (sexp, gives),
    }
}
