//! Chooses how a timeline is laid out, and routes its arrows.

use std::collections::BTreeMap;

use super::forest::Forest;
use super::place::{Placement, Style, place};
use super::route::{Arrow, Router};
use super::shape::Medium;
use super::timeline::Timeline;
use crate::lang::runtime::Interrupt;

/// A more complicated layout is chosen only if it lets the picture be drawn this much larger, or makes it fit.
const WORTHWHILE_GAIN: f64 = 1.15;
const MAX_SPREAD: i32 = 3;
const MAX_ARROWS: usize = 2000;
/// How many steps the searches for all the arrows may take. An arrow that is left over is written as a name.
const MAX_ROUTING_STEPS: usize = 4_000_000;

pub struct Layout {
    pub timeline: Timeline,
    pub medium: Medium,
    pub placement: Placement,
    pub arrows: Vec<Arrow>,
}

impl Layout {
    /// If the work is interrupted, some arrows are missing from the result.
    pub fn of(timeline: Timeline, medium: Medium, interrupt: &Interrupt) -> Layout {
        let mut timeline = timeline.with_lists_joined();
        let mut by_age = arrows(&timeline);
        by_age.sort_by_key(|arrow| (!timeline.tracks[arrow.source].is_in_heap(), arrow.scenes[0].start));
        for arrow in by_age.iter().skip(MAX_ARROWS) {
            drop_arrow(&mut timeline, arrow);
        }
        let (mut timeline, mut style) = choose(timeline, medium);
        // One attempt may use only `budget / share` steps. When arrows are dropped the boxes move, so the next
        // attempt needs enough steps to route all the other arrows again.
        let mut budget = MAX_ROUTING_STEPS;
        let mut share = 6;
        loop {
            let mut arrows = arrows(&timeline);
            let placement =
                place(&timeline, &Forest::of(&timeline), &arrivals(&timeline, &arrows), medium, style);
            sort(&mut arrows, &placement);
            let mut router = Router::new(&placement, &arrows, budget / share);
            let may_spread = style.spread < MAX_SPREAD.min(medium.width / 30);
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
                return Layout { timeline, medium, placement, arrows };
            } else if may_spread && !router.is_exhausted() && !interrupt.is_raised() {
                style.spread += 1;
            } else {
                share = 2;
                for number in stuck {
                    drop_arrow(&mut timeline, &arrows[number]);
                }
            }
        }
    }
}

/// Chooses the simplest layout that fits the medium, or else the one that comes nearest to fitting.
fn choose(plain: Timeline, medium: Medium) -> (Timeline, Style) {
    let mut nested = plain.clone();
    nested.nest_cells();
    let widths: &[i32] = if medium.is_scaled { &[10, 13, 17, 22] } else { &[10] };
    let mut best: Option<(f64, &Timeline, Style)> = None;
    let ways =
        [(&plain, false, false), (&nested, false, false), (&nested, true, false), (&nested, false, true)];
    for (timeline, has_upright_leaves, folds_trees) in ways {
        let forest = Forest::of(timeline);
        let arrivals = arrivals(timeline, &arrows(timeline));
        for (&tenths, shares_rows) in widths.iter().flat_map(|tenths| [(tenths, false), (tenths, true)]) {
            let style = Style {
                width: medium.width * tenths / 10,
                shares_rows,
                has_upright_leaves,
                folds_trees,
                spread: 0,
            };
            let placement = place(timeline, &forest, &arrivals, medium, style);
            let (width, height) = placement.size;
            let fit = (f64::from(medium.width) / f64::from(width))
                .min(f64::from(medium.height) / f64::from(height));
            let fit = fit.min(1.0)
                * if placement.has_broken_fan { 1.0 / (WORTHWHILE_GAIN * WORTHWHILE_GAIN) } else { 1.0 };
            if best.is_none_or(|(so_far, ..)| {
                fit > so_far * WORTHWHILE_GAIN || fit == 1.0 && so_far < 1.0 && !medium.is_scaled
            }) {
                best = Some((fit, timeline, style));
            }
        }
    }
    best.map(|(_, timeline, style)| (timeline.clone(), style)).expect("there is more than one way")
}

fn arrows(timeline: &Timeline) -> Vec<Arrow> {
    let mut scenes: BTreeMap<(usize, usize, usize), Vec<_>> = BTreeMap::new();
    for (source, track) in timeline.tracks.iter().enumerate() {
        for (slot, runs) in track.slots.iter().enumerate() {
            for (when, field) in &runs.field.0 {
                if let Some(target) = field.target {
                    scenes.entry((source, slot, target)).or_default().push(when.clone());
                }
            }
        }
    }
    let arrow = |((source, slot, target), scenes)| Arrow { source, slot, target, scenes, points: Vec::new() };
    scenes.into_iter().map(arrow).collect()
}

/// Removes the arrow. Its field then shows the name of its target.
fn drop_arrow(timeline: &mut Timeline, arrow: &Arrow) {
    for (_, field) in &mut timeline.tracks[arrow.source].slots[arrow.slot].field.0 {
        field.target.take_if(|target| *target == arrow.target);
    }
}

/// For each box, the most arrows that end on it at once.
fn arrivals(timeline: &Timeline, arrows: &[Arrow]) -> Vec<i32> {
    let mut changes = vec![Vec::new(); timeline.tracks.len()];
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
        let start = placement.shapes[arrow.source].dot(arrow.slot);
        let end = placement.shapes[arrow.target].rect;
        let length = (start.0 - end.x - end.width / 2).abs() + (start.1 - end.y).abs();
        match placement.parents[arrow.target] {
            Some((parent, _)) if parent == arrow.source => (false, -length),
            _ => (true, length),
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::inspect::graph::NodeId;
    use crate::tools::inspect::picture::scene::{Condition, Field, Heading, Key, Kind, Object, Scene};
    use crate::tools::inspect::picture::svg::SLIDE;

    /// Records, each of which points at two that are chosen at random.
    fn random_timeline(rng: &mut fastrand::Rng, count: i64) -> Timeline {
        let key = |loc| Key::Node(NodeId::Location(loc, Default::default()));
        let mut objects = Vec::new();
        for loc in 0..count {
            let field = |target| Field {
                label: "f".into(),
                text: "loc".into(),
                target: Some(key(target)),
                dangles: false,
                is_empty_list: false,
            };
            let heading = Heading { title: format!("loc:{loc}"), condition: Condition::Live };
            let fields = vec![field(rng.i64(0..count)), field(rng.i64(0..count))];
            objects.push(Object { key: key(loc), kind: Kind::Record, heading, fields });
        }
        let mut timeline = Timeline::default();
        timeline.add(Scene { objects, captions: Vec::new() });
        timeline
    }

    #[test]
    fn boxes_do_not_overlap_and_every_arrow_runs_along_the_axes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for count in 1..9 {
            let layout = Layout::of(random_timeline(&mut rng, count), SLIDE, &Interrupt::default());
            let boxes: Vec<_> = layout.placement.shapes.iter().map(|shape| shape.rect).collect();
            for (index, a) in boxes.iter().enumerate() {
                for b in &boxes[..index] {
                    assert!(
                        a.x + a.width <= b.x
                            || b.x + b.width <= a.x
                            || a.y + a.height <= b.y
                            || b.y + b.height <= a.y
                    );
                }
            }
            assert_eq!(layout.arrows.len() as i64, 2 * count);
            for arrow in &layout.arrows {
                assert!(
                    arrow.points.len() >= 2
                        && arrow.points.windows(2).all(|it| it[0].0 == it[1].0 || it[0].1 == it[1].1)
                );
            }
        }
    }
}
