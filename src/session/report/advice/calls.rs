//! A call without its brackets, brackets that were not meant as a call, and a function that is not first.

use super::hint::{Edit, Hint, edited};
use super::outline::{Item, Role, joined};
use super::scene::{Scene, Symptom, as_code};
use crate::lang::runtime::Kind;
use crate::lang::syntax::Arity;
use crate::session::check::User;
use crate::text::wording::quoted;

/// A longer list is not searched.
const MAX_PARTS: usize = 12;
/// A function that takes any number of operands is tried with all that follow it, and with up to this many fewer.
const MAX_SPARE: usize = 2;

/// `(* 2 getFst node)`, `(if null? l 0 1)`
pub fn missing_brackets(scene: &Scene) -> Option<Hint> {
    let list = match scene.symptom {
        Symptom::KeywordAsValue | Symptom::WrongKind { got: Kind::Function, .. } => scene.spot.parent()?,
        _ if scene.is_misshapen() => scene.item(),
        _ => return None,
    };
    let first = match list.role {
        Role::Parameters | Role::Bindings => return None,
        Role::Clause => 0,
        // The first operand of these is meant to be a name or a function.
        _ if list.has_head(&["define", "map", "filter", "foldl", "foldr"]) => 2,
        Role::Expression | Role::Binding => 1,
    };
    let parts = list.inside.get(first..).filter(|parts| parts.len() <= MAX_PARTS)?;
    let functions: Vec<&Item> = parts.iter().filter(|part| scene.arity(part).is_some()).collect();
    let choices = [&functions[..]].into_iter().chain(functions.chunks(1).filter(|_| functions.len() > 1));
    let is_to_the_point =
        |chosen: &&[&Item]| scene.item().is_list() || chosen.iter().any(|it| it.start == scene.item().start);
    let (function, edits) = choices
        .filter(is_to_the_point)
        .flat_map(|chosen| (0..=MAX_SPARE).map(move |spare| (chosen, spare)))
        .filter_map(|(chosen, spare)| Some((chosen.first()?, bracketed(parts, chosen, spare, scene)?)))
        .find(|(_, edits)| scene.is_cured_by(edits))?;
    let calls = edited(scene.outline.text, edits[0].range.start..edits[edits.len() - 1].range.end, &edits)?;
    let words = format!("{} needs brackets of its own", quoted(function.text));
    Some(Hint::showing(&words, scene.code_after(list, &edits).or_else(|| as_code(&calls))).edits(edits))
}

/// Puts brackets round each of the `functions` and its operands, from the last to the first.
fn bracketed(parts: &[Item], functions: &[&Item], spare: usize, scene: &Scene) -> Option<Vec<Edit>> {
    let mut edits = Vec::new();
    // Where each of the later operands ends, the nearest last.
    let mut ends = Vec::new();
    for part in parts.iter().rev() {
        let mut end = part.end();
        if functions.iter().any(|function| function.start == part.start) {
            let count = match scene.arity(part)? {
                Arity::Exactly(count) => count,
                Arity::AtLeast(_) => ends.len().checked_sub(spare)?,
            };
            end = ends.drain(ends.len().checked_sub(count)?..).next().unwrap_or(end);
            edits.extend([Edit::insert(part.start, "("), Edit::insert(end, ")")]);
        }
        ends.push(end);
    }
    edits.sort_by_key(|edit| edit.range.start);
    Some(edits)
}

/// `((+ 1 2))`, `((display x) x)`, `(f (a b))`
pub fn extra_brackets(scene: &Scene) -> Option<Hint> {
    let Symptom::WrongKind { user: User::Call, got } = scene.symptom else {
        return grouped_operands(Some(scene.item()).filter(|_| scene.is_misshapen())?, scene);
    };
    let call = scene.spot.around.as_deref().filter(|_| scene.spot.index == 0)?;
    let first = scene.item();
    let hint = match scene.spot.siblings {
        [_] if got == Kind::Reference
            && call.parent().is_some_and(|it| it.is_pure() && !it.has_head(&["deref", "cons", "list"])) =>
        {
            let code = as_code(&format!("(deref {})", first.text))?;
            Hint::showing("brackets do not read a cell; `deref` does", Some(code.clone()))
                .edits([Edit::new(call.item().range(), code)])
        }
        [_] => Hint::new("these brackets call the value inside them; remove them")
            .edits(without_brackets(call.item())),
        _ if let Some(hint) = call.parent().and_then(|outer| grouped_operands(outer, scene)) => {
            return Some(hint);
        }
        [_, second, ..] if first.is_step() || got == Kind::Unit || !first.is_pure() && second.is_list() => {
            Hint::new("brackets do not group steps; to run them in order, write `(begin first second)`")
                .edits([Edit::insert(first.start, "begin ")])
        }
        _ => return None,
    };
    let opening = call.item().start;
    Some(hint.label(scene.outline.span(opening..opening + 1), "this bracket makes a call"))
}

/// A call with too few operands, because some of them are in brackets together.
fn grouped_operands(call: &Item, scene: &Scene) -> Option<Hint> {
    let (function, operands) = call.inside.split_first()?;
    scene.arity(function).filter(|arity| !arity.admits(operands.len()))?;
    let is_group = |item: &&Item| {
        let is_no_function = |head| scene.arity(head).is_none() && !scene.is_unknown(head);
        item.role == Role::Expression && item.inside.len() > 1 && is_no_function(&item.inside[0])
    };
    let edits = operands
        .iter()
        .take(MAX_PARTS)
        .filter(is_group)
        .map(without_brackets)
        .find(|it| scene.is_cured_by(it))?;
    Some(
        Hint::showing("the operands have no brackets around them", scene.code_after(call, &edits))
            .edits(edits),
    )
}

/// Removes the brackets of a list that is not empty.
pub fn without_brackets(list: &Item) -> [Edit; 2] {
    let last = &list.inside[list.inside.len() - 1];
    [Edit::new(list.start..list.inside[0].start, " "), Edit::new(last.end()..list.end(), " ")]
}

/// `(newline())`
pub fn empty_operands(scene: &Scene) -> Option<Hint> {
    let [function, empty] = scene.spot.siblings else { return None };
    scene.arity(function).filter(|arity| *arity == Arity::Exactly(0) && empty.text == "()")?;
    let edits = [Edit::new(empty.range(), "")];
    Some(
        Hint::showing(
            "a call with no operands has just one pair of brackets",
            scene.code_after(scene.spot.parent()?, &edits),
        )
        .edits(edits),
    )
}

/// `(r set! 5)`, `(l car)`
pub fn function_second(scene: &Scene) -> Option<Hint> {
    let Symptom::WrongKind { user: User::Call, .. } = scene.symptom else { return None };
    let [first, function, rest @ ..] = scene.spot.siblings else { return None };
    scene.arity(function).filter(|_| scene.spot.index == 0)?;
    let code = as_code(&format!("({} {} {})", function.text, first.on_one_line(), joined(rest)))?;
    let edit = Edit::new(scene.spot.parent()?.range(), &code);
    Some(Hint::showing("the function goes first", Some(code)).edits([edit]))
}
