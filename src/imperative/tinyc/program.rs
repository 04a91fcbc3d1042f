//! Checks and translates a TinyC program's top level.

use std::collections::HashSet;
use std::rc::Rc;

use super::entity::{Entity, Signature};
use super::parse::{Declaration, Function, Statement, StatementKind, TinyCProgram, Type, Variable};
use super::statements::Position;
use super::translator::{Placement, Translator};
use crate::imperative::emit::{
    self, after, binding, cell, form, invented, list, nothing, number, sequence, standard, with_body,
};
use crate::imperative::problem::{Problem, ProblemKind, Repetition};
use crate::imperative::scope::{Global, Meaning};
use crate::imperative::tokens::Identifier;
use crate::imperative::{NameRole, PhraseKind, Request, TranslationResult};
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp};
use crate::text::Purpose;

pub(super) fn translate(program: &TinyCProgram, request: Request) -> TranslationResult {
    let name = |declaration: &'_ Declaration| match declaration {
        Declaration::Variable(Variable { name, .. }) | Declaration::Function(Function { name, .. }) => {
            name.name.clone()
        }
    };
    let names: Vec<Name> = declarations(program).map(name).collect();
    let mut translator = Translator::new(request, &names.iter().collect());
    translator.may_free |= program.frees;
    translator.variable_names = variable_names(program);
    translator.variable_names.extend(translator.variables.keys().cloned());
    for declaration in &program.declarations {
        let mark = translator.global(declaration, Placement::BeforeStatements);
        translator.translation.forms.extend(mark);
    }
    let main = program.main;
    let end = after(program.main);
    let parts = program.statements.iter().map(|it| Some(it.span)).collect();
    let steps = translator.returning(main, |it| it.statements(&program.statements, main, Position::Tail));
    let steps = request.marks.with_parts(PhraseKind::Program, main, None, parts, steps);
    let last_forms = match request.purpose {
        Purpose::Program => vec![translator.reported(steps, main)],
        _ => {
            let steps = (!program.statements.is_empty()).then(|| sequence(main, [steps, nothing(end)]));
            steps.into_iter().chain(program.answer.as_ref().map(|expr| translator.value(expr).0)).collect()
        }
    };
    translator.translation.forms.extend(last_forms);
    match request.purpose {
        Purpose::Program => translator.warn_of_main(),
        Purpose::Preload => translator.add_plain_names(),
        Purpose::Input => {}
    }
    translator.errors.into_result(translator.translation)
}

fn declarations(program: &TinyCProgram) -> impl Iterator<Item = &Declaration> {
    let later = program
        .statements
        .iter()
        .filter_map(|it| if let StatementKind::Global(it) = &it.kind { Some(&**it) } else { None });
    program.declarations.iter().chain(later)
}

fn variable_names(program: &TinyCProgram) -> HashSet<Name> {
    let mut names = HashSet::new();
    let mut pending: Vec<&Statement> = program.statements.iter().collect();
    for declaration in declarations(program) {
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
            StatementKind::Block(variables, statements) | StatementKind::Rest(variables, statements) => {
                names.extend(variables.iter().map(|variable| variable.name.name.clone()));
                pending.extend(statements);
            }
            StatementKind::If(chain) => pending.extend(chain.branches()),
            StatementKind::While(_, body) => pending.push(body),
            _ => {}
        }
    }
    names
}

impl Translator {
    /// Adds the declaration's `define`, and gives any step that must run in its place. All definitions run before the
    /// first statement, so a variable that is declared among the statements gets its value in that step.
    pub fn global(&mut self, declaration: &Declaration, placement: Placement) -> Option<Sexp> {
        let variable = match declaration {
            Declaration::Variable(variable) => variable,
            Declaration::Function(function) => return self.function(function),
        };
        let Variable { span, declared, name, initial } = variable;
        let (cell, step) = if placement == Placement::AmongStatements {
            let write = initial
                .as_ref()
                .map(|it| form(*span, "set!", [emit::name(name), self.expect(*declared, it)]));
            self.declare(*declared, name);
            let step = sequence(*span, write.into_iter().chain([emit::name(name)]));
            (cell(name, None), Some(self.marks.named(declared.kind(), *span, name, step)))
        } else {
            (self.variable(variable), None)
        };
        self.translation.forms.push(form(*span, "define", [emit::name(name), cell]));
        self.translation.globals.push(Global::new(
            name,
            declared.kind(),
            Meaning::TinyC(Entity::Variable(*declared)),
        ));
        step
    }

    fn function(&mut self, function: &Function) -> Option<Sexp> {
        let Function { span, name, parameters, result, body } = function;
        let definition = if self.variable_names.contains(&name.name) {
            format!("{}-function", name.name).into()
        } else {
            emit::spelling(&name.name)
        };
        self.translation.facts.name(definition.clone(), name, NameRole::Routine);
        let types = parameters.iter().map(|(declared, _)| *declared).collect();
        let signature = Rc::new(Signature {
            result: *result,
            parameters: types,
            definition: definition.clone(),
            name: name.span,
        });
        if let Some(earlier) = self.functions.insert(name.name.clone(), signature.clone()) {
            self.errors.repeated(Repetition::Function, name, earlier.name);
        }
        for (declared, parameter) in parameters.iter() {
            self.declare(*declared, parameter);
        }
        let outside = self.result.replace(*result);
        let steps = self.returning(body.span, |it| match result {
            Type::Void => {
                sequence(body.span, [it.statement(body, Position::Effect), number(body.span.closing(), 0.0)])
            }
            _ => it.statement(body, Position::Tail),
        });
        self.result = outside;
        if let Some(end) = (*result == Type::Pointer).then(|| self.end_without_pointer(body)).flatten() {
            self.errors.add(ProblemKind::EndsWithoutPointer(name.name.clone()), end);
        }
        for (_, parameter) in parameters.iter() {
            self.forget(parameter);
        }
        let own_cell = |(declared, it): &(Type, Identifier)| {
            binding(
                self.variable_name(it),
                self.marks.named(declared.kind(), it.span, it, cell(it, Some(self.variable_name(it)))),
            )
        };
        // An alias is bound to the caller's cell already, and has none of its own.
        let (aliases, copies): (Vec<_>, Vec<_>) =
            parameters.iter().partition(|(declared, _)| *declared == Type::Alias);
        let bound = aliases.iter().filter_map(|(_, it)| {
            self.marks.only_if_on(PhraseKind::BindParameter, it.span, it, None, self.variable_name(it))
        });
        let inside = emit::scope(body.span, "let-local", copies.into_iter().map(own_cell).collect(), steps);
        let inside = if aliases.is_empty() { inside } else { sequence(body.span, bound.chain([inside])) };
        let names = parameters.iter().map(|(_, parameter)| self.variable_name(parameter));
        let header = list(name.span, [invented(name.span, &definition)].into_iter().chain(names));
        let inside =
            self.marks.with_parts(PhraseKind::Body, *span, Some(name), vec![Some(body.span)], inside);
        self.translation.forms.push(with_body(*span, "define", header, inside));
        let global =
            Global::new(name, PhraseKind::DeclareFunction, Meaning::TinyC(Entity::Function(signature)));
        self.translation.globals.push(Global { definition, heading: function.heading(), ..global });
        self.marks.only_if_on(
            PhraseKind::DeclareFunction,
            *span,
            name,
            Some(function.heading()),
            nothing(*span),
        )
    }

    /// Puts a `block` around the steps if a `return` has to leave them.
    fn returning(&mut self, span: Span, steps: impl FnOnce(&mut Translator) -> Sexp) -> Sexp {
        let outside = std::mem::take(&mut self.leaves_early);
        let steps = steps(self);
        if std::mem::replace(&mut self.leaves_early, outside) {
            with_body(span, "block", standard(span, "return"), steps)
        } else {
            steps
        }
    }

    /// A whole program ends by printing its globals and its value.
    fn reported(&self, steps: Sexp, main: Span) -> Sexp {
        let end = after(main);
        let variables =
            self.translation.globals.iter().filter(|global| global.kind != PhraseKind::DeclareFunction);
        let lines = variables.map(|it| {
            form(end, "show-variable", [emit::text(end, &it.name.name), invented(end, &it.definition)])
        });
        let report = sequence(end, lines.chain([form(end, "show-result", [invented(end, "final-value")])]));
        emit::scope(main, "let", vec![binding(invented(end, "final-value"), steps)], report)
    }

    fn warn_of_main(&mut self) {
        if let Some(main) = self.functions.get("main").filter(|_| !self.called.contains("main")) {
            self.translation.warnings.push(Problem::new(ProblemKind::MainNeverCalled, main.name));
        }
    }

    /// Defines the plain name of each function that was renamed because of a local variable, so that RefLang can call
    /// it.
    fn add_plain_names(&mut self) {
        for Global { name, definition, .. } in &self.translation.globals {
            if definition.contains('-') && !self.variables.contains_key(&name.name) {
                self.translation.forms.push(form(
                    name.span,
                    "define",
                    [emit::name(name), invented(name.span, definition)],
                ));
            }
        }
    }
}
