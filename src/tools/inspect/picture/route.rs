//! Finds a path along the grid for each arrow. No path enters a box. Two arrows that are seen together may cross, but
//! never run along each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::place::Placement;
use super::shape::{Point, Rect, Shape};

/// The four headings: right, down, left and up. The even ones are horizontal.
const STEPS: [Point; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
const STEP_COSTS: [u32; 2] = [3, 4];
const BEND_COST: u32 = 14;
const CROSSING_COST: u32 = 45;
/// The cost of reaching the target on a different side from the one that the placement intended.
const WRONG_SIDE_COST: u32 = 60;
/// Bit 0 says that a horizontal line uses a point, and bit 1 that a vertical line does.
const BOTH_WAYS: u8 = 3;

pub struct Arrow {
    pub source: usize,
    pub slot: usize,
    pub target: usize,
    /// The scenes in which the arrow is seen, in order.
    pub scenes: Vec<Range<usize>>,
    /// The corners of its path, from the dot to the edge of the target. Empty until a path is found.
    pub points: Vec<Point>,
}

impl Arrow {
    fn is_seen_with(&self, other: &Arrow) -> bool {
        let overlaps = |own: &Range<usize>| {
            let next = other.scenes.partition_point(|scenes| scenes.end <= own.start);
            other.scenes.get(next).is_some_and(|scenes| scenes.start < own.end)
        };
        self.scenes.iter().any(overlaps)
    }
}

pub struct Router<'p> {
    placement: &'p Placement,
    is_in_box: Vec<bool>,
    /// The point outside a field is kept for that field's arrows.
    kept_for: Vec<Option<(usize, usize)>>,
    /// For each point: the arrows that use it, and how.
    users: Vec<Vec<(usize, u8)>>,
    /// For each point and heading: which search has been there, and from where.
    visits: Vec<(usize, usize)>,
    /// How many steps the searches have taken, and how many they may take.
    work: usize,
    budget: usize,
}

fn moved((x, y): Point, heading: usize) -> Point {
    (x + STEPS[heading].0, y + STEPS[heading].1)
}

/// The points where a slot's arrow can leave its box without passing another slot, each with its heading. The first
/// of them is reserved for that arrow.
fn exits(shape: &Shape, slot: usize) -> Vec<(Point, usize)> {
    let rect = shape.rect;
    let (x, y) = shape.dot(slot);
    let [right, down, left] = [((rect.right(), y), 0), ((x, rect.bottom()), 1), ((rect.x, y), 2)];
    let is_last = slot + 1 == shape.slots.len();
    let exits = if shape.is_upright {
        [Some(right), is_last.then_some(down), None]
    } else {
        [Some(down), is_last.then_some(right), (slot == 0).then_some(left)]
    };
    exits.into_iter().flatten().collect()
}

impl<'p> Router<'p> {
    pub fn new(placement: &'p Placement, arrows: &[Arrow], budget: usize) -> Router<'p> {
        let count = ((placement.size.0 + 1) * (placement.size.1 + 1)) as usize;
        let is_in_box = vec![false; count];
        let kept_for = vec![None; count];
        let users = vec![Vec::new(); count];
        let visits = vec![(usize::MAX, 0); 4 * count];
        let mut router = Router { placement, is_in_box, kept_for, users, visits, work: 0, budget };
        for rect in placement.shapes.iter().map(|shape| shape.rect).filter(|rect| rect.width > 0) {
            for point in (rect.x..=rect.right()).flat_map(|x| (rect.y..=rect.bottom()).map(move |y| (x, y))) {
                if let Some(index) = router.index(point) {
                    router.is_in_box[index] = true;
                }
            }
        }
        for arrow in arrows {
            let (edge, heading) = exits(&placement.shapes[arrow.source], arrow.slot)[0];
            if let Some(index) = router.index(moved(edge, heading)) {
                router.kept_for[index] = Some((arrow.source, arrow.slot));
            }
        }
        router
    }

    pub fn work(&self) -> usize {
        self.work
    }

    pub fn is_exhausted(&self) -> bool {
        self.work >= self.budget
    }

    fn index(&self, (x, y): Point) -> Option<usize> {
        let (width, height) = self.placement.size;
        ((1..width).contains(&x) && (1..height).contains(&y)).then(|| (y * (width + 1) + x) as usize)
    }

    fn point(&self, state: usize) -> Point {
        let index = (state / 4) as i32;
        let width = self.placement.size.0 + 1;
        (index % width, index / width)
    }

    /// Finds a path for the arrow that avoids the arrows before it, and says whether there is one.
    pub fn route(&mut self, arrows: &mut [Arrow], number: usize) -> bool {
        let is_seen_together: Vec<bool> =
            arrows[..number].iter().map(|other| arrows[number].is_seen_with(other)).collect();
        let Some(mut state) = self.search(&arrows[number], number, &is_seen_together) else { return false };
        let mut points = vec![moved(self.point(state), state % 4)];
        // Nothing may cross the head.
        self.users[state / 4].push((number, BOTH_WAYS));
        while let before = self.visits[state].1
            && before != state
        {
            self.users[before / 4].push((number, 1 << (state % 2) | 1 << (before % 2)));
            if before % 4 != state % 4 {
                points.push(self.point(before));
            }
            state = before;
        }
        points.push(self.placement.shapes[arrows[number].source].dot(arrows[number].slot));
        arrows[number].points = points.into_iter().rev().collect();
        true
    }

    /// A* over points and headings. It gives the state from which one more step reaches the target.
    fn search(&mut self, arrow: &Arrow, number: usize, is_seen_together: &[bool]) -> Option<usize> {
        let source = &self.placement.shapes[arrow.source];
        let target = self.placement.shapes[arrow.target].rect;
        let is_free = |router: &Self, point: Point| {
            let is_open = |&at: &usize| {
                !router.is_in_box[at] && router.kept_for[at].is_none_or(|it| it == (arrow.source, arrow.slot))
            };
            router.index(point).filter(is_open)
        };
        let estimate = |(x, y): Point| {
            let across = (target.x - 1 - x).max(x - target.right() - 1);
            let down = (target.y - 1 - y).max(y - target.bottom() - 1);
            across.max(0) as u32 * STEP_COSTS[0] + down.max(0) as u32 * STEP_COSTS[1]
        };
        // An entry holds the estimated total cost, the cost so far, a state, and the state before it. The last is
        // `None` in an entry that reaches the target.
        let mut queue = BinaryHeap::new();
        let is_in_fan = self.placement.parents[arrow.target] == Some((arrow.source, true));
        for (edge, heading) in exits(source, arrow.slot).into_iter().take(if is_in_fan { 1 } else { 3 }) {
            let first = is_free(self, moved(edge, heading)).map(|at| 4 * at + heading);
            queue.extend(first.map(|state| (Reverse(estimate(self.point(state))), 0, state, Some(state))));
        }
        let start = source.dot(arrow.slot);
        while let Some((_, cost, state, before)) = queue.pop() {
            let Some(before) = before else { return Some(state) };
            if self.is_exhausted() {
                return None;
            }
            self.work += 1;
            if std::mem::replace(&mut self.visits[state].0, number) == number {
                continue;
            }
            self.visits[state] = (number, before);
            let point = self.point(state);
            let heading = state % 4;
            let used = self.users[state / 4]
                .iter()
                .filter(|(other, _)| is_seen_together[*other])
                .fold(0, |all, (_, ways)| all | ways);
            if let Some(last) =
                self.ending_cost(arrow, target, moved(point, heading), heading).filter(|_| used == 0)
            {
                queue.push((Reverse(cost + last), cost + last, state, None));
            }
            for next in [heading, (heading + 1) % 4, (heading + 3) % 4] {
                let Some(at) = is_free(self, moved(point, next))
                    .filter(|_| used & (1 << (heading % 2) | 1 << (next % 2)) == 0)
                else {
                    continue;
                };
                // An early bend is a little cheaper, which keeps a fan of arrows from crossing itself.
                let delay = (point.0 - start.0).abs() + (point.1 - start.1).abs();
                let bend = if next == heading { 0 } else { BEND_COST + delay.min(12) as u32 };
                let is_beside_box = [1, 3].iter().any(|turn| {
                    self.index(moved(point, (next + turn) % 4)).is_some_and(|it| self.is_in_box[it])
                });
                let cost = cost
                    + STEP_COSTS[next % 2]
                    + bend
                    + u32::from(is_beside_box && !is_in_fan)
                    + if used == 0 { 0 } else { CROSSING_COST };
                if self.visits[4 * at + next].0 != number {
                    queue.push((
                        Reverse(cost + estimate(moved(point, next))),
                        cost,
                        4 * at + next,
                        Some(state),
                    ));
                }
            }
        }
        None
    }

    /// `None` unless the point is on the side of the target that faces an arrow with this heading.
    fn ending_cost(&self, arrow: &Arrow, target: Rect, (x, y): Point, heading: usize) -> Option<u32> {
        let is_level = heading.is_multiple_of(2);
        let side = [target.x, target.y, target.right(), target.bottom()][heading];
        let (across, along, start, length) =
            if is_level { (x, y, target.y, target.height) } else { (y, x, target.x, target.width) };
        if across != side || along <= start || along >= start + length {
            return None;
        }
        let meant = self.placement.parents[arrow.target].filter(|(parent, _)| *parent == arrow.source);
        let is_wrong_side = meant.is_some_and(|(_, is_from_above)| heading != usize::from(is_from_above));
        let off_centre =
            (2 * (along - start) - length).unsigned_abs() * if is_level || meant.is_none() { 1 } else { 2 };
        Some(off_centre + if is_wrong_side { WRONG_SIDE_COST } else { 0 })
    }
}
