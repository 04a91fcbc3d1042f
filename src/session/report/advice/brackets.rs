//! Finds a misplaced, missing or extra `)`, by trying the few changes that the `misfits` suggest.

use std::ops::Range;

use super::hint::{Edit, Hint, edited};
use super::misfits::{Misfit, STRONG, misfits};
use super::outline::{self, Item, Role, Spot};
use super::scene::{Scene, Symptom};
use crate::session::read::{TextError, Tokens};
use crate::text::wording::quoted;

/// These bound the search: the misfits nearest the problem, the bytes of all the changed texts that are weighed,
/// and the changes that are tried.
const MAX_MISFITS: usize = 6;
const MAX_BYTES_WEIGHED: usize = 20_000;
const MAX_TRIED: usize = 5;
/// A list that ends too early is given at most this many of the items after it.
const MAX_TAKEN_IN: usize = 5;

pub fn hint(scene: &Scene) -> Option<Hint> {
    let (items, paragraph) = scene.paragraph()?;
    let mut found = misfits(items, scene);
    let weight_now = weight(&found);
    found.sort_by_key(|misfit| misfit.should_end.unwrap_or(misfit.list).abs_diff(scene.item().start));
    found.truncate(MAX_MISFITS);
    let unclosed = || Tokens::of(&scene.outline.text[paragraph.clone()]).unclosed();
    let (hints, max_weight) = match scene.symptom {
        Symptom::Text(TextError::Unclosed { comment: None, .. }) => {
            (additions(&found, items.last()?.end(), unclosed(), scene), usize::MAX)
        }
        Symptom::Text(TextError::Unclosed { .. }) => return None,
        _ => {
            let max_weight = weight_now.checked_sub(STRONG)?;
            // A trial can show that a change helps only if the problem can be seen without running.
            scene.faults().iter().find(|fault| fault.range.start == scene.item().start)?;
            (found.iter().flat_map(|misfit| moves(misfit, &found, scene)).collect(), max_weight)
        }
    };
    let weighed = |hint: Hint| {
        let text = edited(scene.outline.text, paragraph.clone(), &hint.edits)?;
        let weight = weight(&misfits(&outline::items(&text), scene));
        (weight <= max_weight && Tokens::of(&text).unclosed() == 0).then_some((weight, hint))
    };
    let mut best: Vec<(usize, Hint)> =
        hints.into_iter().take(MAX_BYTES_WEIGHED / paragraph.len()).filter_map(weighed).collect();
    best.sort_by_key(|(weight, _)| *weight);
    // A bracket changes the meaning of code far from it, so no new fault is excused, wherever it is.
    let is_clean = |hint: &Hint| scene.new_faults(&hint.edits).is_some_and(|faults| faults.is_empty());
    best.into_iter().take(MAX_TRIED).map(|(_, hint)| hint).find(is_clean)
}

fn weight(misfits: &[Misfit]) -> usize {
    misfits.iter().map(|misfit| misfit.weight).sum()
}

/// The `missing` brackets go at the `end` of the form, or some of them go where a list seems to end.
fn additions(misfits: &[Misfit], end: usize, missing: usize, scene: &Scene) -> Vec<Hint> {
    let mut choices = vec![vec![(end, missing)]];
    for at in misfits.iter().filter_map(|misfit| misfit.should_end) {
        choices
            .extend((1..=missing.min(MAX_TAKEN_IN)).map(|count| vec![(at, count), (end, missing - count)]));
    }
    let hint = |mut choice: Vec<(usize, usize)>| {
        choice.retain(|(_, count)| *count > 0);
        let part = |&(at, count): &(usize, usize)| match count {
            1 => format!("the missing `)` {}", place(at, scene)),
            _ => format!("{count} missing `)` {}", place(at, scene)),
        };
        let mut hint =
            Hint::new(format!("add {}", choice.iter().map(part).collect::<Vec<_>>().join(", and ")));
        for (at, count) in choice {
            hint.edits.push(Edit::insert(at, ")".repeat(count)));
            hint = hint.label(scene.outline.span(char_before(at, scene)), "add `)` after this");
        }
        hint
    };
    if missing == 0 { Vec::new() } else { choices.into_iter().map(hint).collect() }
}

fn moves(misfit: &Misfit, all: &[Misfit], scene: &Scene) -> Vec<Hint> {
    let spot_of = |misfit: &Misfit| Spot::find(&scene.outline.items, misfit.list);
    let Some(spot) = spot_of(misfit) else { return Vec::new() };
    let list = spot.item();
    let mut ends: Vec<usize> = spot.outwards().map(|outer| outer.item().end()).collect();
    if let Some(at) = misfit.should_end {
        // In a row of closing brackets, it makes no difference which one goes.
        ends.dedup_by(|outer, inner| {
            let is_in_row = *outer == *inner + 1;
            *inner += usize::from(is_in_row);
            is_in_row
        });
        let early = all.iter().filter(|other| other.should_end.is_none()).filter_map(spot_of);
        ends.extend(early.map(|spot| spot.item().end()));
        return ends.into_iter().map(|end| closes_late(list, at, end, scene)).collect();
    }
    let following = spot.outwards().flat_map(|outer| &outer.siblings[outer.index + 1..]);
    let places = following.take(MAX_TAKEN_IN).map(Item::end).chain(ends.into_iter().skip(1));
    [None].into_iter().chain(places.map(Some)).map(|to| closes_early(list, to, scene)).collect()
}

/// The list's `)` moves `to` a later place, or goes altogether.
fn closes_early(list: &Item, to: Option<usize>, scene: &Scene) -> Hint {
    let closer = char_before(list.end(), scene);
    let change = to.map_or("remove this `)`".to_owned(), |at| {
        format!("move this `)` so that it is {}", place(at, scene))
    });
    let mut hint = Hint::new(format!("what follows looks like a part of {}; {change}", name_of(list)))
        .label(scene.outline.span(closer.clone()), format!("this bracket closes {} too early", name_of(list)))
        .edits([Edit::new(closer, " ")]);
    hint.edits.extend(to.map(|at| Edit::insert(at, ")")));
    hint
}

/// The `)` before the offset `from` moves to the offset `to`.
fn closes_late(list: &Item, to: usize, from: usize, scene: &Scene) -> Hint {
    let closer = char_before(from, scene);
    let mut edits = [Edit::insert(to, ")"), Edit::new(closer, " ")];
    edits.sort_by_key(|edit| edit.range.start);
    Hint::new(format!(
        "a `)` is misplaced: add one {}, and remove one {}",
        place(to, scene),
        place(from, scene)
    ))
    .label(scene.outline.span(char_before(to, scene)), format!("{} should end here", name_of(list)))
    .edits(edits)
}

fn char_before(offset: usize, scene: &Scene) -> Range<usize> {
    scene.outline.text.floor_char_boundary(offset - 1)..offset
}

/// `at the end of line 2`, or ``on line 2, after `n 0` ``.
fn place(offset: usize, scene: &Scene) -> String {
    let line = scene.state.sources().line(scene.outline.span(offset..offset)).0;
    let (before, after) = scene.outline.text.split_at(offset);
    let after = after.trim_start_matches([')', ' ', '\t']);
    if after.is_empty() || after.starts_with('\n') {
        return format!("at the end of line {line}");
    }
    let word = before.rsplit(|c: char| c.is_whitespace() || c == '(').next().unwrap_or_default();
    format!("on line {line}, after {}", quoted(word))
}

fn name_of(list: &Item) -> String {
    match (list.role, list.head()) {
        (Role::Parameters, _) => "the parameters".to_owned(),
        (Role::Bindings, _) => "the bindings".to_owned(),
        (Role::Binding, _) => "the binding".to_owned(),
        (Role::Clause, _) => "the clause".to_owned(),
        (Role::Expression, Some(name)) => format!("the {}", quoted(name)),
        (Role::Expression, None) => "the call".to_owned(),
    }
}
