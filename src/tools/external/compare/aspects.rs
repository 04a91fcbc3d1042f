//! Says what a program relies on, so that later programs can avoid what is missing or broken, and no more than that.

use std::collections::BTreeSet;

use crate::lang::SourceId;
use crate::lang::reader::{Sexp, SexpKind, read};
use crate::lang::syntax::is_textbook_name;

/// A way in which a program relies on a form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Aspect {
    /// It is written, and may never run.
    Syntax,
    /// It runs.
    Whole,
    /// Its value is used.
    Value,
    /// Its first operand is neither a name nor a constant.
    Operand,
    /// One of its parts may change the heap, or is a call that may never end.
    Effect,
    /// So may the order of its parts.
    Order,
    /// The answer is a function.
    Printing,
}

impl Aspect {
    pub fn named(name: &str) -> Option<Aspect> {
        match name {
            "value" => Some(Aspect::Value),
            "operand" => Some(Aspect::Operand),
            "effect" => Some(Aspect::Effect),
            "order" => Some(Aspect::Order),
            "printing" => Some(Aspect::Printing),
            "nothing" => None,
            _ => unreachable!("rules.txt names only these aspects"),
        }
    }
}

/// Forms, each with an aspect. A call counts as the form `lambda`.
pub type Aspects = BTreeSet<(String, Aspect)>;

pub fn aspects(program: &[String]) -> Aspects {
    let inputs = read(&program.join(" "), SourceId::default()).unwrap_or_default();
    let mut found = Aspects::new();
    for (index, input) in inputs.iter().enumerate() {
        collect(input, &mut found);
        if index + 1 == inputs.len() {
            found.extend(form_of(input).map(|form| (form.to_owned(), Aspect::Value)));
        }
    }
    if inputs.last().is_some_and(|last| last.head() == Some("lambda")) {
        found.retain(|(_, aspect)| *aspect == Aspect::Syntax);
        found.insert(("lambda".to_owned(), Aspect::Printing));
    }
    found
}

fn collect(expression: &Sexp, found: &mut Aspects) {
    let Some(form) = form_of(expression) else { return };
    let parts = parts(expression);
    let has_effect = parts.iter().any(|part| may_change_heap(part));
    // The body of a `let` and the branches of an `if` can only run last.
    let operands = match form {
        "let" | "letrec" => &parts[..parts.len().saturating_sub(1)],
        "if" => &[],
        _ => &parts[..],
    };
    let compound_count = operands.iter().filter(|part| part.items().is_some()).count();
    let applies = [
        (Aspect::Syntax, true),
        (Aspect::Whole, true),
        (Aspect::Operand, parts.first().is_some_and(|first| first.items().is_some())),
        (Aspect::Effect, has_effect),
        (Aspect::Order, has_effect && compound_count > 1),
    ];
    found.extend(applies.iter().filter(|(_, does)| *does).map(|(aspect, _)| (form.to_owned(), *aspect)));
    let unused = bindings(expression).find(|(name, _)| name.name().is_some_and(|name| &**name == "u"));
    for part in parts {
        collect(part, found);
        // Programs bind `u` to a value that they do not use.
        if unused.is_none_or(|(_, value)| value.span != part.span) {
            found.extend(form_of(part).map(|form| (form.to_owned(), Aspect::Value)));
        }
    }
}

fn form_of(expression: &Sexp) -> Option<&str> {
    match expression.kind {
        SexpKind::Boolean(_) => Some("booleans"),
        SexpKind::Text(_) => Some("strings"),
        SexpKind::List(_) => {
            Some(expression.head().filter(|head| is_textbook_name(head)).unwrap_or("lambda"))
        }
        _ => None,
    }
}

/// The expressions directly inside it.
fn parts(expression: &Sexp) -> Vec<&Sexp> {
    let items = expression.items().unwrap_or_default();
    match expression.head() {
        Some("let" | "letrec") => bindings(expression).map(|(_, value)| value).chain(items.last()).collect(),
        Some("define" | "lambda") => items.iter().skip(2).collect(),
        Some(head) if is_textbook_name(head) => items.iter().skip(1).collect(),
        _ => items.iter().collect(),
    }
}

/// Each name and value, if it is a `let` or a `letrec`.
fn bindings(expression: &Sexp) -> impl Iterator<Item = (&Sexp, &Sexp)> {
    let items = expression.items().filter(|_| matches!(expression.head(), Some("let" | "letrec")));
    let bindings = items.and_then(|items| items.get(1)?.items()).unwrap_or_default();
    bindings.iter().filter_map(|binding| Some((binding.items()?.first()?, binding.items()?.last()?)))
}

fn may_change_heap(expression: &Sexp) -> bool {
    let is_call = form_of(expression) == Some("lambda") && expression.head() != Some("lambda");
    is_call
        || matches!(expression.head(), Some("set!" | "free"))
        || parts(expression).into_iter().any(may_change_heap)
}
