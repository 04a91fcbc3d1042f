//! IMP's scopes, and the translation of declarations. The parameter modes are in [`Translator::routine`].

use std::collections::HashMap;

use super::entity::Entity;
use super::parse::{Declaration, DeclarationKind, Formal, Mode, Type};
use crate::imperative::emit::{
    self, PhraseMarker, binding, cell, form, invented, list, nothing, sequence, with_body,
};
use crate::imperative::errors::Errors;
use crate::imperative::nested_scopes::NestedScopes;
use crate::imperative::problem::{EntityKind, ProblemKind, Repetition};
use crate::imperative::scope::{Global, Meaning};
use crate::imperative::tokens::Identifier;
use crate::imperative::{Facts, NameRole, PhraseKind, Request, Translation, types};
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp};

#[derive(Default)]
pub struct Translator {
    pub errors: Errors,
    pub marks: PhraseMarker,
    pub facts: Facts,
    /// What each name stands for, and whether it has been used. That shows whether a routine calls itself.
    scope: NestedScopes<(Entity, bool)>,
    /// The functions being declared that state no type, and so cannot call themselves.
    untyped_functions: Vec<Name>,
}

impl Translator {
    pub(super) fn new(request: Request) -> Translator {
        let mut translator = Translator { marks: request.marks, ..Translator::default() };
        for global in request.earlier {
            if let Meaning::Imp(entity) = &global.meaning {
                translator.declare(&global.name, entity.clone());
            }
        }
        translator
    }

    pub fn is_declared(&self, name: &Identifier) -> bool {
        self.scope.get(&name.name).is_some()
    }

    pub fn look_up(&mut self, name: &Identifier) -> Option<Entity> {
        if let Some((entity, used)) = self.scope.get_mut(&name.name) {
            *used = true;
            return Some(entity.clone());
        }
        if self.untyped_functions.contains(&name.name) {
            self.errors.add(ProblemKind::RecursionWithoutType(name.name.clone()), name.span);
        } else {
            self.errors.undeclared(name, self.scope.names());
        }
        None
    }

    fn declare(&mut self, name: &Identifier, entity: Entity) {
        let spelled = emit::spelling(&name.name);
        self.facts.declaration(spelled.clone(), name, Meaning::Imp(entity.clone()));
        match &entity {
            Entity::Variable(declared) => self.facts.variable(spelled, name, (*declared).into()),
            Entity::Constant(found) => {
                self.facts.name(spelled, name, NameRole::Constant(found.unwrap_or(Type::Int).into()))
            }
            Entity::Procedure(_) | Entity::Function(..) => self.facts.name(spelled, name, NameRole::Routine),
        }
        self.scope.declare(&name.name, (entity, false));
    }

    fn forget<'a>(&mut self, names: impl Iterator<Item = &'a Identifier>) {
        for name in names {
            self.scope.forget(&name.name);
        }
    }

    fn refuse_repeats<'a>(&mut self, names: impl Iterator<Item = &'a Identifier>) {
        let mut seen = HashMap::new();
        for name in names {
            if let Some(first) = seen.insert(&name.name, name.span) {
                self.errors.repeated(Repetition::DeclarationInList, name, first);
            }
        }
    }

    pub fn definitions(&mut self, declarations: &[Declaration], translation: &mut Translation) {
        self.refuse_repeats(declarations.iter().map(|it| &it.name));
        for declaration @ Declaration { span, name, .. } in declarations {
            let (value, _) = self.declaration(declaration);
            let is_routine =
                matches!(declaration.kind, DeclarationKind::Proc(..) | DeclarationKind::Func(..));
            // A mark around a `lambda` would keep it from taking its name.
            let (value, mark) = if is_routine {
                (value, self.marks.only_if_on(declaration.kind(), *span, name, None, nothing(*span)))
            } else {
                (self.marks.named(declaration.kind(), *span, name, value), None)
            };
            translation
                .forms
                .extend([form(*span, "define", [emit::name(name), value])].into_iter().chain(mark));
            let entity = self.scope.get(&name.name).map(|(entity, _)| entity.clone());
            translation
                .globals
                .extend(entity.map(|entity| Global::new(name, declaration.kind(), Meaning::Imp(entity))));
        }
    }

    pub fn within(
        &mut self,
        declarations: &[Declaration],
        span: Span,
        inside: impl FnOnce(&mut Self) -> Sexp,
    ) -> Sexp {
        self.refuse_repeats(declarations.iter().map(|it| &it.name));
        let mut bindings = Vec::new();
        for declaration in declarations {
            let name = emit::name(&declaration.name);
            let (mut value, is_recursive) = self.declaration(declaration);
            if is_recursive || self.marks == PhraseMarker::On && value.head() == Some("lambda") {
                value = emit::scope(value.span, "letrec", vec![binding(name.clone(), value)], name.clone());
            }
            bindings.push(binding(
                name,
                self.marks.named(declaration.kind(), declaration.span, &declaration.name, value),
            ));
        }
        let inside = inside(self);
        self.forget(declarations.iter().map(|it| &it.name));
        let has_cells = declarations.iter().any(|it| matches!(it.kind, DeclarationKind::Var(_)));
        emit::scope(span, if has_cells { "let-local" } else { "let*" }, bindings, inside)
    }

    /// Declares the name. Gives its value, and whether that value mentions the name.
    fn declaration(&mut self, Declaration { span, name, kind }: &Declaration) -> (Sexp, bool) {
        let value = match kind {
            DeclarationKind::Const(expr) => {
                let (value, found) = self.expr(expr);
                self.declare(name, Entity::Constant(found));
                value
            }
            DeclarationKind::Var(declared) => {
                self.declare(name, Entity::Variable(*declared));
                cell(name, None)
            }
            DeclarationKind::Proc(formals, body) => {
                self.declare(name, Entity::Procedure(formals.as_slice().into()));
                self.routine(name, formals, *span, EntityKind::Procedure, |translator| {
                    translator.command(body)
                })
            }
            DeclarationKind::Func(formals, stated, body) => {
                for formal in formals.iter().filter(|formal| formal.mode.copies_out()) {
                    self.errors.add(ProblemKind::ResultParameterOfFunction, formal.span);
                }
                let mut result = *stated;
                let entity = |result| Entity::Function(formals.as_slice().into(), result);
                if stated.is_some() {
                    self.declare(name, entity(result));
                    self.routine(name, formals, *span, EntityKind::Function, |translator| {
                        translator.expect(*stated, body)
                    })
                } else {
                    self.untyped_functions.push(name.name.clone());
                    let function = self.routine(name, formals, *span, EntityKind::Function, |translator| {
                        translator.expr_and_type(body, &mut result)
                    });
                    self.untyped_functions.pop();
                    self.declare(name, entity(result));
                    function
                }
            }
        };
        (value, self.scope.get(&name.name).is_some_and(|(_, used)| *used))
    }

    /// | mode | the caller passes | on entry | on return |
    /// | --- | --- | --- | --- |
    /// | `const` | a value | | |
    /// | `var` | its cell | | |
    /// | `value` | a value | `(ref x)` | |
    /// | `result` | its cell | `(empty-ref)` | `(set! caller-x (deref x))` |
    /// | `value result` | its cell | `(ref (deref caller-x))` | `(set! caller-x (deref x))` |
    fn routine(
        &mut self,
        routine: &Identifier,
        formals: &[Formal],
        span: Span,
        kind: EntityKind,
        body: impl FnOnce(&mut Self) -> Sexp,
    ) -> Sexp {
        self.refuse_repeats(formals.iter().map(|formal| &formal.name));
        let mut parameters = Vec::new();
        let mut cells = Vec::new();
        let mut copies_out = Vec::new();
        let marks = self.marks;
        let mut entry = Vec::new();
        for Formal { span: at, mode, name, declared } in formals {
            self.declare(
                name,
                if *mode == Mode::Const {
                    Entity::Constant(Some(*declared))
                } else {
                    Entity::Variable(*declared)
                },
            );
            let passed = if mode.copies_out() {
                let target: Name = format!("caller-{}", name.name).into();
                self.facts.name(target.clone(), name, NameRole::CopyOutTarget);
                invented(name.span, &target)
            } else {
                emit::name(name)
            };
            let own_cell = match mode {
                Mode::Const | Mode::Var => None,
                Mode::Value => Some(cell(name, Some(passed.clone()))),
                Mode::Result => Some(cell(name, None)),
                Mode::ValueResult => Some(cell(name, Some(form(*at, "deref", [passed.clone()])))),
            };
            entry.extend(
                marks
                    .only_if_on(PhraseKind::BindParameter, *at, name, None, passed.clone())
                    .filter(|_| own_cell.is_none()),
            );
            cells.extend(
                own_cell.map(|it| binding(emit::name(name), marks.named(PhraseKind::CopyIn, *at, name, it))),
            );
            if mode.copies_out() {
                let copy = form(*at, "set!", [passed.clone(), form(*at, "deref", [emit::name(name)])]);
                copies_out.push(marks.named(PhraseKind::CopyOut, *at, name, copy));
            } else if *mode == Mode::Value && matches!(kind, EntityKind::Procedure) {
                copies_out.extend(marks.only_if_on(PhraseKind::CopyOut, *at, name, None, nothing(*at)));
            }
            parameters.push(passed);
        }
        let steps = sequence(span, [body(self)].into_iter().chain(copies_out));
        self.forget(formals.iter().map(|formal| &formal.name));
        entry.push(emit::scope(span, "let-local", cells, steps));
        let parts = [None].into_iter().chain(formals.iter().map(|formal| Some(formal.span))).collect();
        with_body(
            span,
            "lambda",
            list(span, parameters),
            marks.with_parts(PhraseKind::Body, span, Some(routine), parts, sequence(span, entry)),
        )
    }
}

impl Declaration {
    fn kind(&self) -> PhraseKind {
        match self.kind {
            DeclarationKind::Const(_) => PhraseKind::DeclareConstant,
            DeclarationKind::Var(_) => PhraseKind::DeclareVariable,
            DeclarationKind::Proc(..) => PhraseKind::DeclareProcedure,
            DeclarationKind::Func(..) => PhraseKind::DeclareFunction,
        }
    }
}

impl From<Type> for types::Type {
    fn from(declared: Type) -> types::Type {
        if declared == Type::Bool { types::BOOL } else { types::INT }
    }
}

impl Mode {
    fn copies_out(self) -> bool {
        matches!(self, Mode::Result | Mode::ValueResult)
    }

    pub fn takes_a_variable(self) -> bool {
        self == Mode::Var || self.copies_out()
    }
}
