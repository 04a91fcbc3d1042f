//! Chooses how a film is laid out, and leads its arrows.

use std::collections::BTreeMap;

use super::film::Film;
use super::forest::Forest;
use super::place::{Placement, Style, place};
use super::route::{Arrow, Router};
use super::shape::Medium;
use crate::runtime::Interrupt;

/// A less plain way to draw must let the picture be this much larger, unless it makes it fit.
const WORTHWHILE: f64 = 1.15;
const MOST_SPREAD: i32 = 3;
const MAX_ARROWS: usize = 2000;
/// How many steps the searches for all the arrows may take. An arrow that is left over is written as a name.
const ROUTING_BUDGET: usize = 4_000_000;

pub struct Layout {
    pub film: Film,
    pub medium: Medium,
    pub placement: Placement,
    pub arrows: Vec<Arrow>,
}

impl Layout {
    /// If it is interrupted, the result lacks arrows.
    pub fn of(film: Film, medium: Medium, interrupt: &Interrupt) -> Layout {
        let mut film = film.with_lists_joined();
        let mut by_age = arrows(&film);
        by_age.sort_by_key(|arrow| (!film.tracks[arrow.source].is_in_heap(), arrow.scenes[0].start));
        by_age.iter().skip(MAX_ARROWS).for_each(|arrow| drop_arrow(&mut film, arrow));
        let (mut film, mut style) = choose(film, medium);
        // An attempt may use one part in `share` of what is left. Once arrows have been dropped, the boxes move,
        // and the next attempt needs enough to find all the other arrows again.
        let (mut budget, mut share) = (ROUTING_BUDGET, 6);
        loop {
            let mut arrows = arrows(&film);
            let placement = place(&film, &Forest::of(&film), &arrivals(&film, &arrows), medium, style);
            sort(&mut arrows, &placement);
            let mut router = Router::new(&placement, &arrows, budget / share);
            let may_spread = style.spread < MOST_SPREAD.min(medium.width / 30);
            let mut stuck = Vec::new();
            for number in 0..arrows.len() {
                if interrupt.is_raised() || !router.route(&mut arrows, number) {
                    stuck.push(number);
                    if may_spread && !router.is_exhausted() && !interrupt.is_raised() {
                        break;
                    }
                }
            }
            budget -= router.work();
            if stuck.is_empty() {
                return Layout { film, medium, placement, arrows };
            } else if may_spread && !router.is_exhausted() && !interrupt.is_raised() {
                style.spread += 1;
            } else {
                share = 2;
                for number in stuck {
                    drop_arrow(&mut film, &arrows[number]);
                }
            }
        }
    }
}

/// The plainest way that fits, or else the one that comes nearest.
fn choose(plain: Film, medium: Medium) -> (Film, Style) {
    let mut nested = plain.clone();
    nested.nest_cells();
    let widths: &[i32] = if medium.is_scaled { &[10, 13, 17, 22] } else { &[10] };
    let mut best: Option<(f64, &Film, Style)> = None;
    let ways =
        [(&plain, false, false), (&nested, false, false), (&nested, true, false), (&nested, false, true)];
    for (film, has_upright_leaves, folds_trees) in ways {
        let (forest, arrivals) = (Forest::of(film), arrivals(film, &arrows(film)));
        for (&tenths, shares_rows) in widths.iter().flat_map(|tenths| [(tenths, false), (tenths, true)]) {
            let style = Style {
                width: medium.width * tenths / 10,
                shares_rows,
                has_upright_leaves,
                folds_trees,
                spread: 0,
            };
            let placement = place(film, &forest, &arrivals, medium, style);
            let (width, height) = placement.size;
            let fit = (f64::from(medium.width) / f64::from(width))
                .min(f64::from(medium.height) / f64::from(height));
            let fit =
                fit.min(1.0) * if placement.has_broken_fan { 1.0 / (WORTHWHILE * WORTHWHILE) } else { 1.0 };
            if best.is_none_or(|(so_far, ..)| {
                fit > so_far * WORTHWHILE || fit == 1.0 && so_far < 1.0 && !medium.is_scaled
            }) {
                best = Some((fit, film, style));
            }
        }
    }
    best.map(|(_, film, style)| (film.clone(), style)).expect("there is more than one way")
}

fn arrows(film: &Film) -> Vec<Arrow> {
    let mut scenes: BTreeMap<(usize, usize, usize), Vec<_>> = BTreeMap::new();
    for (source, track) in film.tracks.iter().enumerate() {
        for (slot, runs) in track.slots.iter().enumerate() {
            for (when, field) in &runs.field.0 {
                field
                    .target
                    .inspect(|&target| scenes.entry((source, slot, target)).or_default().push(when.clone()));
            }
        }
    }
    let arrow = |((source, slot, target), scenes)| Arrow { source, slot, target, scenes, points: Vec::new() };
    scenes.into_iter().map(arrow).collect()
}

/// The field then names what it points at.
fn drop_arrow(film: &mut Film, arrow: &Arrow) {
    for (_, field) in &mut film.tracks[arrow.source].slots[arrow.slot].field.0 {
        field.target.take_if(|target| *target == arrow.target);
    }
}

/// For each box, the most arrows that end on it at once.
fn arrivals(film: &Film, arrows: &[Arrow]) -> Vec<i32> {
    let mut changes = vec![Vec::new(); film.tracks.len()];
    for arrow in arrows {
        changes[arrow.target].extend(arrow.scenes.iter().flat_map(|when| [(when.start, 1), (when.end, -1)]));
    }
    let most = |mut changes: Vec<(usize, i32)>| {
        changes.sort_unstable();
        changes.iter().fold((0, 0), |(now, most), (_, change)| (now + change, most.max(now + change))).1
    };
    changes.into_iter().map(most).collect()
}

/// The arrows that placed the boxes go first, the outermost of a fan before the others; and then the shortest.
fn sort(arrows: &mut [Arrow], placement: &Placement) {
    arrows.sort_by_key(|arrow| {
        let (start, end) =
            (placement.shapes[arrow.source].dot(arrow.slot), placement.shapes[arrow.target].rect);
        let length = (start.0 - end.x - end.width / 2).abs() + (start.1 - end.y).abs();
        match placement.parents[arrow.target] {
            Some((parent, _)) if parent == arrow.source => (false, -length),
            _ => (true, length),
        }
    });
}
