//! Gives tiles their coordinates, and leads each arrow through the gaps between them, so that none crosses a box.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::layout::{DOT_ROOM, Grid, LINE_HEIGHT};
use crate::inspect::snapshot::Field;

pub const MARGIN: usize = 16;
const LANE_WIDTH: usize = 9;
const COLUMN_GAP: usize = 40;
const ROW_GAP: usize = 22;

pub type Point = (usize, usize);

pub struct Plan<'s> {
    /// The top left corner of each tile.
    pub corners: Vec<Point>,
    pub arrows: Vec<(&'s Field, Vec<Point>)>,
    pub size: Point,
}

/// The gaps of one direction. Gap `n` lies before column or row `n`.
#[derive(Default)]
struct Gaps {
    /// For each gap and each of its lanes: the stretches that are taken.
    lanes: HashMap<usize, Vec<Vec<Stretch>>>,
}

/// Part of a lane, and the tile that it leads to. Arrows to one tile may share a stretch.
type Stretch = (RangeInclusive<usize>, usize);

#[derive(Clone, Copy)]
struct Lane {
    gap: usize,
    number: usize,
}

impl Gaps {
    fn reserve(&mut self, gap: usize, (from, to): (usize, usize), target: usize) -> Lane {
        let stretch = from.min(to)..=from.max(to);
        let lanes = self.lanes.entry(gap).or_default();
        let is_clear = |(taken, owner): &Stretch| {
            *owner == target || taken.end() < stretch.start() || stretch.end() < taken.start()
        };
        let number = lanes.iter().position(|lane| lane.iter().all(is_clear)).unwrap_or(lanes.len());
        lanes.resize_with(lanes.len().max(number + 1), Vec::new);
        lanes[number].push((stretch, target));
        Lane { gap, number }
    }

    /// Where each gap starts and ends, given the sizes of what lies between them.
    fn measure(&self, sizes: &[usize], least: usize) -> Vec<(usize, usize)> {
        let mut start = MARGIN;
        let gap = |index: usize| {
            let lanes = self.lanes.get(&index).map_or(0, Vec::len);
            let is_needed = lanes > 0 || (index < sizes.len() && index > 0 && sizes[index - 1] > 0);
            let bounds =
                (start, start + if is_needed { least + lanes.saturating_sub(1) * LANE_WIDTH } else { 0 });
            start = bounds.1 + sizes.get(index).unwrap_or(&0);
            bounds
        };
        (0..=sizes.len()).map(gap).collect()
    }
}

struct Route<'s> {
    field: &'s Field,
    source: usize,
    line: usize,
    target: usize,
    /// The line of the target that it points at.
    entry: usize,
    /// The lane beside the source; then, for a longer way, one along the target's row and one beside the target.
    lanes: (Option<Lane>, Option<(Lane, Lane)>),
}

pub fn plan<'s>(grid: &Grid<'s>) -> Plan<'s> {
    let (mut upright, mut level) = (Gaps::default(), Gaps::default());
    let routes = choose_lanes(grid, &mut upright, &mut level);
    let columns = grid.tiles.iter().map(|tile| tile.column + 1).max().unwrap_or_default();
    let (mut widths, mut heights) = (vec![0; columns], vec![0; grid.rows]);
    for tile in &grid.tiles {
        widths[tile.column] = tile.width.max(widths[tile.column]);
        heights[tile.row] = (tile.lines().end * LINE_HEIGHT).max(heights[tile.row]);
    }
    let (xs, ys) = (upright.measure(&widths, COLUMN_GAP), level.measure(&heights, ROW_GAP));
    // Names are set flush right, next to what they point at.
    let indent = |column: usize, width: usize| if column == 0 { widths[0] - width } else { 0 };
    let corners: Vec<Point> =
        grid.tiles.iter().map(|it| (xs[it.column].1 + indent(it.column, it.width), ys[it.row].1)).collect();
    let x_of = |lane: Lane| xs[lane.gap].0 + COLUMN_GAP / 3 + lane.number * LANE_WIDTH;
    let arrow = |Route { field, source, line, target, entry, lanes }: Route<'s>| {
        let middle_of = |tile: usize, line: usize| corners[tile].1 + line * LINE_HEIGHT + LINE_HEIGHT / 2;
        let start = (corners[source].0 + grid.tiles[source].width - DOT_ROOM / 2, middle_of(source, line));
        let end = (corners[target].0, middle_of(target, entry));
        let points = match lanes {
            (None, _) => vec![start, (end.0, start.1)],
            (Some(out), None) => vec![start, (x_of(out), start.1), (x_of(out), end.1), end],
            (Some(out), Some((across, down))) => {
                let y = ys[across.gap].0 + ROW_GAP / 2 + across.number * LANE_WIDTH;
                vec![start, (x_of(out), start.1), (x_of(out), y), (x_of(down), y), (x_of(down), end.1), end]
            }
        };
        (field, points)
    };
    let arrows = routes.into_iter().map(arrow).collect();
    Plan { arrows, size: (xs[columns].1 + MARGIN, ys[grid.rows].1 + MARGIN), corners }
}

fn choose_lanes<'s>(grid: &Grid<'s>, upright: &mut Gaps, level: &mut Gaps) -> Vec<Route<'s>> {
    let mut routes = Vec::new();
    for (source, from) in grid.tiles.iter().enumerate() {
        // Lower fields first: they get the inner lanes, and so a fan of arrows does not cross itself.
        for (index, &field) in from.fields.iter().enumerate().rev() {
            let Some(target) = field.target.and_then(|node| grid.tile_of[node]) else { continue };
            let (to, line) = (&grid.tiles[target], index + 1);
            let is_next = to.column == from.column + 1;
            // An arrow takes the nearer corner, where it crosses the fewest others.
            let is_from_below = from.row > to.row || (from.row == to.row && is_next);
            let entry = if is_from_below { to.lines().end - 1 } else { to.lines().start };
            let out = (!is_next || to.row != from.row || !to.lines().contains(&line))
                .then(|| upright.reserve(from.column + 1, (from.row, to.row), target));
            let around = (!is_next).then(|| {
                let across =
                    level.reserve(to.row + usize::from(is_from_below), (from.column + 1, to.column), target);
                (across, upright.reserve(to.column, (to.row, to.row), target))
            });
            routes.push(Route { field, source, line, target, entry, lanes: (out, around) });
        }
    }
    routes
}
