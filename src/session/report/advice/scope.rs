//! Explains an unknown name that is bound somewhere near, but not where it is used.

use super::brackets::{Hint, is_let};
use super::outline::{Item, Outline, Spot};
use crate::lang::Span;
use crate::lang::syntax::Keyword;
use crate::session::read::defined_names;
use crate::text::Sources;
use crate::text::wording::quoted;

/// A failed definition is looked for in this many of the latest sources, and in this many bytes of each.
const SOURCES_SEARCHED: usize = 30;
const BYTES_SEARCHED: usize = 1 << 15;

/// The names that a `let`, a `lambda` or the short form of `define` binds.
fn binders<'a, 't>(form: &'a Item<'t>) -> Vec<&'a Item<'t>> {
    let list = form.inside.get(1).map_or(&[][..], |list| &list.inside);
    form.head()
        .and_then(Keyword::named)
        .map_or(Vec::new(), |keyword| keyword.binds().names(list, |item| &item.inside))
}

/// The local names that can be seen at `span`.
pub fn locals(span: Span, sources: &Sources) -> Vec<String> {
    let outline = Outline::around(span, sources);
    let mut names = Vec::new();
    for part in outline.spot(span).iter().flat_map(Spot::outwards) {
        let Some(form) = &part.around else { break };
        for binder in binders(form.item()) {
            let is_earlier = outline.span(binder).start < span.start && part.form() != Some("let");
            if part.index > 1 || is_earlier || part.form() == Some("letrec") {
                names.push(binder.text.to_owned());
            }
        }
    }
    names
}

/// For a name that is bound in the same top-level form, or by a `define` that has not run.
pub fn hint(name: &str, span: Span, sources: &Sources) -> Option<Hint> {
    let outline = Outline::around(span, sources);
    let in_form =
        |spot: Spot| same_let(name, &spot, &outline).or_else(|| ended(name, spot.line(), span, &outline));
    outline.spot(span).and_then(in_form).or_else(|| definition(name, span, sources))
}

/// The name is used in the value of one binding, and is bound by the same `let`.
fn same_let(name: &str, spot: &Spot, outline: &Outline) -> Option<Hint> {
    let mut is_in_lambda = false;
    for pair in spot.outwards() {
        is_in_lambda |= pair.item().head() == Some("lambda");
        let Some(list) =
            pair.around.as_deref().filter(|list| list.index == 1 && list.form().is_some_and(is_let))
        else {
            continue;
        };
        let Some(at) = pair.siblings.iter().position(|other| other.head() == Some(name)) else { continue };
        let binding = &pair.siblings[at].inside;
        let is_function = binding.get(1).and_then(Item::head) == Some("lambda");
        let help = if at < pair.index {
            "the bindings of one `let` cannot see each other; with `let*`, each sees those before it"
        } else if is_function && is_in_lambda {
            "a function that `let` binds cannot see itself or the later ones; write `letrec` in place of `let`"
        } else if at == pair.index {
            "a value is computed before its name is bound, so it cannot use that name"
        } else if list.form() == Some("let") {
            "the bindings of one `let` cannot see each other; put this one after the other, and write `let*`"
        } else {
            "a binding sees only those before it; put this one after the other"
        };
        let label = (outline.span(&binding[0]), "bound here, but not yet".to_owned());
        return Some(Hint { label: Some(label), help: help.to_owned() });
    }
    None
}

/// The nearest form among `items` that binds the name and does not hold `span`.
fn ended(name: &str, items: &[Item], span: Span, outline: &Outline) -> Option<Hint> {
    for form in items.iter().rev().filter(|form| outline.span(form).start < span.start) {
        if outline.span(form).end <= span.start && binders(form).iter().any(|binder| binder.text == name) {
            let keyword = form.head()?;
            let name = quoted(name);
            return Some(Hint {
                label: Some((
                    outline.span(form).closing(),
                    format!("the `{keyword}` that binds it ended here"),
                )),
                help: format!(
                    "{name} exists only inside that `{keyword}`; move this use inside it, or move its `)`"
                ),
            });
        }
        if let Some(hint) = ended(name, &form.inside, span, outline) {
            return Some(hint);
        }
    }
    None
}

/// The name is bound by a form a little earlier in the same text.
pub fn bound_earlier(name: &str, span: Span, sources: &Sources) -> Option<Hint> {
    let before = sources.get(span.source).text[..sources.range(span).start].trim_end();
    let line_start = before.rfind("\n(").unwrap_or_default();
    [before.len(), line_start].into_iter().find_map(|end| {
        let last = before[..end].trim_end().len().checked_sub(1)?;
        let outline = Outline::around(Span::new(span.source, last..last), sources);
        ended(name, &outline.items, span, &outline)
    })
}

/// It quotes no code, since the definition may be in a text that the user is not meant to see.
fn definition(name: &str, span: Span, sources: &Sources) -> Option<Hint> {
    let own = sources.get(span.source);
    for (id, source) in sources.latest().take(SOURCES_SEARCHED) {
        let text = &source.text[..source.text.floor_char_boundary(BYTES_SEARCHED)];
        if source.scope != own.scope || source.translation.is_some() || !text.contains(name) {
            continue;
        }
        let Some((_, at)) = defined_names(text).into_iter().find(|(defined, _)| **defined == *name) else {
            continue;
        };
        let place = Span::new(id, at..at);
        let shown = quoted(name);
        let outline = Outline::around(place, sources);
        let form = outline.spot(place)?.outwards().last().map(|top| outline.span(top.item()))?;
        let help = if id == span.source && span.start > form.start && span.end <= form.end {
            format!("{shown} has no value until this `define` has finished")
        } else if id == span.source && span.start < form.start {
            format!(
                "{shown} is defined further down, on line {}; define it before this runs",
                sources.line(place).0
            )
        } else {
            format!(
                "the definition of {shown} at {} failed or did not run; fix that error first",
                sources.place(place)
            )
        };
        return Some(Hint { label: None, help });
    }
    None
}
