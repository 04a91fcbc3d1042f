//! Puts the boxes in place: a chain as a row that folds, a tree from the top down, a matrix as its rows.

use super::forest::Forest;
use super::scene::{Key, Kind};
use super::shape::{Medium, Point, Rect, Shape};
use super::timeline::Timeline;

const MARGIN: i32 = 2;
/// A chain of this many boxes is drawn as a row, even inside a tree.
const LONG_SPINE: usize = 10;

/// One of the ways to lay a timeline out.
#[derive(Clone, Copy)]
pub struct Style {
    pub width: i32,
    /// Structures that have nothing to do with each other stand side by side.
    pub shares_rows: bool,
    /// A tree's leaves have their fields one under another, which makes it narrower.
    pub has_upright_leaves: bool,
    /// A lopsided tree may be drawn as a row.
    pub folds_trees: bool,
    /// More room between the boxes, for when the arrows need it.
    pub spread: i32,
}

pub struct Placement {
    pub shapes: Vec<Shape>,
    /// For each box that an arrow has placed: the box that the arrow comes from, and whether that box is above.
    pub parents: Vec<Option<(usize, bool)>>,
    pub size: Point,
    /// Some children did not fit in one row, so a tree does not look like one.
    pub has_broken_fan: bool,
}

/// A group of boxes that is moved as a whole.
#[derive(Default)]
struct Block {
    corners: Vec<(usize, Point)>,
    size: Point,
    /// Its first box.
    head: Rect,
}

/// Which edges of their first boxes the blocks in a row line up by.
#[derive(Clone, Copy, PartialEq)]
enum Align {
    Tops,
    Bottoms,
}

/// What is around a box that is being placed.
#[derive(Clone, Copy)]
struct Surroundings {
    /// Whether it hangs under a parent.
    is_in_tree: bool,
    /// Whether no arrow comes in from the left, so that its names can stand there.
    is_left_free: bool,
}

impl Block {
    fn put(&mut self, other: Block, (x, y): Point) {
        if self.corners.is_empty() {
            self.head = Rect { x: other.head.x + x, y: other.head.y + y, ..other.head };
        }
        self.size = (self.size.0.max(x + other.size.0), self.size.1.max(y + other.size.1));
        self.corners.extend(other.corners.into_iter().map(|(index, at)| (index, (at.0 + x, at.1 + y))));
    }

    /// Puts the blocks in rows that are at most `room` wide.
    fn flow(blocks: Vec<Block>, room: i32, gap: Point, align: Align) -> Block {
        let mut rows: Vec<Vec<Block>> = Vec::new();
        let mut x = room;
        for block in blocks {
            if x + block.size.0 > room {
                rows.push(Vec::new());
                x = 0;
            }
            x += block.size.0 + gap.0;
            rows.last_mut().expect("the first block starts a row").push(block);
        }
        let mut whole = Block::default();
        let mut y = 0;
        for row in rows {
            let level =
                |block: &Block| if align == Align::Bottoms { block.head.bottom() } else { block.head.y };
            let lowest = row.iter().map(level).max().unwrap_or_default();
            let mut x = 0;
            for block in row {
                let at = (x, y + lowest - level(&block));
                let width = block.size.0;
                whole.put(block, at);
                x += width + gap.0;
            }
            y = whole.size.1 + gap.1;
        }
        whole
    }
}

struct Placer<'f> {
    timeline: &'f Timeline,
    forest: &'f Forest,
    arrivals: &'f [i32],
    medium: Medium,
    style: Style,
    placement: Placement,
}

/// `arrivals` says how many arrows may end on each box at once.
pub fn place(
    timeline: &Timeline,
    forest: &Forest,
    arrivals: &[i32],
    medium: Medium,
    style: Style,
) -> Placement {
    let count = timeline.tracks.len();
    let placement = Placement {
        shapes: vec![Shape::default(); count],
        parents: vec![None; count],
        size: (0, 0),
        has_broken_fan: false,
    };
    let mut placer = Placer { timeline, forest, arrivals, medium, style, placement };
    let margin = MARGIN + style.spread;
    let (column, gap) = placer.column();
    let room = style.width - 2 * margin;
    let is_beside = room - column.size.0 - gap >= room / 2;
    let start = if is_beside { (column.size.0 + gap, 0) } else { (0, column.size.1 + 3) };
    let room = room - start.0;
    let at_root = Surroundings { is_in_tree: false, is_left_free: true };
    let structures = forest.roots.iter().map(|&root| placer.subtree(root, room, at_root)).collect();
    let heap =
        Block::flow(structures, if style.shares_rows { room } else { 0 }, placer.gap((5, 3)), Align::Tops);
    let mut whole = Block::default();
    whole.put(column, (margin, margin));
    if !heap.corners.is_empty() {
        whole.put(heap, (margin + start.0, margin + start.1));
    }
    for (index, (x, y)) in whole.corners {
        let rect = &mut placer.placement.shapes[index].rect;
        rect.x = x;
        rect.y = y;
    }
    Placement { size: (whole.size.0 + margin, whole.size.1 + margin + 1), ..placer.placement }
}

impl Placer<'_> {
    fn gap(&self, (across, down): Point) -> Point {
        (across + 2 * self.style.spread, down + 2 * self.style.spread)
    }

    fn block(&mut self, index: usize, shape: Shape) -> Block {
        let head = shape.rect;
        self.placement.shapes[index] = shape;
        Block { corners: vec![(index, (0, 0))], size: (head.width, head.height), head }
    }

    fn single(&mut self, index: usize, is_upright: bool, room: i32) -> Block {
        self.block(
            index,
            self.medium.shape(&self.timeline.tracks[index], is_upright, self.arrivals[index], room),
        )
    }

    /// The variables, the frames and the names that point at nothing; and the gap that their arrows need.
    fn column(&mut self) -> (Block, i32) {
        let tracks = &self.timeline.tracks;
        let is_tag = |index: &usize| self.forest.tags.iter().any(|tags| tags.contains(index));
        let mut rows: Vec<usize> = (0..tracks.len())
            .filter(|it| tracks[*it].is_shown() && !tracks[*it].is_in_heap() && !is_tag(it))
            .collect();
        rows.sort_by_key(|&row| match tracks[row].key {
            Key::Stack(place, line) => (Some(place), line),
            _ => (None, usize::from(tracks[row].kind != Kind::Frame)),
        });
        let shapes: Vec<Shape> =
            rows.iter().map(|&it| self.medium.shape(&tracks[it], true, self.arrivals[it], 0)).collect();
        let widest =
            |width: fn(&Shape) -> Option<i32>| shapes.iter().filter_map(width).max().unwrap_or_default();
        let label = widest(|it| Some(it.slots.first()?.label.width));
        let value =
            widest(|it| Some(it.slots.first()?.value.width)).max(widest(|it| Some(it.rect.width)) - label);
        let mut column = Block::default();
        for (&row, mut shape) in rows.iter().zip(shapes) {
            let is_heading = tracks[row].kind == Kind::Frame;
            shape.rect.width = label + value;
            let shape = if is_heading { shape } else { Medium::row(label, value, shape.rect.height) };
            let y = column.size.1 + i32::from(is_heading && column.size.1 > 0);
            column.put(self.block(row, shape), (0, y));
        }
        let pointers = rows
            .iter()
            .filter(|&&row| tracks[row].slots.iter().any(|it| it.targets().next().is_some()))
            .count() as i32;
        let gap = if rows.is_empty() {
            0
        } else {
            self.gap((4 + pointers.min(if self.medium.is_scaled { 5 } else { 12 }), 0)).0
        };
        column.size.0 += if self.forest.roots.is_empty() && pointers > 0 { gap } else { 0 };
        (column, gap)
    }

    /// The box with the names that point at it. They stand to its left, or above it if an arrow needs the left side.
    fn tagged(&mut self, index: usize, is_upright: bool, room: i32, is_left_free: bool) -> Block {
        let tags: Vec<Block> =
            self.forest.tags[index].iter().map(|&tag| self.single(tag, true, room)).collect();
        let own = self.single(index, is_upright, room);
        let mut whole = Block::default();
        let Some(widest) = tags.iter().map(|tag| tag.size.0).max() else { return own };
        let count = tags.len() as i32;
        let gap = self.gap((2, 2));
        let lead = widest + self.gap((3 + count, 0)).0;
        if is_left_free && lead + own.size.0 <= room {
            let top = if count == 1 && !self.placement.shapes[index].is_upright { own.size.1 - 2 } else { 0 };
            self.placement.parents[index].get_or_insert((tags[0].corners[0].0, false));
            whole.put(own, (lead, 0));
            for (tag, line) in tags.into_iter().zip(0..) {
                let at = (widest - tag.size.0, top + 2 * line);
                whole.put(tag, at);
            }
        } else {
            let tags = Block::flow(tags, room.min(48), gap, Align::Tops);
            let x = if count == 1 { (widest - own.size.0).max(0) } else { 0 };
            whole.put(own, (x, tags.size.1 + gap.1 + count.min(5) - 1));
            whole.put(tags, (0, 0));
        }
        whole
    }

    fn subtree(&mut self, first: usize, room: i32, surroundings: Surroundings) -> Block {
        let Surroundings { is_in_tree, is_left_free } = surroundings;
        let spine = self.forest.spine(first);
        let is_row = self.forest.is_chain(first) && (!is_in_tree || spine.len() >= LONG_SPINE)
            || self.style.folds_trees && spine.len() > 5;
        // Cells that only lead to a matrix or a tree are a row of their own, with that at its end.
        let lead_in = spine.iter().take_while(|&&link| self.forest.children[link].len() == 1).count();
        let spine = if is_row {
            &spine[..]
        } else if !is_in_tree && self.is_table(spine[lead_in]) {
            &spine[..=lead_in]
        } else {
            &spine[..1]
        };
        let link = |(position, &index): (usize, &usize)| {
            let next = spine.get(position + 1).copied();
            if let Some(next) = next {
                self.placement.parents[next] = Some((index, false));
            }
            self.fan(
                index,
                next,
                room,
                Surroundings { is_in_tree, is_left_free: is_left_free && position == 0 },
            )
        };
        let links: Vec<Block> = spine.iter().enumerate().map(link).collect();
        let has_back_arrows = spine.iter().any(|&index| self.arrivals[index] > 1);
        Block::flow(links, room, self.gap((4, 4 + i32::from(has_back_arrows))), Align::Bottoms)
    }

    /// An array of arrays, or of chains.
    fn is_table(&self, index: usize) -> bool {
        let kind = self.timeline.tracks[index].kind;
        let children = &self.forest.children[index];
        let is_row = |&child: &usize| match self.forest.sizes[child] {
            1 => matches!(self.timeline.tracks[child].kind, Kind::Array | Kind::List),
            size => kind == Kind::Array && self.forest.spine(child).len() == size,
        };
        let is_whole = children.len() == self.timeline.tracks[index].slots.len()
            || kind == Kind::Array && children.len() > 2;
        matches!(kind, Kind::Array | Kind::List)
            && children.len() > 1
            && is_whole
            && children.iter().all(is_row)
    }

    /// A box with its children under it or to its right. The child `next` is left out, because it continues the box's
    /// row.
    fn fan(
        &mut self,
        index: usize,
        next: Option<usize>,
        room: i32,
        Surroundings { is_in_tree, is_left_free }: Surroundings,
    ) -> Block {
        let children: Vec<usize> =
            self.forest.children[index].iter().copied().filter(|&it| Some(it) != next).collect();
        let is_upright = if is_in_tree {
            self.style.has_upright_leaves && self.forest.sizes[index] == 1
        } else {
            next.is_none() && self.is_table(index)
        };
        let own = self.tagged(index, is_upright, room, is_left_free);
        if children.is_empty() {
            return own;
        }
        let count = children.len() as i32;
        let beside = own.size.0 + self.gap((4 + count.min(room / 8), 0)).0;
        let is_beside =
            self.placement.shapes[index].is_upright && !is_in_tree && next.is_none() && beside <= room / 2;
        for &child in children.iter() {
            self.placement.parents[child] = Some((index, !is_beside));
        }
        let room = if is_beside { room - beside } else { room };
        let surroundings = Surroundings { is_in_tree: !is_beside, is_left_free: !is_beside };
        let blocks: Vec<Block> =
            children.iter().map(|&child| self.subtree(child, room, surroundings)).collect();
        let width: i32 = blocks.iter().map(|block| block.size.0 + self.gap((2, 0)).0).sum();
        self.placement.has_broken_fan |= !is_beside && width - self.gap((2, 0)).0 > room;
        let below = Block::flow(
            blocks,
            if is_beside { 0 } else { room },
            self.gap((2, if is_beside { 2 } else { 4 })),
            Align::Tops,
        );
        let mut whole = Block::default();
        if is_beside {
            whole.put(own, (0, 0));
            whole.put(below, (beside, 0));
            return whole;
        }
        let middle = |&child: &usize| {
            let x = below.corners.iter().find(|(it, _)| *it == child).map_or(0, |(_, at)| at.0);
            x + self.placement.shapes[child].rect.width / 2
        };
        let (least, most) =
            children.iter().map(middle).fold((i32::MAX, 0), |(a, b), it| (a.min(it), b.max(it)));
        let offset = if next.is_some() {
            -own.head.x
        } else {
            ((least + most) / 2 - own.head.x - own.head.width / 2).min(room - own.size.0)
        };
        let y = own.size.1 + self.gap((0, if count > 2 { 3 + count / 2 } else { 3 })).1;
        let shift = (-offset).clamp(0, (room - below.size.0).max(0));
        whole.put(own, (offset.max(0), 0));
        whole.put(below, (shift, y));
        whole
    }
}
