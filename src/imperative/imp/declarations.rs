//! IMP's scopes, and the translation of declarations. The parameter modes are in [`Translator::routine`].

use std::collections::HashMap;
use std::rc::Rc;

use super::parse::{Declaration, DeclarationKind, Formal, Mode, Type};
use crate::imperative::emit::{self, binding, cell, form, invented, list, sequence, with_body};
use crate::imperative::errors::Errors;
use crate::imperative::tokens::Identifier;
use crate::reader::{Name, Sexp};
use crate::source::Span;
use crate::source::wording::quoted;

/// What a name stands for. A type is `None` after an error, so that one mistake is reported once.
#[derive(Clone)]
pub enum Entity {
    Constant(Option<Type>),
    Variable(Type),
    Procedure(Rc<[Formal]>),
    Function(Rc<[Formal]>, Option<Type>),
}

#[derive(Default)]
pub struct Translator {
    pub errors: Errors,
    /// The declarations of each name, the innermost last, and whether each has been used.
    scope: HashMap<Name, Vec<(Entity, bool)>>,
    /// The functions being declared that state no type, and so cannot call themselves.
    untyped_functions: Vec<Name>,
}

impl Translator {
    pub fn look_up(&mut self, name: &Identifier) -> Option<Entity> {
        if let Some((entity, used)) = self.scope.get_mut(&name.name).and_then(|all| all.last_mut()) {
            *used = true;
            return Some(entity.clone());
        }
        if self.untyped_functions.contains(&name.name) {
            let message =
                format!("{} can call itself only if it states its type, as in `: int`", quoted(&name.name));
            self.errors.add(message, name.span);
        } else {
            self.errors.undeclared(
                name,
                self.scope.iter().filter(|(_, all)| !all.is_empty()).map(|(name, _)| &**name),
            );
        }
        None
    }

    fn declare(&mut self, name: &Identifier, entity: Entity) {
        self.scope.entry(name.name.clone()).or_default().push((entity, false));
    }

    fn forget<'a>(&mut self, names: impl Iterator<Item = &'a Identifier>) {
        for name in names {
            self.scope.entry(name.name.clone()).or_default().pop();
        }
    }

    fn refuse_repeats<'a>(&mut self, names: impl Iterator<Item = &'a Identifier>) {
        let mut seen = HashMap::new();
        for Identifier { name, span } in names {
            if let Some(first) = seen.insert(name, *span) {
                self.errors.duplicate(
                    &format!("{} is declared twice in one list", quoted(name)),
                    *span,
                    first,
                );
            }
        }
    }

    /// The outermost declarations become definitions, so they can be drawn and asked about after the run.
    pub fn definitions(&mut self, declarations: &[Declaration]) -> Vec<Sexp> {
        self.refuse_repeats(declarations.iter().map(|it| &it.name));
        declarations
            .iter()
            .map(|it| form(it.span, "define", [emit::name(&it.name), self.declaration(it).0]))
            .collect()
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
            if is_recursive {
                value = emit::scope(value.span, "letrec", vec![binding(name.clone(), value)], name.clone());
            }
            bindings.push(binding(name, value));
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
                self.routine(formals, *span, |translator| translator.command(body))
            }
            DeclarationKind::Func(formals, stated, body) => {
                for formal in formals.iter().filter(|formal| formal.mode.copies_out()) {
                    self.errors
                        .add("a function has no effects, so it takes no `result` parameter", formal.span);
                }
                let mut result = *stated;
                let entity = |result| Entity::Function(formals.as_slice().into(), result);
                if stated.is_some() {
                    self.declare(name, entity(result));
                    self.routine(formals, *span, |translator| translator.expect(*stated, body))
                } else {
                    self.untyped_functions.push(name.name.clone());
                    let function =
                        self.routine(formals, *span, |translator| translator.noting_type(body, &mut result));
                    self.untyped_functions.pop();
                    self.declare(name, entity(result));
                    function
                }
            }
        };
        (value, self.scope.get(&name.name).and_then(|all| all.last()).is_some_and(|(_, used)| *used))
    }

    /// | mode | the caller passes | on entry | on return |
    /// | --- | --- | --- | --- |
    /// | `const` | a value | | |
    /// | `var` | its cell | | |
    /// | `value` | a value | `(ref x)` | |
    /// | `result` | its cell | `(empty-ref)` | `(set! caller-x (deref x))` |
    /// | `value result` | its cell | `(ref (deref caller-x))` | `(set! caller-x (deref x))` |
    fn routine(&mut self, formals: &[Formal], span: Span, body: impl FnOnce(&mut Self) -> Sexp) -> Sexp {
        self.refuse_repeats(formals.iter().map(|formal| &formal.name));
        let (mut parameters, mut cells, mut copies_out) = (Vec::new(), Vec::new(), Vec::new());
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
                invented(name.span, &format!("caller-{}", name.name))
            } else {
                emit::name(name)
            };
            let own_cell = match mode {
                Mode::Const | Mode::Var => None,
                Mode::Value => Some(cell(name, Some(passed.clone()))),
                Mode::Result => Some(cell(name, None)),
                Mode::ValueResult => Some(cell(name, Some(form(*at, "deref", [passed.clone()])))),
            };
            cells.extend(own_cell.map(|own_cell| binding(emit::name(name), own_cell)));
            if mode.copies_out() {
                copies_out.push(form(*at, "set!", [passed.clone(), form(*at, "deref", [emit::name(name)])]));
            }
            parameters.push(passed);
        }
        let steps = sequence(span, [body(self)].into_iter().chain(copies_out));
        self.forget(formals.iter().map(|formal| &formal.name));
        with_body(span, "lambda", list(span, parameters), emit::scope(span, "let-local", cells, steps))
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
