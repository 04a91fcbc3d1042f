//! Checks and translates CLU's expressions. An operator, a field and an index each stand for an operation of a type.

use super::entity::Entity;
use super::names::{Translator, name};
use super::operations::is_left_out;
use super::operations::{Operation, operation};
use super::syntax::{Expr, Own};
use crate::imperative::emit::{self, binding, form, invented, list, nothing, number, text};
use crate::imperative::expression::ExprKind;
use crate::imperative::problem::{EntityKind, Feature, Found, Member, ProblemKind, Repetition, Wanted};
use crate::imperative::tokens::Identifier;
use crate::imperative::types::{BOOL, INT, REAL, STRING, Type};
use crate::imperative::{PhraseKind, PhraseMarker};
use crate::lang::Span;
use crate::lang::reader::{MAX_NESTING, Sexp, SexpKind};

pub type Typed = (Sexp, Type);

const OPERATORS: [(&str, &str); 14] = [
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "div"),
    ("//", "mod"),
    ("**", "power"),
    ("||", "concat"),
    ("<", "lt"),
    ("<=", "le"),
    ("=", "equal"),
    (">=", "ge"),
    (">", "gt"),
    ("&", "and"),
    ("|", "or"),
];

impl Translator<'_> {
    pub fn expect(&mut self, wanted: &Type, expr: &Expr) -> Sexp {
        let typed = self.expr(expr);
        self.checked(wanted, typed)
    }

    pub fn checked(&mut self, wanted: &Type, (sexp, found): Typed) -> Sexp {
        if !wanted.fits(&found) {
            self.errors.expected(Wanted::Type(wanted.clone()), Found::Type(found), sexp.span);
        }
        sexp
    }

    pub fn expr(&mut self, expr: &Expr) -> Typed {
        let (sexp, found) = self.effect(expr);
        if found.is_none() {
            self.errors.add(ProblemKind::CallWithoutResult, expr.span);
        }
        (sexp, found.unwrap_or(Type::Unknown))
    }

    /// Translates an expression that need not have a value. The type is `None` for a call that gives no result.
    pub fn effect(&mut self, expr: &Expr) -> (Sexp, Option<Type>) {
        let (sexp, found) = self.translated(expr);
        if let Some(found) = &found {
            self.note_type(expr.span, found);
        }
        (sexp, found)
    }

    fn note_type(&mut self, expression: Span, found: &Type) {
        if self.marks == PhraseMarker::On {
            self.facts.expressions.insert(expression, found.clone());
        }
    }

    fn translated(&mut self, expr: &Expr) -> (Sexp, Option<Type>) {
        let span = expr.span;
        let (sexp, found) = match &expr.kind {
            ExprKind::Integer(integer) => (number(span, *integer), INT),
            ExprKind::Boolean(truth) => (emit::boolean(span, *truth), BOOL),
            ExprKind::Text(text) => (Sexp { span, kind: SexpKind::Text(text.clone()) }, STRING),
            ExprKind::Variable(variable) => match self.look_up(variable) {
                Some(Entity::Variable(declared)) => (form(span, "deref", [name(variable)]), declared),
                Some(Entity::Constant(declared)) => (name(variable), declared),
                other => (
                    nothing(span),
                    self.wrong_entity(Wanted::Value, other, variable).unwrap_or(Type::Unknown),
                ),
            },
            ExprKind::Unary(sign, operand) => {
                let operand = self.expr(operand);
                self.implied_operation(
                    if *sign == "-" { "minus" } else { "not" },
                    Member::Operator(sign),
                    vec![operand],
                    span,
                )
            }
            ExprKind::Chain(_, rest) if rest[0].0 == "**" && rest.len() > MAX_NESTING => {
                self.errors.add(ProblemKind::NestedTooDeeply, span);
                (nothing(span), Type::Unknown)
            }
            ExprKind::Chain(first, rest) if rest[0].0 == "**" => {
                let operands: Vec<Typed> = [&**first]
                    .into_iter()
                    .chain(rest.iter().map(|it| &it.1))
                    .map(|it| self.expr(it))
                    .collect();
                let power = operands.into_iter().rev().reduce(|right, left| self.binary(left, "**", right));
                power.map_or((nothing(span), Type::Unknown), |(sexp, found)| {
                    (self.marks.plain(PhraseKind::Operation, span, sexp), found)
                })
            }
            ExprKind::Chain(first, rest) => {
                let first = self.expr(first);
                if rest.len() > emit::MAX_NESTED_OPERATORS
                    && rest.iter().all(|(operator, _)| *operator == "||")
                    && let Some(concat) = operation(&first.1, "concat")
                {
                    let mut parts = vec![first.0];
                    parts.extend(rest.iter().map(|(_, part)| self.expect(&first.1, part)));
                    (self.joined_by_halves(&concat, parts), first.1)
                } else {
                    emit::chain(self.marks, first, rest, |left, (operator, right)| {
                        let right = self.expr(right);
                        self.binary(left, operator, right)
                    })
                }
            }
            ExprKind::Own(own) => return self.own(own, span),
        };
        (self.marks.operand(expr, sexp), Some(found))
    }

    /// A long chain of `||`. Joining from the left would copy the first parts again for each later one.
    fn joined_by_halves(&mut self, concat: &Operation, mut parts: Vec<Sexp>) -> Sexp {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let second_half = parts.split_off(parts.len() / 2);
        let left = self.joined_by_halves(concat, parts);
        let right = self.joined_by_halves(concat, second_half);
        let span = left.span.to(right.span);
        self.note_type(span, &concat.parameters[0]);
        self.marks.plain(PhraseKind::Operation, span, concat.applied(span, vec![left, right]))
    }

    fn binary(&mut self, left: Typed, operator: &'static str, right: Typed) -> Typed {
        let span = left.0.span.to(right.0.span);
        match OPERATORS.iter().find(|(sign, _)| *sign == operator.trim_start_matches('~')) {
            Some((_, name)) => {
                let (sexp, found) =
                    self.implied_operation(name, Member::Operator(operator), vec![left, right], span);
                self.note_type(span, &found);
                (if operator.starts_with('~') { form(span, "not", [sexp]) } else { sexp }, found)
            }
            None => {
                (form(span, &operator[1..], [self.checked(&BOOL, left), self.checked(&BOOL, right)]), BOOL)
            }
        }
    }

    /// Calls the operation `name` of the first operand's type. The user has `written` it as an operator, a field or
    /// an index.
    pub fn implied_operation(
        &mut self,
        name: &str,
        written: Member,
        operands: Vec<Typed>,
        span: Span,
    ) -> Typed {
        let owner = operands[0].1.clone();
        let Some(operation) = operation(&owner, name) else {
            if is_left_out(owner.family(), name) {
                let feature = Feature::ImpliedOperation { family: owner.family(), name: name.into() };
                self.errors.add(ProblemKind::NotInLanguage(feature), span);
            } else if owner != Type::Unknown {
                self.errors.add(ProblemKind::NoSuchMember { owner, member: written }, span);
            }
            return (nothing(span), Type::Unknown);
        };
        (self.applied(&operation, operands, span), operation.result.unwrap_or(Type::Unknown))
    }

    fn applied(&mut self, operation: &Operation, operands: Vec<Typed>, span: Span) -> Sexp {
        let arguments =
            operation.parameters.iter().zip(operands).map(|(wanted, it)| self.checked(wanted, it)).collect();
        operation.applied(span, arguments)
    }

    fn own(&mut self, own: &Own, span: Span) -> (Sexp, Option<Type>) {
        let (phrase, (sexp, found)) = match own {
            Own::Plain(inside) => return self.effect(inside),
            Own::Call(callee, arguments) => return self.call(callee, arguments, span),
            Own::Operation(owner, name, arguments) => {
                let owner = self.resolved(owner);
                return self.operation_call(&owner, name, arguments, span);
            }
            Own::Real(real) => (PhraseKind::Literal, (number(span, *real), REAL)),
            Own::Nil => (PhraseKind::Literal, (form(span, "list", []), Type::Basic("null"))),
            Own::Type(_) => {
                self.errors.expected(Wanted::Value, Found::Entity(EntityKind::Type), span);
                (PhraseKind::Literal, (nothing(span), Type::Unknown))
            }
            Own::Field(object, field) => {
                let object = vec![self.expr(object)];
                let written = Member::Field(field.name.clone());
                (
                    PhraseKind::Operation,
                    self.implied_operation(&format!("get_{}", field.name), written, object, span),
                )
            }
            Own::Element(object, index) => {
                let operands = vec![self.expr(object), self.expr(index)];
                (PhraseKind::Operation, self.implied_operation("fetch", Member::Elements, operands, span))
            }
            Own::Elements(owner, elements) => (
                PhraseKind::Allocate,
                match self.resolved(owner) {
                    Type::Of(family, element) => {
                        let elements: Vec<Sexp> =
                            elements.iter().map(|it| self.expect(&element, it)).collect();
                        (
                            form(span, if family == "array" { "array" } else { "list" }, elements),
                            Type::Of(family, element),
                        )
                    }
                    other => self.wrong_constructor(ProblemKind::ElementsForOtherType, &other, span),
                },
            ),
            Own::Fields(owner, fields) => (
                PhraseKind::Allocate,
                match self.resolved(owner) {
                    owner @ Type::With("record" | "struct", _) => (self.fields(&owner, fields, span), owner),
                    other => self.wrong_constructor(ProblemKind::FieldsForOtherType, &other, span),
                },
            ),
        };
        (self.marks.plain(phrase, span, sexp), Some(found))
    }

    fn wrong_constructor(&mut self, kind: ProblemKind, owner: &Type, span: Span) -> Typed {
        if *owner != Type::Unknown {
            self.errors.add(kind, span);
        }
        (nothing(span), Type::Unknown)
    }

    /// A record's or a struct's constructor. The values are computed in the order written, and once for each field.
    fn fields(&mut self, owner: &Type, written: &[(Vec<Identifier>, Expr)], span: Span) -> Sexp {
        let mut values = Vec::new();
        let mut first_mentions = vec![None; owner.fields().len()];
        for (names, value) in written {
            let mut value = self.expr(value);
            // In `${a, b: e}` the code of `e` is copied for each field. With such constructors nested, the copies
            // would grow exponentially.
            if (names.len() - 1) * size(&value.0) > 10 * MAX_NESTING {
                self.errors.add(ProblemKind::SharedValueTooLarge, value.0.span);
                value = (nothing(span), Type::Unknown);
            }
            for field in names {
                let Some((position, wanted)) = owner.field(&field.name) else {
                    let member = Member::Field(field.name.clone());
                    self.errors.add(ProblemKind::NoSuchMember { owner: owner.clone(), member }, field.span);
                    continue;
                };
                if let Some(first) = first_mentions[position].replace(field.span) {
                    self.errors.repeated(Repetition::FieldValue, field, first);
                }
                values.push((position, self.checked(&wanted, value.clone())));
            }
        }
        if let Some(missing) = first_mentions.iter().position(Option::is_none) {
            self.errors.add(ProblemKind::FieldWithoutValue(owner.fields()[missing].0.clone()), span);
        }
        if owner.family() == "record" {
            return form(
                span,
                "record",
                values.into_iter().flat_map(|(at, value)| [text(span, &owner.fields()[at].0), value]),
            );
        }
        if values.is_sorted_by_key(|(position, _)| *position) {
            return form(span, "list", values.into_iter().map(|(_, value)| value));
        }
        let temporary = |position: usize| invented(span, &format!("field-{}", owner.fields()[position].0));
        let bindings =
            values.into_iter().map(|(position, value)| binding(temporary(position), value)).collect();
        emit::scope(span, "let", bindings, form(span, "list", (0..owner.fields().len()).map(temporary)))
    }

    fn operation_call(
        &mut self,
        owner: &Type,
        name: &Identifier,
        arguments: &[Expr],
        span: Span,
    ) -> (Sexp, Option<Type>) {
        let operands: Vec<Typed> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let low = arguments.first().filter(|_| &*name.name == "fill").and_then(integer_literal);
        let has_other_bound = low.is_some_and(|low| low != 1.0);
        let found = operation(owner, &name.name).filter(|_| !has_other_bound);
        let Some(operation) = found else {
            let family = owner.family();
            if has_other_bound && family == "array" {
                self.errors.add(ProblemKind::NotInLanguage(Feature::LowBoundInFill), span);
            } else if *owner == Type::Unknown {
                // The mistake in the type has been reported.
            } else if is_left_out(family, &name.name) {
                let feature = Feature::CalledOperation { family, name: name.name.clone() };
                self.errors.add(ProblemKind::NotInLanguage(feature), name.span);
            } else {
                let member = Member::Operation(name.name.clone());
                self.errors.add(ProblemKind::NoSuchMember { owner: owner.clone(), member }, name.span);
            }
            return (nothing(span), Some(Type::Unknown));
        };
        self.errors.check_argument_count(name, operation.parameters.len(), operands.len(), span);
        let sexp = self.applied(&operation, operands, span);
        let phrase = if operation.result.is_some() { PhraseKind::Operation } else { PhraseKind::Command };
        (self.marks.named(phrase, span, name, sexp), operation.result)
    }

    fn call(&mut self, callee: &Identifier, arguments: &[Expr], span: Span) -> (Sexp, Option<Type>) {
        let signature = match self.look_up(callee) {
            Some(Entity::Procedure(signature)) => Some(signature),
            other => self.wrong_entity(Wanted::Entity(EntityKind::Procedure), other, callee),
        };
        let Some(signature) = signature else { return (nothing(span), Some(Type::Unknown)) };
        self.errors.check_argument_count(callee, signature.parameters.len(), arguments.len(), span);
        let arguments =
            signature.parameters.iter().zip(arguments).map(|(wanted, it)| self.expect(wanted, it));
        let call = list(span, [name(callee)].into_iter().chain(arguments));
        let phrase = if signature.result.is_some() { PhraseKind::Call } else { PhraseKind::ProcedureCall };
        (self.marks.named(phrase, span, callee, call), signature.result.clone())
    }
}

fn integer_literal(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Integer(integer) => Some(*integer),
        ExprKind::Own(own) if let Own::Plain(inside) = &**own => integer_literal(inside),
        _ => None,
    }
}

fn size(sexp: &Sexp) -> usize {
    match &sexp.kind {
        SexpKind::Marked(_, inside) => size(inside),
        _ => 1 + sexp.items().unwrap_or_default().iter().map(size).sum::<usize>(),
    }
}
