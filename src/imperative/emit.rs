//! Builds the RefLang that a translation is made of.

use std::rc::Rc;

use super::expression::{Expr, ExprKind};
use super::tokens::Identifier;
use crate::imperative::{Phrase, PhraseKind};
use crate::lang::Span;
use crate::lang::reader::{Name, Sexp, SexpKind, Text};
use crate::lang::syntax::Keyword;

/// RefLang names that translations use, and that a user could also choose as names in the other languages.
const RESERVED: [&str; 10] =
    ["else", "ref", "deref", "free", "pin", "not", "display", "newline", "quotient", "remainder"];

/// A longer chain of operators becomes one `let*`, so that it stays within the limit on nesting.
pub const MAX_NESTED_OPERATORS: usize = 24;

pub fn list(span: Span, items: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp { span, kind: SexpKind::List(items.into_iter().collect()) }
}

pub fn standard(span: Span, name: &str) -> Sexp {
    Sexp { span, kind: SexpKind::StandardName(name.into()) }
}

/// `(head part …)`, where `head` has its standard meaning.
pub fn form(span: Span, head: &str, parts: impl IntoIterator<Item = Sexp>) -> Sexp {
    list(span, std::iter::once(standard(span, head)).chain(parts))
}

/// A name, exactly as given. One that the translation makes up must hold a hyphen, so that it cannot clash with a
/// user's.
pub fn invented(span: Span, name: &str) -> Sexp {
    Sexp { span, kind: SexpKind::Name(name.into()) }
}

/// The user's name, with `$` added if the translation needs that name itself.
pub fn spelling(name: &Name) -> Name {
    if RESERVED.contains(&&**name) || Keyword::named(name).is_some() {
        format!("{name}$").into()
    } else {
        name.clone()
    }
}

pub fn name(Identifier { name, span }: &Identifier) -> Sexp {
    invented(*span, &spelling(name))
}

/// An empty span at the end of `span`, for code that the translation adds and the user did not write.
pub fn after(span: Span) -> Span {
    Span { start: span.end, ..span }
}

/// Unit, which the top level does not print.
pub fn nothing(span: Span) -> Sexp {
    form(span, "begin", [])
}

/// Whether each phrase is marked, as the derivations and the stepper need. A mark changes no result, but it keeps the
/// `begin`s around it from being merged.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum PhraseMarker {
    On,
    #[default]
    Off,
}

impl PhraseMarker {
    pub fn plain(self, kind: PhraseKind, span: Span, inside: Sexp) -> Sexp {
        self.with_parts(kind, span, None, Vec::new(), inside)
    }

    pub fn named(self, kind: PhraseKind, span: Span, name: &Identifier, inside: Sexp) -> Sexp {
        self.with_parts(kind, span, Some(name), Vec::new(), inside)
    }

    pub fn with_parts(
        self,
        kind: PhraseKind,
        span: Span,
        name: Option<&Identifier>,
        parts: Vec<Option<Span>>,
        inside: Sexp,
    ) -> Sexp {
        if self == PhraseMarker::Off {
            return inside;
        }
        let phrase = Phrase { kind, name: name.map(|it| it.name.clone()), parts };
        Sexp { span, kind: SexpKind::Marked(Rc::new(phrase), Box::new(inside)) }
    }

    /// Marks a phrase that does nothing when it runs. Without marks such a phrase is left out, so this gives `None`.
    pub fn only_if_on(
        self,
        kind: PhraseKind,
        span: Span,
        name: &Identifier,
        part: Option<Span>,
        inside: Sexp,
    ) -> Option<Sexp> {
        (self == PhraseMarker::On).then(|| self.with_parts(kind, span, Some(name), vec![part], inside))
    }

    /// Marks a literal, a variable or a unary operation. A chain marks each of its steps.
    pub fn operand<Own>(self, expr: &Expr<Own>, inside: Sexp) -> Sexp {
        match &expr.kind {
            ExprKind::Integer(_) | ExprKind::Boolean(_) | ExprKind::Text(_) => {
                self.plain(PhraseKind::Literal, expr.span, inside)
            }
            ExprKind::Variable(name) => self.named(PhraseKind::Variable, expr.span, name, inside),
            ExprKind::Unary(operator, _) => self.plain(
                if *operator == "*" { PhraseKind::Fetch } else { PhraseKind::Operation },
                expr.span,
                inside,
            ),
            ExprKind::Chain(..) | ExprKind::Own(_) => inside,
        }
    }

    /// Marks a sequence of statements. A single statement needs no mark besides its own.
    pub fn sequence(self, span: Span, parts: impl Iterator<Item = Span>, inside: Sexp) -> Sexp {
        match parts.map(Some).collect::<Vec<_>>() {
            parts if parts.len() == 1 => inside,
            parts => self.with_parts(
                if parts.is_empty() { PhraseKind::Skip } else { PhraseKind::Sequence },
                span,
                None,
                parts,
                inside,
            ),
        }
    }
}

pub fn number(span: Span, number: f64) -> Sexp {
    Sexp { span, kind: SexpKind::Number(number) }
}

pub fn boolean(span: Span, truth: bool) -> Sexp {
    Sexp { span, kind: SexpKind::Boolean(truth) }
}

pub fn text(span: Span, content: &str) -> Sexp {
    Sexp { span, kind: SexpKind::Text(Rc::new(Text::from_content(content))) }
}

pub fn read(variable: &Identifier) -> Sexp {
    form(variable.span, "deref", [name(variable)])
}

/// A variable's new cell. Its span is the variable's name, which is how messages learn that name.
pub fn cell(variable: &Identifier, initial: Option<Sexp>) -> Sexp {
    form(variable.span, if initial.is_some() { "ref" } else { "empty-ref" }, initial)
}

pub fn binding(name: Sexp, value: Sexp) -> Sexp {
    list(name.span, [name, value])
}

/// The steps of a body. The steps of a `begin` among them are put in its place, since a body needs no `begin`.
pub fn body(steps: impl IntoIterator<Item = Sexp>) -> Vec<Sexp> {
    let mut steps = steps.into_iter().peekable();
    let mut flat = Vec::new();
    while let Some(step) = steps.next() {
        let is_begin = step.head() == Some("begin");
        match step.kind {
            // An empty `begin` must stay if its value counts.
            SexpKind::List(items) if is_begin && (items.len() > 1 || steps.peek().is_some()) => {
                flat.extend(items.into_iter().skip(1));
            }
            kind => flat.push(Sexp { span: step.span, kind }),
        }
    }
    flat
}

/// A clause of a `cond`.
pub fn clause(span: Span, test: Sexp, then: Sexp) -> Sexp {
    list(span, [test].into_iter().chain(body([then])))
}

pub fn sequence(span: Span, steps: impl IntoIterator<Item = Sexp>) -> Sexp {
    match <[Sexp; 1]>::try_from(body(steps)) {
        Ok([only]) => only,
        Err(steps) => form(span, "begin", steps),
    }
}

/// `(head first step …)`
pub fn with_body(span: Span, head: &str, first: Sexp, inside: Sexp) -> Sexp {
    form(span, head, std::iter::once(first).chain(body([inside])))
}

/// `(keyword (binding …) inside)`, or just `inside` if there is nothing to bind.
pub fn scope(span: Span, keyword: &str, bindings: Vec<Sexp>, inside: Sexp) -> Sexp {
    if bindings.is_empty() { inside } else { with_body(span, keyword, list(span, bindings), inside) }
}

pub fn negation(span: Span, operand: Sexp) -> Sexp {
    match operand.kind {
        SexpKind::Number(magnitude) => number(span, 0.0 - magnitude),
        _ => form(span, "-", [operand]),
    }
}

/// An operator of TinyC, While or IMP, on operands of the right kinds.
pub fn operation(span: Span, operator: &str, left: Sexp, right: Sexp) -> Sexp {
    let head = match operator {
        "+" => "int-add",
        "-" => "int-sub",
        "*" => "int-mul",
        "/" => "quotient",
        "%" | "mod" => "remainder",
        "&&" => "and",
        "||" => "or",
        "==" => "=",
        "!=" | "\\=" => return form(span, "not", [form(span, "=", [left, right])]),
        same => same,
    };
    form(span, head, [left, right])
}

/// Folds a chain of operators from the left. `Kind` is what the language knows about a value.
pub fn chain<Kind, Step>(
    marks: PhraseMarker,
    (mut value, mut kind): (Sexp, Kind),
    steps: &[Step],
    mut combine: impl FnMut((Sexp, Kind), &Step) -> (Sexp, Kind),
) -> (Sexp, Kind) {
    let mut partial_results = Vec::new();
    for step in steps {
        if steps.len() > MAX_NESTED_OPERATORS {
            let so_far = invented(value.span, "so-far");
            partial_results.push(binding(so_far.clone(), std::mem::replace(&mut value, so_far)));
        }
        (value, kind) = combine((value, kind), step);
        value = marks.plain(PhraseKind::Operation, value.span, value);
    }
    (scope(value.span, "let*", partial_results, value), kind)
}
