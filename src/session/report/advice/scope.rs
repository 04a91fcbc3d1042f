//! Explains a name that is bound somewhere near, but not where it is used, and a function that a variable hides.

use super::hint::Hint;
use super::outline::{Item, Outline, Role, Spot};
use super::scene::{Scene, Symptom};
use crate::lang::syntax::Keyword;
use crate::lang::{SourceId, Span};
use crate::session::check::User;
use crate::session::read::defined_names;
use crate::text::wording::quoted;

/// A binding is looked for in this many of the latest sources, and in this many bytes of each.
const MAX_SOURCES: usize = 30;
const MAX_BYTES: usize = 1 << 15;

/// `(define (f list) (list 1))`
pub fn hidden_function(scene: &Scene) -> Option<Hint> {
    let Symptom::WrongKind { user: User::Call, .. } = scene.symptom else { return None };
    let name = scene.item().name()?;
    let shown = quoted(name);
    let is_standard = scene.state.globals().provides(name);
    match scene.local(name) {
        Some(local) if is_standard || scene.global(name).is_some_and(|known| known.arity.is_some()) => {
            let noun = if local.value().is_some() { "variable" } else { "parameter" };
            let hint =
                Hint::new(format!("the {noun} {shown} hides the function {shown}; give it another name"));
            Some(hint.label(scene.outline.span(local.name.range()), "bound here"))
        }
        None if is_standard => {
            Some(Hint::new(format!("your own {shown} hides the function {shown}; give it another name")))
        }
        _ => None,
    }
}

/// For a name that is bound in the same top-level form, or by a `define` that has not run.
pub fn bound_nearby(name: &str, scene: &Scene) -> Option<Hint> {
    same_let(name, &scene.spot, scene.outline)
        .or_else(|| ended(name, scene.spot.line(), scene))
        .or_else(|| definition(name, scene))
}

/// The name is used in the value of one binding, and is bound by the same `let`.
fn same_let(name: &str, spot: &Spot, outline: &Outline) -> Option<Hint> {
    let mut is_in_lambda = false;
    for pair in spot.outwards() {
        is_in_lambda |= pair.item().head() == Some("lambda");
        let Some(list) = pair.around.as_deref().filter(|list| list.item().role == Role::Bindings) else {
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
        return Some(Hint::new(help).label(outline.span(binding[0].range()), "bound here, but not yet"));
    }
    None
}

/// The nearest form among `items` that binds the name, and that has ended before the use.
fn ended(name: &str, items: &[Item], scene: &Scene) -> Option<Hint> {
    let forms = items.iter().flat_map(Item::all).filter(|form| form.end() <= scene.item().start);
    let form = forms.filter(|form| binds(form, name)).last()?;
    let keyword = form.head()?;
    let words = format!(
        "{} exists only inside that `{keyword}`; move this use inside it, or move its `)`",
        quoted(name)
    );
    let closing = scene.outline.span(form.range()).closing();
    Some(Hint::new(words).label(closing, format!("the `{keyword}` that binds it ended here")))
}

fn binds(form: &Item, name: &str) -> bool {
    form.binders().iter().any(|binder| binder.text == name)
}

/// The start of each of the latest texts that mentions the name, and that the user may see.
fn latest_texts<'a>(name: &'a str, scene: &'a Scene) -> impl Iterator<Item = (SourceId, &'a str)> {
    let sources = scene.state.sources();
    let scope = sources.get(scene.span.source).scope;
    let latest = sources.latest().take(MAX_SOURCES);
    latest
        .filter(move |(_, source)| source.scope == scope && source.translation.is_none())
        .map(|(id, source)| (id, &source.text[..source.text.floor_char_boundary(MAX_BYTES)]))
        .filter(move |(_, text)| text.contains(name))
}

/// The name is local to another top-level form.
pub fn local_elsewhere(name: &str, scene: &Scene) -> Option<Hint> {
    let own_form = scene.outwards().last().map(|top| scene.outline.span(top.range()));
    let in_outline = |outline: &Outline| {
        let owner = outline.items.iter().rev().find(|top| top.all().any(|form| binds(form, name)))?;
        let shown = quoted(name);
        Some(Hint::new(
            match owner.defined_name().filter(|_| Some(outline.span(owner.range())) != own_form) {
                Some(function) => format!(
                    "{shown} is local to {}, and exists only inside it; pass it as an argument, or define it at the top level",
                    quoted(function)
                ),
                None => {
                    let keyword =
                        owner.all().find(|form| binds(form, name))?.keyword().unwrap_or(Keyword::Let);
                    format!("{shown} exists only inside the `{}` that binds it", keyword.name())
                }
            },
        ))
    };
    let others = latest_texts(name, scene)
        .filter(|(id, text)| *id != scene.span.source || text.len() > scene.outline.text.len());
    let first_mentions = others.filter_map(|(id, text)| text.find(name).map(|at| Span::new(id, at..at)));
    let mut outlines = first_mentions.map(|place| Outline::around(place, scene.state.sources()));
    in_outline(scene.outline).or_else(|| outlines.find_map(|outline| in_outline(&outline)))
}

/// It quotes no code, since the definition may be in a text that the user is not meant to see.
fn definition(name: &str, scene: &Scene) -> Option<Hint> {
    let span = scene.span;
    let sources = scene.state.sources();
    // Most texts that mention the name do not define it, and need not be cut into tokens.
    let may_define = |text: &str| {
        let before = |at: usize| text[..at].trim_end_matches(|c: char| c == '(' || c.is_whitespace());
        text.match_indices(name)
            .any(|(at, _)| ["define", "Define", "DEFINE"].iter().any(|word| before(at).ends_with(word)))
    };
    for (id, text) in latest_texts(name, scene).filter(|(_, text)| may_define(text)) {
        let Some((_, at)) = defined_names(text).into_iter().find(|(defined, _)| **defined == *name) else {
            continue;
        };
        let place = Span::new(id, at..at);
        let shown = quoted(name);
        let outline = Outline::around(place, sources);
        let form = outline.spot(place)?.outwards().last().map(|top| outline.span(top.item().range()))?;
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
        return Some(Hint::new(help));
    }
    None
}
