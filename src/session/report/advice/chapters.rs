//! The languages of the textbook's later chapters, which look like RefLang and are not.

use super::hint::Hint;
use super::outline::{Item, Spot};
use super::scene::{Scene, Symptom};
use crate::lang::reader::TokenKind;

const TYPES: [&str; 8] = ["num", "bool", "unit", "string", "ref", "list", "int", "pair"];

pub fn hint(scene: &Scene) -> Option<Hint> {
    let spot = &scene.spot;
    if is_type_annotation(spot) {
        return Some(Hint::new(
            "this is TypeLang, the next chapter; RefLang has no types, so leave them out",
        ));
    }
    // `(event ())` is refused for its empty brackets before its name is looked up.
    let is_empty_list = spot.item().is_list() && spot.item().inside.is_empty() && spot.around.is_some();
    if !(is_empty_list || matches!(scene.symptom, Symptom::UnknownName(_)) && spot.is_operator()) {
        return None;
    }
    let (name, language) = language(spot.siblings)?;
    Some(Hint::new(format!(
        "`{name}` is {language}, a later chapter, which this interpreter does not run. \
         If it is a function of your own, define it first"
    )))
}

fn language<'a>(form: &'a [Item]) -> Option<(&'a str, &'static str)> {
    let name = form.first()?.name()?;
    let language = match name {
        "fork" | "lock" | "unlock" => "ForkLang",
        "event" | "announce" => "EventLang",
        "when" if form.get(2).and_then(Item::name) == Some("do") => "EventLang",
        "process" | "receive" | "send" | "self" | "stop" => "MsgLang",
        _ => return None,
    };
    Some((name, language))
}

/// The colon of `x : num`, however it is spaced.
fn is_type_annotation(spot: &Spot) -> bool {
    let is_in_code = spot.around.is_some() && matches!(spot.item().kind, TokenKind::Unknown);
    let Some((before, after)) = spot.item().text.split_once(':').filter(|_| is_in_code) else { return false };
    let is_type = |text: &str| {
        let word = text.trim_start_matches('(').split(|c: char| !c.is_alphabetic()).next();
        TYPES.iter().any(|name| word.is_some_and(|word| word.eq_ignore_ascii_case(name)))
            || text.starts_with('(') && text.contains("->")
    };
    match after {
        "" if before.is_empty() => true,
        "" => before != "loc" && spot.next().is_some_and(|next| is_type(next.text)),
        _ => is_type(after),
    }
}
