//! Records the history of each cell: where it was made, each write, and how it ended.

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use crate::imperative::types::Type;
use crate::imperative::{Language, cell_name, cell_type, is_internal_cell, language_at};
use crate::lang::Span;
use crate::lang::machine::CellOperation;
use crate::lang::runtime::{CellKey, Members, RefVal, Role, Usage, Value};
use crate::session::MachineState;
use crate::session::calls::{cell_in_words, value_in_words};
use crate::session::past::Stack;
use crate::text::wording::shortened;
use crate::tools::inspect::definitions::Owner;
use crate::tools::inspect::graph::NodeId;
use crate::tools::inspect::picture::MAX_NAMES;

/// One step may change many cells, so the entries have a limit of their own.
const MAX_ENTRIES: usize = 50_000;
/// These are more cells, more frames, and more variables of one frame than a picture has room for.
const MAX_CELLS: usize = 2000;
const MAX_FRAMES: usize = 8;
const MAX_VARIABLES: usize = 16;
/// The first entry of an array or a record names this many of the members that it starts with.
const MAX_FIRST_MEMBERS: usize = 5;
const VALUE_WIDTH: usize = 32;

struct History {
    name: String,
    entries: Vec<Entry>,
}

struct Entry {
    /// The first step that shows the change. `None` for what the cell held before the recording.
    step: Option<usize>,
    words: String,
    line: Option<usize>,
}

impl Entry {
    /// The members that an array or a record starts with belong to its first entry.
    fn add_first_member(&mut self, index: usize, member: &str) {
        match index {
            0 => self.words = format!("made, holding {member}"),
            1..MAX_FIRST_MEMBERS => self.words += &format!(", {member}"),
            MAX_FIRST_MEMBERS => self.words += ", …",
            _ => {}
        }
    }
}

/// A live cell. The changes of an array's or a record's member go into the history of the whole.
struct Followed {
    history: usize,
    /// Such as `[2] `. It is empty unless the cell is a member.
    label: String,
    /// What the cell holds, in words. A value itself would keep other cells from being lost.
    content: String,
}

#[derive(Default)]
pub struct Histories {
    all: Vec<History>,
    /// How many of them are not those of variables.
    box_count: usize,
    by_node: HashMap<NodeId, usize>,
    followed: HashMap<CellKey, Followed>,
    entry_count: usize,
    /// The step from which on entries are missing.
    cut_at: Option<usize>,
    /// In the other languages a variable is a cell. These two say, from which step on, which history goes with which
    /// of the picture's rows.
    frames: Vec<(usize, Vec<Vec<Option<usize>>>)>,
    globals: Vec<(usize, String, usize)>,
}

impl Histories {
    pub fn new(state: MachineState) -> Histories {
        let mut histories = Histories::default();
        let cells = state.heap().cells().filter(|cell| cell.reference.usage.get() != Usage::Member);
        for cell in cells.take(MAX_CELLS) {
            let Some(history) = histories.start(&cell.reference, &cell.value, state) else { continue };
            let words = format!("made before these steps{}", holding(&cell.reference, &cell.value, state));
            histories.all[history].entries.push(Entry { step: None, words, line: None });
            if let Value::Members(members) = &cell.value {
                let room = MAX_ENTRIES.saturating_sub(histories.followed.len());
                for index in 0..members.cells.len().min(room) {
                    histories.follow_member(history, members, index, state);
                }
            }
        }
        for (name, value) in state.globals().iter() {
            histories.note_global(name, value, 0, state);
        }
        histories
    }

    /// `place` is the user's expression that does the operation, and `step` is the next step.
    pub fn note(
        &mut self,
        operation: CellOperation,
        cell: &RefVal,
        value: &Value,
        place: Option<Span>,
        step: usize,
        state: MachineState,
    ) {
        if self.entry_count >= MAX_ENTRIES {
            self.cut_at.get_or_insert(step);
        } else if let Some((history, words)) = self.change(operation, cell, value, step, state) {
            // A variable goes at the end of its block.
            let is_end_of_scope =
                operation == CellOperation::Free && cell_name(cell, state.sources()).is_some();
            let place = place.map(|it| if is_end_of_scope { Span { start: it.end, ..it } } else { it });
            let line = place.map(|place| state.sources().line(place).0);
            self.all[history].entries.push(Entry { step: Some(step), words, line });
            self.entry_count += 1;
        }
    }

    /// The history that the operation belongs to, and the words for it. They are those of `:why`.
    fn change(
        &mut self,
        operation: CellOperation,
        cell: &RefVal,
        value: &Value,
        step: usize,
        state: MachineState,
    ) -> Option<(usize, String)> {
        let is_variable = cell_name(cell, state.sources()).is_some();
        match (operation, value) {
            (CellOperation::Read, _) => None,
            (CellOperation::Allocate, Value::Members(_)) => {
                Some((self.start(cell, value, state)?, "made, empty".to_owned()))
            }
            (CellOperation::Allocate, _) => {
                let verb = if is_variable { "declared" } else { "made" };
                Some((self.start(cell, value, state)?, format!("{verb}{}", holding(cell, value, state))))
            }
            (CellOperation::Write, Value::Members(members)) => {
                let history = self.followed.get(&cell.key)?.history;
                let index = members.cells.len().checked_sub(1)?;
                let member = self.follow_member(history, members, index, state)?;
                let added = format!("{}added, holding {}", member.label, member.content);
                let first_member = format!("{}= {}", member.label, member.content);
                match &mut self.all[history].entries[..] {
                    [made] if made.step == Some(step) => made.add_first_member(index, &first_member),
                    _ => return Some((history, added)),
                }
                None
            }
            (CellOperation::Write, _) => {
                let followed = self.followed.get_mut(&cell.key)?;
                let old = std::mem::replace(&mut followed.content, content(cell, value, state));
                let verb = if state.sources().is_translated(cell.made) { "assigned" } else { "written" };
                Some((followed.history, format!("{}{verb}: {old} → {}", followed.label, followed.content)))
            }
            (CellOperation::Free | CellOperation::Collect, _) => {
                let Followed { history, label, .. } = self.followed.remove(&cell.key)?;
                if let Value::Members(members) = value {
                    for key in &members.keys {
                        self.followed.remove(key);
                    }
                }
                let words = match operation {
                    CellOperation::Collect if label.is_empty() => "collected, since nothing could reach it",
                    CellOperation::Collect => return None,
                    _ if !label.is_empty() => "removed",
                    _ if is_variable => "its scope ended",
                    _ => "freed",
                };
                Some((history, label + words))
            }
        }
    }

    fn start(&mut self, cell: &RefVal, value: &Value, state: MachineState) -> Option<usize> {
        let is_variable = cell_name(cell, state.sources()).is_some();
        if !is_variable && (is_internal_cell(cell, state.sources()) || self.box_count >= MAX_CELLS) {
            return None;
        }
        let history = self.all.len();
        self.by_node.insert(NodeId::of_location(cell, state.heap()), history);
        self.box_count += usize::from(!is_variable);
        self.all.push(History { name: cell_in_words(cell, state), entries: Vec::new() });
        let content = content(cell, value, state);
        self.followed.insert(cell.key, Followed { history, label: String::new(), content });
        Some(history)
    }

    /// `None` if the member is followed already.
    fn follow_member(
        &mut self,
        history: usize,
        members: &Members,
        index: usize,
        state: MachineState,
    ) -> Option<&Followed> {
        let member = members.cells[index].as_reference()?;
        match self.followed.get(&member.key) {
            Some(followed) if followed.history == history => return None,
            // The member was made just now, when it was not yet known to be one.
            Some(followed) if followed.history + 1 == self.all.len() => {
                self.all.pop();
                self.by_node.remove(&NodeId::of_location(member, state.heap()));
                self.box_count -= 1;
            }
            _ => {}
        }
        let first_index = usize::from(language_at(member.made, state.sources()) == Some(Language::Clu));
        let label = match members.names().get(index) {
            Some(field) => format!(".{} ", shortened(&field.content, 20)),
            None => format!("[{}] ", first_index + index),
        };
        let content = content(member, state.heap().get(member.key)?, state);
        self.followed.insert(member.key, Followed { history, label, content });
        self.followed.get(&member.key)
    }

    pub fn note_global(&mut self, name: &str, value: &Value, step: usize, state: MachineState) {
        if let Some(history) = self.of_variable(value, state) {
            self.globals.push((step, name.to_owned(), history));
        }
    }

    /// Notes which cell each variable of the outermost frame, and of the innermost ones, stands for at this step.
    pub fn note_frames(&mut self, stack: &Stack, step: usize, state: MachineState) {
        let sources = state.sources();
        let mut frames: Vec<_> = stack.users_frames(sources).rev().take(MAX_FRAMES).collect();
        frames.extend(stack.users_frames(sources).next());
        let mut rows = Vec::new();
        for frame in frames {
            let definitions = state.globals().iter().take(MAX_NAMES);
            let owned = definitions.filter(|(_, value)| Owner::of(value, stack, state).is(frame));
            let values: Vec<&Value> =
                owned.chain(frame.users_variables(sources)).map(|(_, value)| value).collect();
            rows.push(
                values.iter().rev().take(MAX_VARIABLES).map(|it| self.of_variable(it, state)).collect(),
            );
        }
        if self.frames.last().is_none_or(|(_, last)| *last != rows) {
            self.frames.push((step, rows));
        }
    }

    fn of_variable(&self, value: &Value, state: MachineState) -> Option<usize> {
        let cell = value.as_reference().filter(|cell| cell_name(cell, state.sources()).is_some())?;
        Some(self.followed.get(&cell.key)?.history)
    }

    pub fn of_node(&self, node: NodeId) -> Option<usize> {
        self.by_node.get(&node).copied()
    }

    /// `history.js` describes the format.
    pub fn to_json(&self) -> Json {
        let mut cells = Vec::new();
        for History { name, entries } in &self.all {
            let entries: Vec<Json> = entries.iter().map(|it| json!([it.step, it.words, it.line])).collect();
            cells.push(json!({ "name": name, "entries": entries }));
        }
        json!({ "cells": cells, "frames": self.frames, "globals": self.globals, "cutAt": self.cut_at })
    }
}

fn content(cell: &RefVal, value: &Value, state: MachineState) -> String {
    if matches!(value, Value::Members(_)) {
        return String::new();
    }
    // A pointer's target has the same name here as in the picture.
    let sources = state.sources();
    if let Value::Ref(target) = value
        && target.role == Role::Plain
        && sources.is_translated(target.made)
        && cell_name(target, sources).is_none()
    {
        return format!("a pointer to the {}", cell_in_words(target, state));
    }
    let of = cell_type(cell, sources).unwrap_or(&Type::Unknown);
    value_in_words(value, of, cell.made, state, VALUE_WIDTH)
}

fn holding(cell: &RefVal, value: &Value, state: MachineState) -> String {
    match value {
        Value::Members(_) => String::new(),
        Value::Unset => ", with no value".to_owned(),
        _ => format!(", holding {}", content(cell, value, state)),
    }
}
