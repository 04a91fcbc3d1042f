//! For a call with the wrong number of operands: what the function takes, or what to use in its place.

use super::hint::Hint;
use super::outline::{Item, Outline, joined};
use super::scene::{Scene, Symptom, as_code};
use crate::lang::syntax::Keyword;

/// The functions, and what to write in place of a call with too many operands.
const TOO_MANY: &[(&[&str], &str)] = &[
    (
        &["display"],
        "`display` takes one value; call it for each, or join them: `(display (text-join \"n = \" n))`",
    ),
    (
        &["=", "<", ">", "<=", ">="],
        "a comparison takes two values; join several with `and`: `(and (< a b) (< b c))`",
    ),
    (&["cons"], "`cons` puts one item in front of a list; for several items, write `(list a b c)`"),
    (&["free"], "`free` takes one reference; call it once for each: `(begin (free a) (free b))`"),
    (&["ref"], "a cell holds one value: `(ref value)`. For several, write `(ref (list a b))`"),
    (&["deref"], "`(deref reference)` reads one cell, and `(set! reference value)` changes one"),
    (&["car", "cdr"], "`car` and `cdr` take just a list; the item at an index is `(list-ref items 1)`"),
    (&["append", "max", "min"], "it takes two values; for more, put one call inside another"),
];
const TOO_FEW: &[(&[&str], &str)] = &[
    (&["cons"], "its shape is `(cons item items)`; a list of one item is `(list item)`"),
    (&["+", "*", "/", "=", "<", ">", "<=", ">="], "both operands go inside the brackets, as in `(+ a b)`"),
    (&["car", "cdr", "null?"], "the list goes inside the brackets, as in `(car items)`"),
];

pub fn hint(scene: &Scene) -> Option<Hint> {
    let call = scene.item();
    let (function, operands) = call.inside.split_first()?;
    let is_standard = scene.local(function.text).is_none() && scene.global(function.text).is_none();
    if scene.is_misshapen()
        && let Some(arity) =
            scene.arity(function).filter(|arity| is_standard && !arity.admits(operands.len()))
    {
        let has_too_many = (0..operands.len()).any(|fewer| arity.admits(fewer));
        let table = if has_too_many { TOO_MANY } else { TOO_FEW };
        if let Some((_, help)) = table.iter().find(|(functions, _)| call.has_head(functions)) {
            return Some(Hint::new(*help));
        }
    }
    let parameters: Vec<String> = match scene.symptom {
        Symptom::ArgumentCount { defined: Some(defined) } => {
            let outline = Outline::around(defined, scene.state.sources());
            let definition = outline.spot(defined)?.item();
            if let Some(hint) = two_calls(call, definition) {
                return Some(hint);
            }
            definition.binders().into_iter().map(Item::on_one_line).collect()
        }
        Symptom::ArgumentCount { defined: None } | Symptom::InPrelude(_) if is_standard => {
            let closure = scene.state.globals().in_prelude(function.name()?)?.as_closure()?;
            closure.lambda.parameters.iter().map(|name| name.to_string()).collect()
        }
        _ => return None,
    };
    let shape = as_code(&format!("({} {})", function.name()?, parameters.join(" ")))?;
    Some(Hint::new(format!("its shape is `{shape}`")))
}

/// `(adder 1 2)`, where `adder` takes one operand, and gives a function that takes the other.
fn two_calls(call: &Item, definition: &Item) -> Option<Hint> {
    let inner = definition.inside.last().filter(|body| body.keyword() == Some(Keyword::Lambda))?;
    let (first, second) = call.inside.split_at_checked(1 + definition.binders().len())?;
    if second.len() != inner.binders().len() {
        return None;
    }
    let code = as_code(&format!("(({}) {})", joined(first), joined(second)))?;
    Some(Hint::showing("it gives a function, so call that in turn", Some(code)))
}
