//! Films the heap and the frames as a program runs.

use std::collections::HashSet;

use crate::inspect::picture::{Cast, Film};
use crate::inspect::stack::Stack;
use crate::machine::{CellOperation, Event, Machine};
use crate::runtime::{CellKey, RefVal};

/// How many values all the searches for lost cells may look at. After that, cells are found lost only at the end.
const SEARCH_BUDGET: usize = 20_000_000;

#[derive(Default)]
pub struct Camera {
    pub film: Film,
    pub stack: Stack,
    cast: Cast,
    /// By their keys, since to hold a reference would be to keep the cell from being lost.
    new_cells: Vec<CellKey>,
    lost: HashSet<CellKey>,
    work: usize,
    is_up_to_date: bool,
}

impl Camera {
    pub fn new(machine: &Machine) -> Camera {
        let mut camera = Camera::default();
        camera.cast.writes_short_data = true;
        camera.cast.scene(machine, &camera.stack, &|_| None);
        machine.heap().cells().for_each(|cell| camera.cast.invite(&cell.reference, machine));
        camera
    }

    pub fn follow(&mut self, event: &Event, machine: &Machine) {
        let has_changed = match *event {
            Event::Cell { operation: CellOperation::Read, .. } => false,
            Event::Cell { operation, cell, .. } => {
                self.note(operation, cell, machine);
                true
            }
            Event::Define { .. } => true,
            _ => self.stack.follow(event, machine.sources()),
        };
        self.is_up_to_date &= !has_changed;
    }

    /// A new cell is invited later, when it is known whether it is a member of an object.
    fn note(&mut self, operation: CellOperation, cell: &RefVal, machine: &Machine) {
        match operation {
            CellOperation::Allocate if !self.cast.is_full() => self.new_cells.push(cell.key),
            _ => self.invite_new_cells(machine),
        }
    }

    fn invite_new_cells(&mut self, machine: &Machine) {
        let cells = self.new_cells.drain(..).filter_map(|key| machine.heap().reference(key));
        cells.for_each(|cell| self.cast.invite(cell, machine));
    }

    /// A cell is lost when the collector would take it: no variable leads to it, and no unfinished expression.
    pub fn search(&mut self, machine: &Machine, is_the_end: bool) {
        if machine.heap().len() > 0 && (self.work < SEARCH_BUDGET || is_the_end) {
            let garbage = machine.exact_garbage();
            self.work += garbage.work + garbage.values_inside + machine.heap().slots();
            let is_same = garbage.cells.len() == self.lost.len()
                && garbage.cells.iter().all(|it| self.lost.contains(it));
            if !is_same {
                self.work += 10 * garbage.cells.len();
                (self.lost, self.is_up_to_date) = (garbage.cells.into_iter().collect(), false);
            }
        }
    }

    /// The number of the scene that shows things as they are now.
    pub fn scene(&mut self, machine: &Machine) -> usize {
        if !std::mem::replace(&mut self.is_up_to_date, true) {
            self.invite_new_cells(machine);
            let word = if machine.options().gc { "garbage" } else { "lost" };
            let scene =
                self.cast.scene(machine, &self.stack, &|key| self.lost.contains(&key).then_some(word));
            self.film.add(scene);
        }
        self.film.length - 1
    }
}
