//! Translates While's expressions. Kinds are checked as the program runs, by RefLang's own operators
//! where they are strict enough, and otherwise by a support function.

use std::collections::BTreeMap;

use super::parse::Expr;
use crate::imperative::emit::{self, PhraseMarker, form, operation};
use crate::imperative::expression::ExprKind;
use crate::imperative::tokens::Identifier;
use crate::lang::reader::{Name, Sexp, SexpKind};

#[derive(Default)]
pub struct Store {
    /// Every variable that the program mentions, with its first mention.
    pub variables: BTreeMap<Name, Identifier>,
    pub marks: PhraseMarker,
}

/// What is certain about a value before the program runs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Integer,
    Boolean,
    Nothing,
}

type Typed = (Sexp, Known);

impl Store {
    pub fn mention(&mut self, variable: &Identifier) {
        self.variables.entry(variable.name.clone()).or_insert_with(|| variable.clone());
    }

    pub fn value(&mut self, expr: &Expr) -> Sexp {
        self.expr(expr).0
    }

    pub fn integer(&mut self, expr: &Expr) -> Sexp {
        checked(self.expr(expr), Known::Integer)
    }

    fn expr(&mut self, expr: &Expr) -> Typed {
        let (sexp, known) = self.unmarked(expr);
        (self.marks.operand(expr, sexp), known)
    }

    fn unmarked(&mut self, expr: &Expr) -> Typed {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Integer(integer) => (emit::number(span, *integer), Known::Integer),
            ExprKind::Boolean(truth) => (emit::boolean(span, *truth), Known::Boolean),
            ExprKind::Text(text) => (Sexp { span, kind: SexpKind::Text(text.clone()) }, Known::Nothing),
            ExprKind::Variable(variable) => {
                self.mention(variable);
                (emit::read(variable), Known::Nothing)
            }
            ExprKind::Unary("!", operand) => (form(span, "not", [self.value(operand)]), Known::Boolean),
            ExprKind::Unary(_, operand) => (emit::negation(span, self.value(operand)), Known::Integer),
            ExprKind::Chain(first, rest) => {
                emit::chain(self.marks, self.expr(first), rest, |left, (operator, right)| {
                    binary(left, operator, self.expr(right))
                })
            }
            ExprKind::Own(own) => match **own {},
        }
    }
}

fn binary(left: Typed, operator: &str, right: Typed) -> Typed {
    let span = left.0.span.to(right.0.span);
    let known = if left.1 == Known::Nothing { right.1 } else { left.1 };
    let (left, right) = match operator {
        "&&" | "||" => (left.0, checked(right, Known::Boolean)),
        "==" | "!=" if known == Known::Nothing => {
            let same = form(span, "same-value?", [left.0, right.0]);
            return (if operator == "==" { same } else { form(span, "not", [same]) }, Known::Boolean);
        }
        "==" | "!=" => (checked(left, known), checked(right, known)),
        // With a number on its left, RefLang's `<` demands one on its right.
        "<" | "<=" | ">" | ">=" => (checked(left, Known::Integer), right.0),
        _ => return (operation(span, operator, left.0, right.0), Known::Integer),
    };
    (operation(span, operator, left, right), Known::Boolean)
}

fn checked((sexp, known): Typed, wanted: Known) -> Sexp {
    if known == wanted {
        sexp
    } else {
        form(sexp.span, if wanted == Known::Integer { "as-int" } else { "as-bool" }, [sexp])
    }
}
