//! Checks and translates TinyC's declarations and statements.

use std::collections::HashSet;

use super::expressions::Gives;
use super::parse::{Declaration, Expr, Function, Program, Statement, StatementKind, Type, Variable};
use super::translator::Translator;
use crate::imperative::emit::{
    self, binding, cell, form, invented, list, number, sequence, standard, with_body,
};
use crate::imperative::tokens::Identifier;
use crate::reader::{Name, Sexp};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, Span};

pub fn translate(program: &Program) -> Result<Vec<Sexp>, Vec<Diagnostic>> {
    let mut translator = Translator { program_frees: program.frees, ..Translator::default() };
    translator.function_names_taken = variable_names(program);
    let end = Span { start: program.main.span.end, ..program.main.span };
    let (mut forms, mut report) = (Vec::new(), Vec::new());
    for declaration in &program.declarations {
        forms.push(match declaration {
            Declaration::Function(function) => translator.function(function),
            Declaration::Variable(variable) => {
                let at_end = Identifier { span: end, ..variable.name.clone() };
                report.push(form(end, "show-variable", [emit::text(end, &at_end.name), emit::name(&at_end)]));
                form(variable.span, "define", [emit::name(&variable.name), translator.variable(variable)])
            }
        });
    }
    report.push(form(end, "show-result", [invented(end, "final-value")]));
    let main = binding(invented(end, "final-value"), translator.body(None, &program.main));
    forms.push(emit::scope(program.main.span, "let", vec![main], sequence(end, report)));
    translator.errors.or(forms)
}

fn variable_names(program: &Program) -> HashSet<Name> {
    let (mut names, mut pending) = (HashSet::new(), vec![&program.main]);
    for declaration in &program.declarations {
        match declaration {
            Declaration::Variable(variable) => names.extend([variable.name.name.clone()]),
            Declaration::Function(function) => {
                names.extend(function.parameters.iter().map(|(_, parameter)| parameter.name.clone()));
                pending.push(&function.body);
            }
        }
    }
    while let Some(statement) = pending.pop() {
        match &statement.kind {
            StatementKind::Block(variables, statements) => {
                names.extend(variables.iter().map(|variable| variable.name.name.clone()));
                pending.extend(statements);
            }
            StatementKind::If(_, then, otherwise) => {
                pending.extend(otherwise.as_deref().into_iter().chain([&**then]))
            }
            StatementKind::While(_, body) => pending.push(body),
            _ => {}
        }
    }
    names
}

impl<'p> Translator<'p> {
    fn function(&mut self, function: &'p Function) -> Sexp {
        let Function { span, name, parameters, .. } = function;
        if let Some(earlier) = self.functions.insert(name.name.clone(), function) {
            let message = format!("the function {} is declared twice", quoted(&name.name));
            self.errors.duplicate(&message, name.span, earlier.name.span);
        }
        parameters.iter().for_each(|(declared, parameter)| self.declare(*declared, parameter));
        let body = self.body(Some(function.result), &function.body);
        parameters.iter().for_each(|(_, parameter)| self.forget(parameter));
        let names = || parameters.iter().map(|(_, parameter)| parameter);
        let cells = names().map(|it| binding(emit::name(it), cell(it, Some(emit::name(it))))).collect();
        let header = list(name.span, [self.function_name(name)].into_iter().chain(names().map(emit::name)));
        with_body(*span, "define", header, emit::scope(function.body.span, "let-local", cells, body))
    }

    fn body(&mut self, result: Option<Type>, body: &Statement) -> Sexp {
        (self.result, self.leaves_early) = (result, false);
        let span = body.span;
        let steps = match result {
            Some(Type::Void) => sequence(span, [self.statement(body, false), number(span.closing(), 0.0)]),
            _ => self.statement(body, true),
        };
        if self.leaves_early { with_body(span, "block", standard(span, "return"), steps) } else { steps }
    }

    /// Declares the variable, and gives the expression for its cell.
    fn variable(&mut self, variable: &Variable) -> Sexp {
        let initial = variable.initial.as_ref().map(|initial| self.expect(variable.declared, initial));
        self.declare(variable.declared, &variable.name);
        cell(&variable.name, initial)
    }

    fn declare(&mut self, declared: Type, Identifier { name, span }: &Identifier) {
        let (_, first) = *self.variables.entry(name.clone()).or_insert((declared, *span));
        if first != *span {
            self.errors.duplicate(&format!("a variable {} is already in scope", quoted(name)), *span, first);
        }
    }

    fn forget(&mut self, Identifier { name, span }: &Identifier) {
        if self.variables.get(name).is_some_and(|(_, declared_at)| declared_at == span) {
            self.variables.remove(name);
        }
    }

    /// Only the `last` statement of a function or of the program has a value that counts.
    fn statement(&mut self, statement: &Statement, last: bool) -> Sexp {
        let span = statement.span;
        let zero = last.then(|| number(span, 0.0));
        match &statement.kind {
            StatementKind::Expression(expr) if last => match (self.value(expr), self.result) {
                // Or a pointer could end up in an `int`.
                ((pointer, Gives::Pointer), Some(Type::Int)) => sequence(span, [pointer, number(span, 0.0)]),
                ((value, _), _) => value,
            },
            StatementKind::Expression(expr) => self.effect(expr),
            StatementKind::Return(value) => {
                let value = self.returned(value.as_ref(), span);
                self.leaves_early |= !last;
                if last { value } else { form(span, "leave", [standard(span, "return"), value]) }
            }
            StatementKind::Block(variables, statements) => {
                let cells =
                    variables.iter().map(|it| binding(emit::name(&it.name), self.variable(it))).collect();
                let count = statements.len();
                let steps = statements
                    .iter()
                    .enumerate()
                    .map(|(index, it)| self.statement(it, last && index + 1 == count));
                let inside = sequence(span, steps.chain(zero.filter(|_| count == 0)));
                variables.iter().for_each(|variable| self.forget(&variable.name));
                emit::scope(span, "let-local", cells, inside)
            }
            StatementKind::If(test, then, otherwise) => {
                let (test, then) = (self.test(test), self.statement(then, last));
                let otherwise = otherwise.as_ref().map(|otherwise| self.statement(otherwise, last));
                form(span, "if", [test, then, otherwise.unwrap_or_else(|| number(span, 0.0))])
            }
            StatementKind::While(test, body) => {
                let repeated = with_body(span, "while", self.test(test), self.statement(body, false));
                sequence(span, [repeated].into_iter().chain(zero))
            }
        }
    }

    fn returned(&mut self, value: Option<&Expr>, span: Span) -> Sexp {
        match (self.result, value) {
            (None, Some(value)) => return self.value(value).0,
            (Some(Type::Void), Some(value)) => {
                self.errors.add("a `void` function returns no value", value.span)
            }
            (Some(result), Some(value)) => return self.expect(result, value),
            (Some(Type::Pointer), None) => {
                self.errors.add("expected an `int *` to return, found nothing", span)
            }
            (_, None) => {}
        }
        number(span, 0.0)
    }
}
