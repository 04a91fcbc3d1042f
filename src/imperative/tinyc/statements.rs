//! Checks and translates TinyC's statements.

use super::expressions::ValueKind;
use super::parse::{Expr, ExprKind, Statement, StatementKind, Type, Variable};
use super::translator::{Placement, Translator};
use crate::imperative::PhraseKind;
use crate::imperative::emit::{
    self, binding, cell, form, invented, nothing, number, sequence, standard, with_body,
};
use crate::imperative::if_chain::{self, Arm, IfChain};
use crate::imperative::problem::{Found, ProblemKind, Wanted};
use crate::lang::Span;
use crate::lang::reader::Sexp;

/// What becomes of a statement's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Effect,
    /// The value is the result of the function or the program, but some declarations still run after it.
    Value,
    /// The value is the result of the function or the program, and nothing runs after it.
    Tail,
}

impl Translator {
    /// Declares the variable, and gives the expression for its cell.
    pub fn variable(&mut self, Variable { span, declared, name, initial }: &Variable) -> Sexp {
        let initial = initial.as_ref().map(|initial| self.expect(*declared, initial));
        self.declare(*declared, name);
        self.marks.named(declared.kind(), *span, name, cell(name, initial))
    }

    /// A list of statements has the value of its last statement that is not a declaration, or else 0.
    pub fn statements(&mut self, statements: &[Statement], span: Span, position: Position) -> Sexp {
        let valued =
            statements.iter().rposition(|it| !it.only_declares()).filter(|_| position != Position::Effect);
        let (before, rest) = statements.split_at(valued.unwrap_or(statements.len()));
        let mut steps: Vec<Sexp> = before.iter().map(|it| self.statement(it, Position::Effect)).collect();
        steps.extend(match rest {
            [] => (position != Position::Effect).then(|| number(span, 0.0)),
            [last] => Some(self.statement(last, position)),
            [last, declarations @ ..] => {
                let value = binding(invented(span, "last-value"), self.statement(last, Position::Value));
                let later = declarations.iter().map(|it| self.statement(it, Position::Effect));
                Some(emit::scope(
                    span,
                    "let",
                    vec![value],
                    sequence(span, later.chain([invented(span, "last-value")])),
                ))
            }
        });
        sequence(span, steps)
    }

    pub fn statement(&mut self, statement: &Statement, position: Position) -> Sexp {
        let span = statement.span;
        let marks = self.marks;
        match &statement.kind {
            StatementKind::Expression(expr) => {
                let step = if position == Position::Effect {
                    self.effect(expr)
                } else {
                    self.last_expression(expr, span)
                };
                marks.plain(PhraseKind::Statement, span, step)
            }
            StatementKind::Return(value) => {
                let value = self.returned(value.as_ref(), span);
                let is_last = position == Position::Tail;
                self.leaves_early |= !is_last;
                marks.plain(
                    PhraseKind::Return,
                    span,
                    if is_last { value } else { form(span, "leave", [standard(span, "return"), value]) },
                )
            }
            StatementKind::Global(declaration) => {
                self.global(declaration, Placement::AmongStatements).unwrap_or_else(|| nothing(span))
            }
            StatementKind::Block(variables, statements) | StatementKind::Rest(variables, statements) => {
                let cells = variables
                    .iter()
                    .map(|it| binding(self.variable_name(&it.name), self.variable(it)))
                    .collect();
                let inside = self.statements(statements, span, position);
                for variable in variables.iter() {
                    self.forget(&variable.name);
                }
                let parts = statements.iter().map(|it| Some(it.span)).collect();
                marks.with_parts(
                    PhraseKind::Block,
                    span,
                    None,
                    parts,
                    emit::scope(span, "let-local", cells, inside),
                )
            }
            StatementKind::If(IfChain { arms, otherwise }) => {
                let mut translated = Vec::new();
                for Arm { span, test, then } in arms {
                    translated.push(Arm {
                        span: *span,
                        test: self.test(test),
                        then: self.statement(then, position),
                    });
                }
                let otherwise = match otherwise {
                    Some(otherwise) => self.statement(otherwise, position),
                    None => number(arms[arms.len() - 1].span, 0.0),
                };
                let mark = |index: usize, choice| marks.plain(PhraseKind::If, arms[index].span, choice);
                if_chain::join(translated, Some(otherwise), mark)
            }
            StatementKind::While(test, body) => {
                let repeated =
                    with_body(span, "while", self.test(test), self.statement(body, Position::Effect));
                let zero = (position != Position::Effect).then(|| number(span, 0.0));
                marks.with_parts(
                    PhraseKind::While,
                    span,
                    None,
                    vec![None, Some(test.span), Some(body.span), None],
                    sequence(span, [repeated].into_iter().chain(zero)),
                )
            }
        }
    }

    fn last_expression(&mut self, expr: &Expr, span: Span) -> Sexp {
        match (self.value(expr), self.result) {
            // An `int` function that ends in a pointer gives 0. Otherwise a pointer could be stored in an `int`.
            ((pointer, ValueKind::Pointer), Some(Type::Int)) => sequence(span, [pointer, number(span, 0.0)]),
            ((value, ValueKind::Pointer | ValueKind::Anything), _) => {
                self.pointer_endings.insert(span);
                value
            }
            ((value, _), _) => value,
        }
    }

    /// Where the last statement of a function can end with a value that is no pointer.
    pub fn end_without_pointer(&self, last: &Statement) -> Option<Span> {
        match &last.kind {
            _ if always_returns(last) || self.pointer_endings.contains(&last.span) => None,
            StatementKind::Block(_, all) | StatementKind::Rest(_, all) => all
                .iter()
                .rfind(|it| !it.only_declares())
                .map_or(Some(last.span), |it| self.end_without_pointer(it)),
            StatementKind::If(chain) => {
                let last_arm = &chain.arms[chain.arms.len() - 1];
                let may_take_no_branch = chain.otherwise.is_none() && !is_true(&last_arm.test);
                let taken =
                    chain.branches().take(if may_take_no_branch { chain.arms.len() - 1 } else { usize::MAX });
                let mut ends = taken.filter_map(|branch| self.end_without_pointer(branch));
                ends.next().or(may_take_no_branch.then_some(last_arm.span))
            }
            _ => Some(last.span),
        }
    }

    fn returned(&mut self, value: Option<&Expr>, span: Span) -> Sexp {
        match (self.result, value) {
            (None, Some(value)) => return self.value(value).0,
            (Some(Type::Void), Some(value)) => self.errors.add(ProblemKind::ValueFromVoid, value.span),
            (Some(result), Some(value)) => return self.expect(result, value),
            (Some(Type::Pointer), None) => {
                self.errors.expected(Wanted::PointerToReturn, Found::Nothing, span)
            }
            (_, None) => {}
        }
        number(span, 0.0)
    }
}

fn always_returns(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Return(_) => true,
        StatementKind::Block(_, all) | StatementKind::Rest(_, all) => all.iter().any(always_returns),
        StatementKind::If(chain) => chain.otherwise.is_some() && chain.branches().all(always_returns),
        StatementKind::While(test, _) => is_true(test),
        _ => false,
    }
}

fn is_true(test: &Expr) -> bool {
    matches!(test.kind, ExprKind::Integer(1.0..))
}
