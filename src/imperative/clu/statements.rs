//! Checks and translates CLU's bodies and statements. A variable is a cell that holds a reference to an object.

use super::entity::Entity;
use super::names::{Translator, name};
use super::syntax::{Arm, Body, Declaration, Expr, Own, Statement, StatementKind};
use crate::imperative::emit::{
    self, after, binding, cell, form, invented, nothing, sequence, standard, text, with_body,
};
use crate::imperative::expression::ExprKind;
use crate::imperative::problem::{EntityKind, Found, Member, ProblemKind, Repetition, Wanted};
use crate::imperative::tokens::Identifier;
use crate::imperative::types::{BOOL, Type};
use crate::imperative::{PhraseKind, PhraseMarker};
use crate::lang::Span;
use crate::lang::reader::{MAX_NESTING, Sexp};

/// It is offered each variable that a body declares. It may make that a global definition, and says whether it has.
type Define<'a> = &'a mut dyn FnMut(&Identifier, &Type) -> bool;

/// Looking for a repeat among more of an assignment's variables would take quadratic time.
const MAX_VARIABLES_COMPARED: usize = 100;

impl<'p> Translator<'p> {
    pub fn body(&mut self, body: &'p Body) -> Sexp {
        self.scoped(|it| it.open_body(body, &mut |_, _| false))
    }

    /// Translates a body in the current scope, so its declarations stay visible after it.
    pub fn open_body(&mut self, body: &'p Body, define: Define) -> Sexp {
        let constants =
            self.equates(&body.equates).iter().map(|(it, value)| binding(name(it), value.clone())).collect();
        emit::scope(body.span, "let*", constants, self.statements(body, define))
    }

    /// The statements after a declaration are inside its `let-local`.
    pub fn statements(&mut self, body: &'p Body, define: Define) -> Sexp {
        let mut segments = vec![(Vec::new(), Vec::new())];
        for statement in &body.statements {
            let (cells, steps) = match &statement.kind {
                StatementKind::Declare(all, initial) => {
                    self.variables(all, initial.as_ref(), statement.span, define)
                }
                _ => (Vec::new(), vec![self.statement(statement)]),
            };
            match segments.last_mut().filter(|(_, earlier)| cells.is_empty() || earlier.is_empty()) {
                Some(last) => {
                    last.0.extend(cells);
                    last.1.extend(steps);
                }
                None => segments.push((cells, steps)),
            }
        }
        if segments.len() > MAX_NESTING {
            self.errors.add(ProblemKind::NestedTooDeeply, body.span);
            segments.clear();
        }
        let nest = |inside: Sexp, (cells, steps): (Vec<Sexp>, Vec<Sexp>)| {
            emit::scope(body.span, "let-local", cells, sequence(body.span, steps.into_iter().chain([inside])))
        };
        segments.into_iter().rfold(nothing(after(body.span)), nest)
    }

    /// Declares the variables. It gives a binding for each local one, and a step for each that has become a
    /// definition.
    fn variables(
        &mut self,
        declarations: &[Declaration],
        initial: Option<&Expr>,
        span: Span,
        define: Define,
    ) -> (Vec<Sexp>, Vec<Sexp>) {
        let mut cells = Vec::new();
        let mut steps = Vec::new();
        for Declaration { names, declared } in declarations {
            let declared = self.resolved(declared);
            for variable in names {
                let initial = initial.map(|initial| self.expect(&declared, initial));
                let mark = |inside| self.marks.named(PhraseKind::DeclareVariable, span, variable, inside);
                if self.entity(&variable.name).is_none() && define(variable, &declared) {
                    let write = initial.map(|it| form(span, "set!", [name(variable), it]));
                    // A marked declaration gives the variable's cell, for the views to show.
                    let cell = (self.marks == PhraseMarker::On).then(|| name(variable));
                    steps.push(mark(sequence(span, write.into_iter().chain(cell))));
                } else {
                    cells.push(binding(name(variable), mark(cell(variable, initial))));
                }
                self.declare(variable, Entity::Variable(declared.clone()));
            }
        }
        (cells, steps)
    }

    fn statement(&mut self, statement: &'p Statement) -> Sexp {
        let span = statement.span;
        let (phrase, sexp) = match &statement.kind {
            StatementKind::Declare(..) => unreachable!("a body deals with its declarations"),
            StatementKind::Call(call) => return self.effect(call).0,
            StatementKind::Begin(body) => return self.body(body),
            StatementKind::Assign(variables, values) => {
                let writes = self.assignment(variables, values, span);
                let only_variable = variables.first().filter(|_| variables.len() == 1);
                return self.marks.with_parts(
                    PhraseKind::Assignment,
                    span,
                    only_variable,
                    Vec::new(),
                    writes,
                );
            }
            StatementKind::Store(place, value) => (PhraseKind::Store, self.store(place, value, span)),
            StatementKind::If(branches, otherwise) => {
                let mut clauses: Vec<Sexp> = branches
                    .iter()
                    .map(|(test, it)| clause(self.expect(&BOOL, test), self.body(it)))
                    .collect();
                clauses.extend(otherwise.iter().map(|body| clause(standard(span, "else"), self.body(body))));
                (PhraseKind::If, form(span, "cond", clauses))
            }
            StatementKind::While(test, body) => {
                let test = self.expect(&BOOL, test);
                (
                    PhraseKind::While,
                    self.looping(span, |it| it.body(body), |turn| with_body(span, "while", test, turn)),
                )
            }
            StatementKind::For(variable, declared, iterator, body) => {
                (PhraseKind::Range, self.iteration(variable, declared.as_ref(), iterator, body, span))
            }
            StatementKind::Tagcase(subject, arms, others) => {
                (PhraseKind::Switch, self.tagcase(subject, arms, others.as_ref(), span))
            }
            StatementKind::Return(value) => (PhraseKind::Return, self.returned(value.as_ref(), span)),
            StatementKind::Jump(jump) => {
                match self.jumps.iter_mut().skip(1).next_back() {
                    Some(jumps) => jumps.push(jump),
                    None => self.errors.add(ProblemKind::JumpWithoutTarget { jump, label: None }, span),
                }
                (
                    if *jump == "break" { PhraseKind::Break } else { PhraseKind::Continue },
                    form(span, "leave", [standard(span, jump)]),
                )
            }
        };
        self.marks.plain(phrase, span, sexp)
    }

    pub fn variable_type(&mut self, variable: &Identifier) -> Type {
        match self.look_up(variable) {
            Some(Entity::Variable(declared)) => declared,
            other => self
                .wrong_entity(Wanted::Entity(EntityKind::Variable), other, variable)
                .unwrap_or(Type::Unknown),
        }
    }

    /// All the values are computed before any variable changes.
    fn assignment(&mut self, variables: &[Identifier], values: &[Expr], span: Span) -> Sexp {
        if variables.len() != values.len() {
            self.errors.add(ProblemKind::AssignmentCount, span);
        }
        let mut bindings = Vec::new();
        let mut writes = Vec::new();
        for (index, (variable, value)) in variables.iter().zip(values).enumerate() {
            if let Some(first) = variables[..index]
                .iter()
                .take(MAX_VARIABLES_COMPARED)
                .find(|earlier| earlier.name == variable.name)
            {
                self.errors.repeated(Repetition::Assignment, variable, first.span);
            }
            let declared = self.variable_type(variable);
            let mut value = self.expect(&declared, value);
            if variables.len() > 1 {
                let temporary = invented(span, &format!("new-{}", variable.name));
                bindings.push(binding(temporary.clone(), std::mem::replace(&mut value, temporary)));
            }
            writes.push(form(span, "set!", [name(variable), value]));
        }
        emit::scope(span, "let", bindings, sequence(span, writes))
    }

    fn store(&mut self, place: &Expr, value: &Expr, span: Span) -> Sexp {
        let (operation, mut operands) = match &place.kind {
            ExprKind::Own(own) if let Own::Field(object, field) = &**own => {
                (format!("set_{}", field.name), vec![self.expr(object)])
            }
            ExprKind::Own(own) if let Own::Element(object, index) = &**own => {
                ("store".to_owned(), vec![self.expr(object), self.expr(index)])
            }
            _ => unreachable!("the parser admits no other place"),
        };
        if let family @ ("struct" | "sequence") = operands[0].1.family() {
            self.errors.add(ProblemKind::StoreIntoImmutable { family }, place.span);
            return nothing(span);
        }
        operands.push(self.expr(value));
        self.implied_operation(&operation, Member::AssignablePart, operands, span).0
    }

    fn returned(&mut self, value: Option<&Expr>, span: Span) -> Sexp {
        let value = match (self.result.clone(), value) {
            (Some(Some(wanted)), Some(value)) => Some(self.expect(&wanted, value)),
            (Some(None), None) => None,
            (result, _) => {
                let kind = match result {
                    None => ProblemKind::ReturnOutsideProc,
                    Some(None) => ProblemKind::ReturnWithValue,
                    Some(Some(_)) => ProblemKind::ReturnWithoutValue,
                };
                self.errors.add(kind, span);
                None
            }
        };
        self.jumps[0].push("return");
        form(span, "leave", [standard(span, "return")].into_iter().chain(value))
    }

    pub fn with_variable(
        &mut self,
        variable: &Identifier,
        declared: Type,
        value: Sexp,
        body: &'p Body,
    ) -> Sexp {
        let cell = self.marks.named(
            PhraseKind::DeclareVariable,
            variable.span,
            variable,
            cell(variable, Some(value)),
        );
        self.scoped(|it| {
            it.declare(variable, Entity::Variable(declared));
            emit::scope(body.span, "let-local", vec![binding(name(variable), cell)], it.body(body))
        })
    }

    fn tagcase(&mut self, subject: &Expr, arms: &'p [Arm], others: Option<&'p Body>, span: Span) -> Sexp {
        let (value, owner) = self.expr(subject);
        let case = invented(span, "tag-and-value");
        if !matches!(owner.family(), "oneof" | "variant" | "") {
            self.errors.expected(Wanted::OneofOrVariant, Found::Type(owner), subject.span);
            return nothing(span);
        }
        let mut mentions = vec![None; owner.fields().len()];
        let mut clauses = Vec::new();
        for Arm { tags, variable, body } in arms {
            let declared =
                variable.as_ref().map(|(variable, spec)| (variable, self.resolved(spec), spec.span));
            for tag in tags.iter().filter(|_| owner != Type::Unknown) {
                let Some((position, holds)) = owner.field(&tag.name) else {
                    let member = Member::Tag(tag.name.clone());
                    self.errors.add(ProblemKind::NoSuchMember { owner: owner.clone(), member }, tag.span);
                    continue;
                };
                if let Some(first) = mentions[position].replace(tag.span) {
                    self.errors.repeated(Repetition::TagArm, tag, first);
                }
                if let Some((_, declared, at)) = &declared {
                    drop(self.checked(&holds, (nothing(*at), declared.clone())));
                }
            }
            let test = form(
                span,
                "or",
                tags.iter().map(|tag| form(span, "has-tag?", [case.clone(), text(span, &tag.name)])),
            );
            clauses.push(clause(
                test,
                match declared {
                    Some((variable, declared, _)) => {
                        self.with_variable(variable, declared, form(span, "cadr", [case.clone()]), body)
                    }
                    None => self.body(body),
                },
            ));
        }
        match (mentions.iter().position(Option::is_none), others) {
            (Some(left), None) => {
                self.errors.add(ProblemKind::TagWithoutArm(owner.fields()[left].0.clone()), span)
            }
            (None, Some(_)) if owner != Type::Unknown => self.errors.add(ProblemKind::NeedlessOthers, span),
            _ => {}
        }
        clauses.extend(others.map(|body| clause(standard(span, "else"), self.body(body))));
        emit::scope(
            span,
            "let",
            vec![binding(case, form(span, "tag-and-value-of", [value]))],
            form(span, "cond", clauses),
        )
    }
}

fn clause(test: Sexp, body: Sexp) -> Sexp {
    emit::clause(test.span, test, body)
}
