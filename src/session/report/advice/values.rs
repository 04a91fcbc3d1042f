//! For a value of the wrong kind: a `deref` too few or too many, a variable in place of a cell, swapped operands.

use super::hint::{Edit, Hint};
use super::outline::{Item, Outline};
use super::scene::{Scene, Symptom, as_code};
use crate::lang::reader::is_name;
use crate::lang::runtime::Kind;
use crate::lang::syntax::Builtin::{self, Add, Assign, Car, Cdr, Deref, Free};
use crate::session::check::{Need, User};
use crate::text::wording::quoted;

/// Only the latest definitions are searched, so that a long session does not make each error slower.
const MAX_DEFINITIONS: usize = 200;
const USE_DEREF: &str = "for the value in a reference's cell, use `deref`";

/// For a reference that stands where its value is needed. `operand` is the code that gives the reference.
pub fn deref_help(operand: &str) -> String {
    match as_code(&format!("(deref {operand})")) {
        Some(code) if is_name(operand) => {
            format!("{} is a reference; for the value in its cell, write `{code}`", quoted(operand))
        }
        Some(code) => format!("this is a reference; for the value in its cell, write `{code}`"),
        None => USE_DEREF.to_owned(),
    }
}

pub fn hint(scene: &Scene) -> Option<Hint> {
    let item = scene.item();
    let (user, got) = match scene.symptom {
        Symptom::WrongKind { user, got } => (user, got),
        Symptom::InPrelude(Kind::Reference) => {
            let reference = item.inside.iter().find(|it| scene.kind_of(it) == Some(Kind::Reference));
            return Some(Hint::new(reference.map_or(USE_DEREF.to_owned(), |it| deref_help(it.text))));
        }
        _ => return None,
    };
    if let Some(hint) = swapped_operands(user, scene).or_else(|| misplaced_deref(scene)) {
        return Some(hint);
    }
    // In `(map car items)` the error is at `car`, which is not the value.
    let names_function = scene.arity(item).is_some();
    Some(Hint::new(match (user, got) {
        (User::Builtin(Assign | Deref), Kind::Array) => "use `array-ref` and `array-set!`".to_owned(),
        (User::Builtin(Assign | Deref), Kind::Record) => "use `record-ref` and `record-set!`".to_owned(),
        (_, Kind::Function) if names_function => {
            format!(
                "{} is the function itself; to call it, put it in brackets with its operands",
                quoted(item.text)
            )
        }
        (_, Kind::Reference) if names_function => USE_DEREF.to_owned(),
        (User::Builtin(function @ (Assign | Deref | Free)), _) if !names_function => {
            no_reference(function, scene)
        }
        (_, Kind::Reference) => match &item.inside[..] {
            [function, cell] if function.text == "ref" && is_name(cell.text) => {
                format!("`ref` makes a new cell; to read one, write `(deref {})`", cell.text)
            }
            _ => deref_help(item.text),
        },
        (User::Builtin(Add), Kind::String) => {
            "`+` adds only numbers; join text with `(text-join \"count: \" 3)`".to_owned()
        }
        (User::Builtin(Add), Kind::List)
            if scene.spot.siblings[1..].iter().all(|it| scene.kind_of(it) == Some(got)) =>
        {
            "`+` adds only numbers; join lists with `(append a b)`".to_owned()
        }
        (User::Builtin(Car | Cdr), Kind::List) => "test for the empty list with `null?` first".to_owned(),
        (User::Builtin(_), _) => return None,
        (User::Test(_), Kind::List) => {
            "only `#t` and `#f` are booleans; test a list with `(null? items)`".to_owned()
        }
        (User::Test(_), _) => "only `#t` and `#f` are booleans; compare, as in `(= n 0)`".to_owned(),
        (User::Call, _) if scene.local(item.text).is_some_and(|local| local.value().is_none()) => {
            format!(
                "brackets mean a call, so the argument for {} must be a function. A list is `(list 1 2)`",
                quoted(item.text)
            )
        }
        (User::Call, _) => {
            "brackets mean a call, with the function first: `(+ 1 2)`. A list is `(list 1 2)`".to_owned()
        }
    }))
}

/// `function` needs a reference, and the item gives something else.
fn no_reference(function: Builtin, scene: &Scene) -> String {
    let item = scene.item();
    match (function, &item.inside[..]) {
        (Assign | Free, [deref, cell]) if deref.text == "deref" => format!(
            "there may be one `deref` too many: `{}` takes the reference itself, which is {}",
            function.name(),
            quoted(&cell.on_one_line())
        ),
        _ if item.head() == Some("deref") => "there may be one `deref` too many".to_owned(),
        (Assign, _) if item.has_head(&["car", "cdr", "cadr", "list-ref"]) => {
            "a pair never changes; put a `ref` in it, and `set!` that".to_owned()
        }
        (Assign, _) if is_name(item.text) => {
            let name = quoted(item.text);
            let remedy = match first_value(item.text, scene) {
                Some(value) => format!("make {name} with `(ref {value})`"),
                None => format!("{name} must be a reference, which comes from `ref`"),
            };
            format!("`set!` changes a cell, not a variable; {remedy}")
        }
        (Deref, _) if !item.is_literal() => {
            "this is no reference, so it needs no `deref`; if it should be a cell, make it with `ref`"
                .to_owned()
        }
        _ => "a reference comes from `ref`, as in `(ref 1)`".to_owned(),
    }
}

/// The code that gives the variable its value.
fn first_value(name: &str, scene: &Scene) -> Option<String> {
    if let Some(local) = scene.local(name) {
        return as_code(local.value()?.text);
    }
    let globals = scene.state.globals();
    let mut latest = globals.history().iter().rev().take(MAX_DEFINITIONS);
    // The definition of another scope may be in a text that the user is not meant to see.
    let scope = globals.scope_of(scene.span.source);
    let (_, place) =
        latest.find(|(defined, place)| **defined == *name && globals.scope_of(place.source) == scope)?;
    let outline = Outline::around(*place, scene.state.sources());
    let [_, _, value] = &outline.spot(*place)?.item().inside[..] else { return None };
    as_code(value.text)
}

/// `(deref (+ c 1))`
fn misplaced_deref(scene: &Scene) -> Option<Hint> {
    let call = scene.outwards().skip(1).take(2).find(|it| it.head() == Some("deref"))?;
    let sum = call.inside.get(1).filter(|sum| sum.has_head(&["+", "-", "*", "/"]))?;
    let cell = sum.inside[1..].iter().find(|operand| is_name(operand.text))?;
    let code = scene.code_after(sum, &[Edit::new(cell.range(), format!("(deref {})", cell.text))])?;
    let hint = Hint::showing("`deref` goes around the reference alone", Some(code.clone()));
    Some(hint.edits([Edit::new(call.range(), code)])).filter(|hint| scene.is_cured_by(&hint.edits))
}

/// `(set! 5 r)`, `(array-ref 0 a)`
fn swapped_operands(user: User, scene: &Scene) -> Option<Hint> {
    let (User::Builtin(builtin), [function, first, second]) = (user, scene.spot.siblings) else {
        return None;
    };
    let wanted = Need::of_operand(builtin, 0, scene.state.options())?.kinds[0];
    if !matches!(wanted, Kind::Reference | Kind::Array | Kind::Record) || function.text != builtin.name() {
        return None;
    }
    let is_read = |form: &Item| {
        form.all().any(|it| {
            it.head() == Some("deref") && it.inside.last().is_some_and(|cell| cell.text == second.text)
        })
    };
    let is_shown = scene.kind_of(second) == Some(wanted) || wanted == Kind::Reference && is_read(first);
    if first.head() == Some("deref") && first.has_operand(second.text)
        || !is_shown && argument_kind(second, scene) != Some(wanted)
    {
        return None;
    }
    let code = as_code(&format!("({} {} {})", function.text, second.text, first.text))?;
    let noun = wanted.noun().split(' ').next_back()?;
    let mut words = format!("the operands are swapped; the {noun} comes first: `{code}`");
    if !is_shown && scene.local(first.text).is_some() {
        words += ". Or else the call has its arguments in the wrong order";
    }
    let edits = [Edit::new(first.range(), second.text), Edit::new(second.range(), first.text)];
    Some(Hint::new(words).edits(edits)).filter(|hint| scene.is_cured_by(&hint.edits))
}

/// For a parameter of the function that was running, the kind of value that the text of its call shows.
fn argument_kind(parameter: &Item, scene: &Scene) -> Option<Kind> {
    let call = scene.call?;
    let local = scene.local(parameter.name()?)?;
    let index = call.function.parameters.iter().position(|name| **name == *parameter.text);
    let index = index.filter(|_| scene.outline.span(local.form.range()) == call.function.span)?;
    let outline = Outline::around(call.site, scene.state.sources());
    let caller = Scene::new(Symptom::StrayLine, call.site, &outline, None, scene.state)?;
    caller.kind_of(caller.item().inside.get(index + 1)?)
}
