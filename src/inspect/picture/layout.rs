//! Puts each box in a square of a grid: names on the left, and a chain running to the right.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::{field_text, look};
use crate::inspect::snapshot::{Field, Node, Shape, Snapshot};
use crate::source::wording::shortened;

pub const CHARACTER_WIDTH: usize = 9;
pub const LINE_HEIGHT: usize = 28;
pub const PADDING: usize = 10;
pub const DOT_ROOM: usize = 28;
/// A longer chain goes on in the next row.
const LAST_COLUMN: usize = 7;
const TEXT_WIDTH: usize = 36;

pub struct Tile<'s> {
    /// `None` for a group of names.
    pub node: Option<&'s Node>,
    pub fields: Vec<&'s Field>,
    pub row: usize,
    pub column: usize,
    pub label_width: usize,
    pub width: usize,
}

impl Tile<'_> {
    /// Line 0 is the heading. A box with no fields moves down, to be level with the arrows beside it.
    pub fn lines(&self) -> Range<usize> {
        if self.fields.is_empty() { 1..2 } else { 0..1 + self.fields.len() }
    }
}

pub struct Grid<'s> {
    snapshot: &'s Snapshot,
    pub tiles: Vec<Tile<'s>>,
    /// The tile of each node.
    pub tile_of: Vec<Option<usize>>,
    pub rows: usize,
    /// The names of functions that capture nothing. As boxes they would crowd out the heap.
    pub functions: Vec<String>,
}

pub fn shown_text(field: &Field, snapshot: &Snapshot) -> String {
    shortened(field_text(field, snapshot), TEXT_WIDTH)
}

impl<'s> Grid<'s> {
    pub fn of(snapshot: &'s Snapshot) -> Grid<'s> {
        let tile_of = vec![None; snapshot.nodes.len()];
        let mut grid = Grid { snapshot, tiles: Vec::new(), tile_of, rows: 0, functions: Vec::new() };
        let mut groups: Vec<Vec<&Field>> = Vec::new();
        for name in &snapshot.names {
            if name.target.is_none() && name.value.starts_with('λ') && name.value.ends_with(')') {
                grid.functions.push(name.label.clone());
            } else if let Some(aliases) = groups.iter_mut().find(|group| group[0].target == name.target) {
                aliases.push(name);
            } else {
                groups.push(vec![name]);
            }
        }
        groups.sort_by_key(|group| group[0].target.is_none());
        for group in groups {
            let (row, target) = (grid.new_row(), group[0].target);
            grid.add(None, group, row, 0);
            target.into_iter().for_each(|target| grid.place_from(target, Some(row)));
        }
        (0..snapshot.nodes.len()).for_each(|node| grid.place_from(node, None));
        grid
    }

    fn new_row(&mut self) -> usize {
        self.rows += 1;
        self.rows - 1
    }

    /// Places the node and all that it leads to. A pair's `cdr`, or else the first arrow, carries the row on.
    fn place_from(&mut self, first: usize, row: Option<usize>) {
        let mut pending = vec![(first, row, 1)];
        while let Some((index, row, column)) = pending.pop() {
            if self.tile_of[index].is_some() {
                continue;
            }
            let (row, column) = match row {
                _ if column > LAST_COLUMN => (self.new_row(), 1),
                Some(row) => (row, column),
                None => (self.new_row(), column),
            };
            let node = &self.snapshot.nodes[index];
            self.tile_of[index] = Some(self.tiles.len());
            self.add(Some(node), node.fields.iter().collect(), row, column);
            let targets = node.fields.iter().filter_map(|field| field.target);
            let mut targets: Vec<usize> = targets.filter(|&target| self.tile_of[target].is_none()).collect();
            let is_pair = matches!(node.shape, Shape::Pair);
            let onward =
                if is_pair { targets.pop() } else { (!targets.is_empty()).then(|| targets.remove(0)) };
            pending.extend(targets.into_iter().rev().map(|target| (target, None, column + 1)));
            pending.extend(onward.map(|target| (target, Some(row), column + 1)));
        }
    }

    fn add(&mut self, node: Option<&'s Node>, fields: Vec<&'s Field>, row: usize, column: usize) {
        let room =
            |text: &str| if text.is_empty() { 0 } else { text.width() * CHARACTER_WIDTH + 2 * PADDING };
        let content =
            |field: &&Field| room(&shown_text(field, self.snapshot)) + field.target.map_or(0, |_| DOT_ROOM);
        let label_width = fields.iter().map(|field| room(&field.label)).max().unwrap_or_default();
        let heading = node.map_or(0, |node| room(&look(node).heading));
        let width = heading.max(label_width + fields.iter().map(content).max().unwrap_or_default());
        self.tiles.push(Tile { node, fields, row, column, label_width, width });
    }
}
