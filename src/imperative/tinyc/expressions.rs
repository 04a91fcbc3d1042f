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
pub enum ValueKind {
    Int,
    Pointer,
    /// An `int` that is still `#t` or `#f`. It becomes 1 or 0 only if it is used as a number.
    Truth,
    /// The kind of an expression with an error in it. It fits everywhere, so that one mistake is reported once.
    Anything,
}

type Typed = (Sexp, ValueKind);

impl From<Type> for ValueKind {
    fn from(declared: Type) -> ValueKind {
        if declared == Type::Pointer { ValueKind::Pointer } else { ValueKind::Int }
    }
}

impl Translator {
    pub fn value(&mut self, expr: &Expr) -> Typed {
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

    pub fn expect(&mut self, wanted: impl Into<ValueKind>, expr: &Expr) -> Sexp {
        let translated = self.expr(expr);
        self.coerce(wanted.into(), translated)
    }

    pub fn test(&mut self, expr: &Expr) -> Sexp {
        self.expect(ValueKind::Truth, expr)
    }

    fn coerce(&mut self, wanted: ValueKind, translated: Typed) -> Sexp {
        if (wanted, translated.1) == (ValueKind::Truth, ValueKind::Truth) {
            return translated.0;
        }
        let (sexp, found) = as_value(translated);
        let span = sexp.span;
        match (wanted, found) {
            (ValueKind::Pointer, ValueKind::Int) => {
                self.errors.expected(Wanted::Type(POINTER), Found::Type(INT), span)
            }
            (ValueKind::Int | ValueKind::Truth, ValueKind::Pointer) => {
                self.errors.expected(Wanted::Type(INT), Found::Type(POINTER), span)
            }
            (ValueKind::Truth, _) => return operation(span, "!=", sexp, number(span, 0.0)),
            _ => {}
        }
        sexp
    }

    fn expr(&mut self, expr: &Expr) -> Typed {
        let (sexp, gives) = self.unmarked(expr);
        let ExprKind::Own(own) = &expr.kind else { return (self.marks.operand(expr, sexp), gives) };
        let (phrase, name) = match &**own {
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
        (self.marks.with_parts(phrase, expr.span, name, Vec::new(), sexp), gives)
    }

    fn unmarked(&mut self, expr: &Expr) -> Typed {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Integer(integer) => (number(span, *integer), ValueKind::Int),
            ExprKind::Boolean(_) | ExprKind::Text(_) => {
                self.errors.add(ProblemKind::NotInLanguage(Feature::Strings), span);
                (number(span, 0.0), ValueKind::Anything)
            }
            ExprKind::Variable(variable) => {
                (form(variable.span, "deref", [self.variable_name(variable)]), self.type_of(variable))
            }
            ExprKind::Unary("*", pointer) => {
                (form(span, "deref", [self.expect(ValueKind::Pointer, pointer)]), ValueKind::Int)
            }
            ExprKind::Unary("!", operand) => (form(span, "not", [self.test(operand)]), ValueKind::Truth),
            ExprKind::Unary(_, operand) => {
                (emit::negation(span, self.expect(ValueKind::Int, operand)), ValueKind::Int)
            }
            ExprKind::Chain(first, rest) => {
                emit::chain(self.marks, self.expr(first), rest, |left, (operator, right)| {
                    self.binary(left, operator, right)
                })
            }
            ExprKind::Own(own) => self.own(own, span),
        }
    }

    fn binary(&mut self, left: Typed, operator: &str, right: &Expr) -> Typed {
        let (operands, result) = match operator {
            "&&" | "||" => (ValueKind::Truth, ValueKind::Truth),
            "==" | "!=" if matches!(left.1, ValueKind::Pointer | ValueKind::Anything) => {
                (left.1, ValueKind::Truth)
            }
            "==" | "!=" | "<" | "<=" | ">" | ">=" => (ValueKind::Int, ValueKind::Truth),
            _ if left.1 == ValueKind::Pointer => (ValueKind::Int, ValueKind::Anything),
            _ => (ValueKind::Int, ValueKind::Int),
        };
        let span = left.0.span.to(right.span);
        (operation(span, operator, self.coerce(operands, left), self.expect(operands, right)), result)
    }

    fn own(&mut self, own: &Own, span: Span) -> Typed {
        match own {
            Own::Assign(target, value) => {
                let (cell, holds) = match &target.kind {
                    ExprKind::Variable(variable) => (self.variable_name(variable), self.type_of(variable)),
                    ExprKind::Unary(_, pointer) => (self.expect(ValueKind::Pointer, pointer), ValueKind::Int),
                    _ => unreachable!("the parser admits no other target"),
                };
                (form(span, "set!", [cell, self.expect(holds, value)]), holds)
            }
            Own::Address(variable) => {
                if self.type_of(variable) == ValueKind::Pointer {
                    self.errors.add(ProblemKind::AddressOfPointer, span);
                }
                let cell = Sexp { span, ..self.variable_name(variable) };
                (self.pinned(variable, cell), ValueKind::Pointer)
            }
            Own::Primitive("alloc", initial) => {
                (form(span, "ref", [self.expect(ValueKind::Int, initial)]), ValueKind::Pointer)
            }
            Own::Primitive("free", pointer) => {
                (form(span, "begin", [self.free(pointer, span), number(span, 0.0)]), ValueKind::Int)
            }
            Own::Primitive(_, value) => {
                (form(span, "print-line", [self.expect(ValueKind::Int, value)]), ValueKind::Int)
            }
            Own::Malloc => (form(span, "empty-ref", []), ValueKind::Pointer),
            Own::Call(callee, arguments) => self.call(callee, arguments, span),
        }
    }

    fn free(&mut self, pointer: &Expr, span: Span) -> Sexp {
        form(span, "free", [self.expect(ValueKind::Pointer, pointer)])
    }

    fn call(&mut self, callee: &Identifier, arguments: &[Expr], span: Span) -> Typed {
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
        if function.is_some_and(|function| function.result == Type::Void) {
            self.translation.facts.calls_without_result.insert(span);
        }
        let mut items = vec![invented(callee.span, function.map_or(&callee.name, |it| &it.definition))];
        for (index, argument) in arguments.iter().enumerate() {
            let declared = function.and_then(|function| function.parameters.get(index));
            items.push(match declared {
                Some(Type::Alias) => self.cell_of(argument),
                _ => self.expect(declared.map_or(ValueKind::Anything, |&declared| declared.into()), argument),
            });
        }
        (list(span, items), function.map_or(ValueKind::Anything, |function| function.result.into()))
    }

    /// Pins a variable's cell, so that `free` refuses it. An alias is not pinned here: its caller has done that if it
    /// is a variable.
    fn pinned(&self, variable: &Identifier, cell: Sexp) -> Sexp {
        let is_alias = matches!(self.variables.get(&variable.name), Some((Type::Alias, _)));
        if self.may_free && !is_alias { form(cell.span, "pin", [cell]) } else { cell }
    }

    /// The argument for a parameter `int &x`.
    fn cell_of(&mut self, argument: &Expr) -> Sexp {
        match &argument.kind {
            ExprKind::Variable(variable) => {
                let found = self.type_of(variable);
                let cell = self.coerce(ValueKind::Int, (self.variable_name(variable), found));
                self.marks.named(PhraseKind::Address, argument.span, variable, self.pinned(variable, cell))
            }
            ExprKind::Unary("*", pointer) => {
                self.marks.plain(PhraseKind::Address, argument.span, self.expect(ValueKind::Pointer, pointer))
            }
            _ => {
                self.errors.expected(Wanted::AliasArgument, Found::Other, argument.span);
                self.expr(argument).0
            }
        }
    }

    fn type_of(&mut self, variable: &Identifier) -> ValueKind {
        match self.variables.get(&variable.name) {
            Some((declared, _)) => return (*declared).into(),
            None if self.functions.contains_key(&variable.name) => self.errors.expected(
                Wanted::Entity(EntityKind::Variable),
                Found::Entity(EntityKind::Function),
                variable.span,
            ),
            None => self.errors.undeclared(variable, self.variables.keys().map(|name| &**name)),
        }
        ValueKind::Anything
    }
}

fn as_value((sexp, gives): Typed) -> Typed {
    let span = sexp.span;
    match gives {
        ValueKind::Truth => (form(span, "if", [sexp, number(span, 1.0), number(span, 0.0)]), ValueKind::Int),
        _ => (sexp, gives),
    }
}
