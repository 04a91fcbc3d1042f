//! Records the heap and the frames as a program runs.

use std::collections::HashSet;

use crate::lang::machine::{CellOperation, Event};
use crate::lang::runtime::{CellKey, RefVal};
use crate::session::MachineState;
use crate::session::past::Stack;
use crate::tools::inspect::picture::{self, Condition, Selection, Timeline};
use crate::tools::inspect::status::Status;

/// How many values all the searches for lost cells may look at. After that, cells are found lost only at the end.
const MAX_VALUES_SEARCHED: usize = 20_000_000;

#[derive(Default)]
pub struct SceneRecorder {
    pub timeline: Timeline,
    pub stack: Stack,
    selection: Selection,
    /// The cells that have no place in the picture yet. These are keys, because a reference would keep its cell from
    /// being lost.
    new_cells: Vec<CellKey>,
    lost: HashSet<CellKey>,
    work: usize,
    is_up_to_date: bool,
}

impl SceneRecorder {
    pub fn new(state: MachineState) -> SceneRecorder {
        let mut scenes = SceneRecorder::default();
        scenes.selection.writes_short_data = true;
        picture::scene(&mut scenes.selection, state, &scenes.stack, &|_| Condition::Live);
        for cell in state.heap().cells() {
            scenes.selection.include_cell(&cell.reference, state);
        }
        scenes
    }

    pub fn follow(&mut self, event: &Event, state: MachineState) {
        let has_changed = match *event {
            Event::Cell { operation: CellOperation::Read, .. } => false,
            Event::Cell { operation, cell, .. } => {
                self.note(operation, cell, state);
                true
            }
            Event::Define { .. } => true,
            _ => self.stack.follow(event),
        };
        self.is_up_to_date &= !has_changed;
    }

    /// A declaration may bring a variable into the picture whose cell was made earlier.
    pub fn note_declaration(&mut self) {
        self.is_up_to_date = false;
    }

    /// A new cell is included later, when it is known whether it is a member of an object.
    fn note(&mut self, operation: CellOperation, cell: &RefVal, state: MachineState) {
        match operation {
            CellOperation::Allocate if !self.selection.is_full() => self.new_cells.push(cell.key),
            _ => self.include_new_cells(state),
        }
    }

    fn include_new_cells(&mut self, state: MachineState) {
        let cells = self.new_cells.drain(..).filter_map(|key| state.heap().reference(key));
        for cell in cells {
            self.selection.include_cell(cell, state);
        }
    }

    pub fn can_afford_search(&self) -> bool {
        self.work < MAX_VALUES_SEARCHED
    }

    /// A cell is lost when the collector would take it: no variable leads to it, and no unfinished expression.
    pub fn search(&mut self, state: MachineState) {
        if state.heap().len() > 0 {
            let garbage = state.garbage();
            self.work += garbage.work + garbage.values_inside + state.heap().slots();
            let is_same = garbage.cells.len() == self.lost.len()
                && garbage.cells.iter().all(|it| self.lost.contains(it));
            if !is_same {
                self.work += 10 * garbage.cells.len();
                self.lost = garbage.cells.into_iter().collect();
                self.is_up_to_date = false;
            }
        }
    }

    /// The number of the scene that shows things as they are now.
    pub fn scene(&mut self, state: MachineState) -> usize {
        if !std::mem::replace(&mut self.is_up_to_date, true) {
            self.include_new_cells(state);
            let unreached = Condition::Lost(state.options().gc.then_some(Status::Garbage));
            let scene = picture::scene(&mut self.selection, state, &self.stack, &|key| {
                if self.lost.contains(&key) { unreached } else { Condition::Live }
            });
            self.timeline.add(scene);
        }
        self.timeline.length - 1
    }
}
