//! CLU's scopes: variables, procs, and equates for types and constants.

use std::collections::HashMap;
use std::rc::Rc;

use super::entity::Entity;
use super::syntax::{Equate, Expr, Own, TypeKind, TypeSpec};
use crate::imperative::emit::{self, PhraseMarker, invented};
use crate::imperative::errors::Errors;
use crate::imperative::expression::ExprKind;
use crate::imperative::nested_scopes::NestedScopes;
use crate::imperative::problem::{EntityKind, Found, ProblemKind, Repetition, Wanted};
use crate::imperative::scope::Meaning;
use crate::imperative::tokens::Identifier;
use crate::imperative::types::{MAX_TYPE_PARTS, Type};
use crate::imperative::{Facts, NameRole};
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp};
use crate::lang::syntax::Builtin;

/// The prelude's functions that translations and their support use.
const PRELUDE_NAMES: [&str; 10] =
    ["length", "map", "append", "reverse", "range", "abs", "min", "max", "cadr", "foldl"];
/// How long a chain of equates may be in which each needs the next. They are translated by recursion.
const MAX_EQUATE_DEPTH: usize = 100;

#[derive(Default)]
pub struct Translator<'p> {
    pub errors: Errors,
    pub marks: PhraseMarker,
    pub facts: Facts,
    /// What each name stands for, and where it is declared. Only a proc's name may be hidden by an inner declaration.
    scope: NestedScopes<(Entity, Span)>,
    declared: Vec<Name>,
    /// The equates that have not been translated yet.
    waiting: HashMap<Name, &'p Equate>,
    /// The equates that are being translated. Each needs the next.
    in_progress: Vec<Name>,
    /// The constants that are ready, each after those that it uses.
    constants: Vec<(Identifier, Sexp)>,
    /// `None` outside any proc. Inside one, the type of its result if it has one.
    pub result: Option<Option<Type>>,
    /// For the proc and each loop around the statement: the kinds of jump that aim at it.
    pub jumps: Vec<Vec<&'static str>>,
}

/// The user's name, with `$` added if RefLang has a use for it.
pub fn spelling(name: &Name) -> Name {
    if Builtin::named(name).is_some() || PRELUDE_NAMES.contains(&&**name) {
        format!("{name}$").into()
    } else {
        emit::spelling(name)
    }
}

pub fn name(identifier: &Identifier) -> Sexp {
    invented(identifier.span, &spelling(&identifier.name))
}

impl<'p> Translator<'p> {
    pub fn declare(&mut self, name: &Identifier, entity: Entity) {
        if let Some((earlier, first)) = self.scope.get(&name.name)
            && (!matches!(earlier, Entity::Procedure(_)) || matches!(entity, Entity::Procedure(_)))
        {
            self.errors.repeated(Repetition::DeclarationInScope, name, *first);
        }
        let spelled = spelling(&name.name);
        self.facts.declaration(spelled.clone(), name, Meaning::Clu(entity.clone()));
        match &entity {
            Entity::Variable(declared) => self.facts.variable(spelled, name, declared.clone()),
            Entity::Constant(found) => self.facts.name(spelled, name, NameRole::Constant(found.clone())),
            Entity::Procedure(_) => self.facts.name(spelled, name, NameRole::Routine),
            Entity::Type(_) => {}
        }
        self.scope.declare(&name.name, (entity, name.span));
        self.declared.push(name.name.clone());
    }

    /// Runs `inside` in a scope of its own.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.declared.len();
        let result = inside(self);
        for name in self.declared.drain(before..) {
            self.scope.forget(&name);
        }
        result
    }

    pub fn entity(&self, name: &str) -> Option<Entity> {
        self.scope.get(name).map(|(entity, _)| entity.clone())
    }

    pub fn look_up(&mut self, used: &Identifier) -> Option<Entity> {
        if let Some(equate) = self.waiting.remove(&used.name) {
            self.equate(equate);
        }
        match self.entity(&used.name) {
            _ if self.in_progress.contains(&used.name) => {
                self.errors.add(ProblemKind::CircularEquate(used.name.clone()), used.span)
            }
            Some(Entity::Variable(_) | Entity::Procedure(_)) if !self.in_progress.is_empty() => {
                self.errors.add(ProblemKind::EquateUsesNonConstant(used.name.clone()), used.span)
            }
            None => self.errors.undeclared(used, self.scope.names()),
            found => return found,
        }
        None
    }

    /// Reports that `name` stands for the wrong kind of thing, and gives `None`. If nothing was `found`, the look-up
    /// has reported that already.
    pub fn wrong_entity<T>(&mut self, wanted: Wanted, found: Option<Entity>, name: &Identifier) -> Option<T> {
        self.errors.expected(wanted, Found::NamedEntity(found?.kind(), name.name.clone()), name.span);
        None
    }

    /// Declares the equates, each after those that it needs, and gives the constants with their values.
    pub fn equates(&mut self, equates: &'p [Equate]) -> Vec<(Identifier, Sexp)> {
        for equate in equates {
            if let Some(first) = self.waiting.insert(equate.name.name.clone(), equate) {
                self.errors.repeated(Repetition::DeclarationInScope, &equate.name, first.name.span);
            }
        }
        for equate in equates {
            if let Some(equate) = &self.waiting.remove(&equate.name.name) {
                self.equate(equate);
            }
        }
        std::mem::take(&mut self.constants)
    }

    fn equate(&mut self, Equate { name, value, span }: &Equate) {
        if self.in_progress.len() >= MAX_EQUATE_DEPTH {
            self.errors.add(ProblemKind::NestedTooDeeply, *span);
            return self.declare(name, Entity::Constant(Type::Unknown));
        }
        self.in_progress.push(name.name.clone());
        let entity = self.as_type(value).map(Entity::Type).unwrap_or_else(|| {
            let (sexp, found) = self.expr(value);
            if found.is_mutable() {
                self.errors.add(ProblemKind::MutableEquate(found.clone()), value.span);
            }
            self.constants.push((name.clone(), sexp));
            Entity::Constant(found)
        });
        self.in_progress.pop();
        self.declare(name, entity);
    }

    fn as_type(&mut self, value: &Expr) -> Option<Type> {
        match &value.kind {
            ExprKind::Own(own) if let Own::Type(spec) = &**own => Some(self.resolved(spec)),
            ExprKind::Own(own) if let Own::Plain(inside) = &**own => self.as_type(inside),
            ExprKind::Variable(name) => match self.look_up(name) {
                Some(Entity::Type(named)) => Some(named),
                other => other.is_none().then_some(Type::Unknown),
            },
            _ => None,
        }
    }

    pub fn resolved(&mut self, spec: &TypeSpec) -> Type {
        let resolved = match &spec.kind {
            TypeKind::Basic(name) => Type::Basic(name),
            TypeKind::Named(name) => match self.look_up(name) {
                Some(Entity::Type(named)) => named,
                other => {
                    self.wrong_entity(Wanted::Entity(EntityKind::Type), other, name).unwrap_or(Type::Unknown)
                }
            },
            TypeKind::Of(family, element) => Type::Of(family, Rc::new(self.resolved(element))),
            TypeKind::With(family, declarations) => {
                let mut fields = Vec::new();
                for declaration in declarations {
                    let declared = self.resolved(&declaration.declared);
                    fields.extend(declaration.names.iter().map(|name| (name, declared.clone())));
                }
                fields.sort_by_key(|(field, _)| &field.name);
                for pair in fields.windows(2).filter(|pair| pair[0].0.name == pair[1].0.name) {
                    self.errors.repeated(Repetition::FieldOfType, pair[1].0, pair[0].0.span);
                }
                Type::With(
                    family,
                    fields.into_iter().map(|(field, declared)| (field.name.clone(), declared)).collect(),
                )
            }
        };
        if resolved.size() > MAX_TYPE_PARTS {
            self.errors.add(ProblemKind::TypeTooLarge, spec.span);
            return Type::Unknown;
        }
        resolved
    }
}
