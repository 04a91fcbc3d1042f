//! Finds the misplaced bracket in a form whose brackets balance, from the form's shape and its indentation.

use std::cmp::Ordering;

use super::outline::{Item, Outline, Spot};
use crate::lang::Span;
use crate::lang::syntax::{Arity, Binds, Builtin, Keyword};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};

/// What to say, and of which place.
pub struct Hint {
    pub label: Option<(Span, String)>,
    pub help: String,
}

impl Hint {
    pub fn added_to(self, error: Diagnostic) -> Diagnostic {
        match self.label {
            Some((span, text)) => error.also(span, text).help(self.help),
            None => error.help(self.help),
        }
    }
}

pub fn hint(spot: &Spot, kind: ErrorKind, outline: &Outline) -> Option<Hint> {
    match kind {
        ErrorKind::Syntax | ErrorKind::ArgumentCount => {
            clause(spot, outline).or_else(|| wrong_count(spot, outline))
        }
        ErrorKind::NotABoolean => bare_test(spot),
        ErrorKind::UnknownName => stranded_binding(spot, outline),
        ErrorKind::NotAFunction if spot.is_operator() && spot.item().is_list() => {
            extra_brackets(spot, outline)
        }
        _ => None,
    }
}

/// Whether the list has fewer parts than its first word needs, or more, as far as that is known.
fn fullness(list: &Item) -> Option<Ordering> {
    let name = list.head()?;
    let arity = match Keyword::named(name) {
        Some(Keyword::If) => Arity::Exactly(3),
        Some(Keyword::Define) if list.inside.get(1).is_some_and(|name| !name.is_list()) => Arity::Exactly(2),
        Some(keyword) if keyword.binds() != Binds::Nothing => Arity::AtLeast(2),
        _ => Builtin::named(name)?.arity(),
    };
    let count = list.inside.len() - 1;
    Some(match arity {
        Arity::Exactly(wanted) => count.cmp(&wanted),
        Arity::AtLeast(least) => count.min(least).cmp(&least),
    })
}

fn wrong_count(spot: &Spot, outline: &Outline) -> Option<Hint> {
    let form = spot.item();
    // A line that is indented past a list's opening bracket was meant to be inside it.
    let is_under = |list: &Item, item: &Item| item.starts_line && outline.column(item) > outline.column(list);
    if fullness(form)? == Ordering::Greater {
        let pairs = || form.inside[1..].windows(2).filter(|pair| pair[0].is_list());
        let early = pairs().find(|pair| fullness(&pair[0]) == Some(Ordering::Less));
        let early = early.or_else(|| pairs().find(|pair| is_under(&pair[0], &pair[1])))?;
        return Some(closes_early(&early[0], outline));
    }
    if fullness(form)? == Ordering::Equal {
        return None;
    }
    let last = form.inside.last()?;
    if let [.., binding, body] = &last.inside[..]
        && form.head().is_some_and(is_let)
        && form.inside.len() == 2
        && binding.is_list()
        && body.inside.len() != 2
    {
        return Some(closes_late(last, binding, outline));
    }
    let outdented = last.inside.windows(2).find(|pair| pair[1].starts_line && !is_under(last, &pair[1]));
    if let Some(pair) = outdented.filter(|pair| outline.column(&pair[1]) > outline.column(form)) {
        return Some(closes_late(last, &pair[0], outline));
    }
    for part in &form.inside[1..] {
        if let Some(Arity::Exactly(wanted)) = part.head().and_then(Builtin::named).map(Builtin::arity)
            && part.inside.len() > wanted + 1
        {
            return Some(closes_late(part, &part.inside[wanted], outline));
        }
    }
    let outside = spot.around.as_deref();
    let next = spot.next().filter(|next| !next.starts_line || is_under(form, next))?;
    // What follows may be needed where it is: as a branch, an operand, or the next binding.
    let is_spare = match outside.map(Spot::item).and_then(fullness) {
        Some(Ordering::Greater) => true,
        _ => {
            next.starts_line
                || spot.form().is_none_or(|name| ["define", "lambda", "let", "begin"].contains(&name))
        }
    };
    (is_spare && next.head() != Some("define")).then(|| closes_early(form, outline))
}

/// A clause of a `cond` with a test and no result, or a binding with a name and no value.
fn clause(spot: &Spot, outline: &Outline) -> Option<Hint> {
    let is_binding =
        spot.around.as_ref().is_some_and(|list| list.index == 1 && list.form().is_some_and(is_let));
    if spot.form() != Some("cond") && !is_binding {
        return None;
    }
    let item = spot.item();
    if item.inside.len() == 1 {
        let is_clause =
            |next: &Item| next.inside.len() > 1 && (next.inside[0].is_list() || next.head() == Some("else"));
        let has_spare =
            spot.next().is_some_and(|next| if is_binding { !next.is_list() } else { !is_clause(next) });
        return has_spare.then(|| closes_early(item, outline));
    }
    if is_binding {
        // The body has been taken for one more binding.
        let bindings = spot.around.as_ref()?;
        let before = &spot.siblings[spot.index.checked_sub(1)?];
        return (bindings.next().is_none() && before.is_list())
            .then(|| closes_late(bindings.item(), before, outline));
    }
    let test = &spot.siblings[spot.index.checked_sub(1)?];
    test.head().and_then(Builtin::named)?;
    let help = format!(
        "each clause needs brackets of its own around its test and its result: `(cond ({} {}) (else …))`",
        test.text, item.text
    );
    Some(Hint { label: None, help })
}

/// `(cond (> n 0 "positive") …)`, with the error at `>`.
fn bare_test(spot: &Spot) -> Option<Hint> {
    let clause = spot.around.as_ref().filter(|clause| spot.index == 0 && clause.form() == Some("cond"))?;
    let (result, test) = clause.item().inside.split_last().filter(|(_, test)| test.len() > 1)?;
    Builtin::named(spot.item().name()?)?;
    let test: Vec<&str> = test.iter().map(|item| item.text).collect();
    Some(Hint {
        label: None,
        help: format!(
            "the test needs brackets of its own: `(cond (({}) {}) (else …))`",
            test.join(" "),
            result.text
        ),
    })
}

pub fn is_let(name: &str) -> bool {
    Keyword::named(name).is_some_and(|keyword| keyword.binds() == Binds::Bindings)
}

/// `(let ((x 1)) ((y 2)) (+ x y))` or `(let ((x 1)) (y 2) (+ x y))`, with the error at `y`.
fn stranded_binding(spot: &Spot, outline: &Outline) -> Option<Hint> {
    let pair = spot.around.as_deref().filter(|pair| spot.index == 0 && pair.item().inside.len() == 2)?;
    let stranded = if pair.is_operator() { pair.around.as_deref()? } else { pair };
    let is_used_later =
        stranded.siblings[stranded.index + 1..].iter().any(|later| uses_as_operand(later, spot.item().text));
    (stranded.index == 2 && stranded.form().is_some_and(is_let) && is_used_later).then(|| Hint {
        label: Some((
            outline.span(&stranded.siblings[1]).closing(),
            "the bindings end here, too early".to_owned(),
        )),
        help: "all the bindings go inside one pair of brackets: `(let ((x 1) (y 2)) …)`".to_owned(),
    })
}

fn uses_as_operand(item: &Item, name: &str) -> bool {
    let mut operands = item.inside.iter().skip(usize::from(item.head().is_some()));
    item.text == name || operands.any(|operand| uses_as_operand(operand, name))
}

/// `((display x) x)` or `((+ 1 2))`
fn extra_brackets(spot: &Spot, outline: &Outline) -> Option<Hint> {
    let call = spot.around.as_ref()?.item();
    let help = match spot.siblings {
        [_] => "these brackets call the value inside them; remove them",
        [first, ..]
            if first.head().is_some_and(|name| ["display", "newline", "set!", "free"].contains(&name)) =>
        {
            "brackets do not group steps; to run them in order, write `(begin first second)`"
        }
        _ => return None,
    };
    let opening = Span { end: outline.span(call).start + 1, ..outline.span(call) };
    Some(Hint { label: Some((opening, "this bracket makes a call".to_owned())), help: help.to_owned() })
}

fn closes_early(list: &Item, outline: &Outline) -> Hint {
    Hint {
        label: Some((
            outline.span(list).closing(),
            format!("this bracket closes {} too early", name_of(list)),
        )),
        help: "what follows it looks like a part of the same form; move the `)` to after the last part"
            .to_owned(),
    }
}

fn closes_late(list: &Item, last_part: &Item, outline: &Outline) -> Hint {
    Hint {
        label: Some((outline.span(last_part).closing(), format!("{} should end here", name_of(list)))),
        help: "a `)` comes too late; move it to this place".to_owned(),
    }
}

fn name_of(list: &Item) -> String {
    list.head().map_or("its list".to_owned(), |name| format!("the {}", quoted(name)))
}
