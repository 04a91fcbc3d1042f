//! The life of a cell: where it was made, each write, and how it ended.

use std::collections::{HashMap, VecDeque};
use std::ops::ControlFlow;

use super::frames;
use super::walk::{Forms, Here, Position, Step, walk};
use crate::imperative::types::Type;
use crate::imperative::{Language, cell_name, cell_type, language_at, phrase_text};
use crate::lang::Span;
use crate::lang::machine::CellOperation;
use crate::lang::runtime::{CellKey, Members, RefVal, Value};
use crate::session::calls::{cell_in_words, line_of, value_in_words};
use crate::session::past::{Investigation, Journal, NoPast};
use crate::session::{Interpreter, MachineState};
use crate::text::wording::{counted, shortened};
use crate::tools::inspect::holders_in_words;

/// A long history shows this many of its first entries, and this many of its last.
const FIRST_ENTRIES: usize = 3;
const LAST_ENTRIES: usize = 5;
/// The most that `--all` shows.
const MAX_ENTRIES: usize = 1000;
const MAX_FIRST_MEMBERS: usize = 5;
const VALUE_WIDTH: usize = 32;

/// Names a cell in every run of one journal. With no key, it is whichever cell has had the location last.
#[derive(Clone, Copy)]
pub struct CellId {
    pub loc: i64,
    pub key: Option<CellKey>,
}

impl CellId {
    pub fn of(cell: &RefVal) -> CellId {
        CellId { loc: cell.loc, key: Some(cell.key).filter(|_| !cell.is_computed()) }
    }

    /// The cell that a failure is about, or else the one that its wrong value came from.
    pub fn of_failure(found: &Investigation) -> Option<CellId> {
        let (loc, key) = found.cell.or_else(|| found.causes.wrong_value.as_ref()?.origin.last_cell())?;
        Some(CellId { loc, key: Some(key) })
    }

    fn is(self, cell: &RefVal) -> bool {
        self.loc == cell.loc && self.key.is_none_or(|key| key == cell.key)
    }
}

/// How much of a long history is shown.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Extent {
    #[default]
    Ends,
    All,
}

/// What has happened to a cell, and if it is an array or a record, to the cells of its members.
#[derive(Default)]
pub struct Life {
    extent: Extent,
    /// Its key and its name, once it has been made.
    pub cell: Option<(CellKey, String)>,
    /// By key: a member's label, which is empty for a plain cell; and its value in words.
    contents: HashMap<CellKey, (String, String)>,
    /// While an array or a record is being made: the place that makes it, and its members so far.
    making: Option<(Span, Vec<String>)>,
    /// The entries of the history, each with its lines. Only those at the two ends are kept.
    first: Vec<String>,
    last: VecDeque<String>,
    left_out: usize,
    /// The latest entry that was left out. If it is the only one, it takes no more room than saying so.
    latest_left_out: String,
    /// How many earlier cells have had its location.
    predecessors: usize,
    /// Its state at the end of the walk.
    pub now: String,
    /// The latest change before the end of the walk, and its words.
    pub last_change: Option<(Position, String)>,
}

impl Life {
    /// The cell's life up to the position. A change at that very position is in the history, but is not the `last_change`.
    pub fn of(
        id: CellId,
        end: Position,
        extent: Extent,
        session: &Interpreter,
        past: &Journal,
    ) -> Result<Life, NoPast> {
        let life = Life { extent, ..Life::default() };
        walk(session, past, Forms::ChangesUpTo(end.entry), life, move |life, here, moment| {
            if let Step::Cell { operation, cell, value } = here.step
                && let Some(change) = life.change(id, operation, cell, value, here.span, moment.state())
            {
                life.add(&change, here, moment.state());
                if here.position < end {
                    life.last_change = Some((here.position, change));
                }
            }
            if here.position < end && !here.is_last() {
                return ControlFlow::Continue(());
            }
            life.finish(here, moment.state());
            ControlFlow::Break(())
        })
    }

    /// The words for the operation, if it changes this cell.
    fn change(
        &mut self,
        id: CellId,
        operation: CellOperation,
        cell: &RefVal,
        value: &Value,
        place: Span,
        state: MachineState,
    ) -> Option<String> {
        if operation == CellOperation::Read || !(id.is(cell) || self.contents.contains_key(&cell.key)) {
            return None;
        }
        let sources = state.sources();
        let of = cell_type(cell, sources).unwrap_or(&Type::Unknown);
        let words = |value: &Value| value_in_words(value, of, place, state, VALUE_WIDTH);
        let is_variable = cell_name(cell, sources).is_some();
        match (operation, value) {
            (CellOperation::Allocate, _) => {
                let predecessors = self.predecessors + usize::from(self.cell.is_some());
                *self = Life {
                    cell: Some((cell.key, cell_in_words(cell, state))),
                    predecessors,
                    extent: self.extent,
                    ..Life::default()
                };
                let verb = if is_variable { "declared" } else { "made" };
                if matches!(value, Value::Members(_)) {
                    self.making = Some((place, Vec::new()));
                    return Some(format!("{verb}, empty"));
                }
                self.contents.insert(cell.key, (String::new(), words(value)));
                Some(if matches!(value, Value::Unset) {
                    format!("{verb}, with no value")
                } else {
                    format!("{verb}, holding {}", words(value))
                })
            }
            (CellOperation::Write, Value::Members(members)) => self.new_member(members, place, state),
            (CellOperation::Write, _) => {
                let (label, old) = self.contents.get_mut(&cell.key)?;
                let verb = if sources.is_translated(place) { "assigned" } else { "written" };
                let old = std::mem::replace(old, words(value));
                Some(format!("{label}{verb}: {old} → {}", words(value)))
            }
            (CellOperation::Free | CellOperation::Collect, _) if !id.is(cell) => {
                let (label, _) = self.contents.remove(&cell.key)?;
                Some(format!("{label}removed"))
            }
            (CellOperation::Free | CellOperation::Collect, _) => {
                self.contents.clear();
                Some(
                    match operation {
                        CellOperation::Collect => "collected, since nothing could reach it",
                        _ if is_variable => "its scope ended",
                        _ => "freed",
                    }
                    .to_owned(),
                )
            }
            (CellOperation::Read, _) => None,
        }
    }

    /// An array or a record is written to when it gains a member, or has lost one.
    fn new_member(&mut self, members: &Members, place: Span, state: MachineState) -> Option<String> {
        let index = members.cells.len().checked_sub(1)?;
        let member =
            members.cells[index].as_reference().filter(|member| !self.contents.contains_key(&member.key))?;
        let first_index = usize::from(language_at(place, state.sources()) == Some(Language::Clu));
        let label = match members.names().get(index) {
            Some(field) => format!(".{} ", shortened(&field.content, 20)),
            None => format!("[{}] ", first_index + index),
        };
        let value = value_in_words(state.heap().get(member.key)?, &Type::Unknown, place, state, VALUE_WIDTH);
        self.contents.insert(member.key, (label.clone(), value.clone()));
        let Some((_, first_members)) = self.making.as_mut().filter(|(made, _)| *made == place) else {
            return Some(format!("{label}added, holding {value}"));
        };
        // The members that it starts with all belong to its first entry.
        self.first.clear();
        if first_members.len() < MAX_FIRST_MEMBERS {
            first_members.push(format!("{label}= {value}"));
        }
        let more = if index >= MAX_FIRST_MEMBERS { ", …" } else { "" };
        Some(format!("made, holding {}{more}", first_members.join(", ")))
    }

    fn add(&mut self, change: &str, here: &Here, state: MachineState) {
        let sources = state.sources();
        let number = self.first.len() + self.left_out + self.last.len() + 1;
        let mut entry = format!("{number:>3}. {change}\n");
        // `:gc` collects between two forms, where there is no place.
        if here.span != Span::default() {
            let code = if here.span.start == here.span.end {
                String::new()
            } else {
                format!(": {}", phrase_text(here.span, sources, 50))
            };
            entry += &format!("     at {}{code}\n", line_of(here.span, sources));
            entry.extend(frames::chain(here.stack, state).map(|calls| format!("     {calls}\n")));
        }
        let first_entries =
            if self.extent == Extent::All { MAX_ENTRIES - LAST_ENTRIES } else { FIRST_ENTRIES };
        if self.first.len() < first_entries {
            return self.first.push(entry);
        }
        self.last.push_back(entry);
        if self.last.len() > LAST_ENTRIES {
            self.latest_left_out = self.last.pop_front().unwrap_or_default();
            self.left_out += 1;
        }
    }

    fn finish(&mut self, here: &Here, state: MachineState) {
        let Some((key, _)) = self.cell else { return };
        self.now = match state.heap().reference(key).filter(|_| !self.is_ending(here)) {
            // In the other languages, only its own name holds a variable.
            Some(cell) if cell_name(cell, state.sources()).is_some() => String::new(),
            Some(_) => match holders_in_words(key, state, here.stack) {
                Some(holders) => format!("now held by {holders}\n"),
                None if here.stack.is_running && !state.garbage().cells.contains(&key) => {
                    "now held only by an expression that has not finished\n".to_owned()
                }
                None => "now held by nothing\n".to_owned(),
            },
            None => holders_in_words(key, state, here.stack).map_or(String::new(), |holders| {
                format!("a dangling reference to it is still held by {holders}\n")
            }),
        };
    }

    /// The machine tells of a `free` just before the cell goes.
    fn is_ending(&self, here: &Here) -> bool {
        matches!(here.step, Step::Cell { operation: CellOperation::Free | CellOperation::Collect, cell, .. } if self.cell.as_ref().is_some_and(|(key, _)| *key == cell.key))
    }

    /// `None` if there has been no such cell.
    pub fn text(&self) -> Option<String> {
        let (_, name) = self.cell.as_ref()?;
        let mut text = match self.predecessors {
            0 => format!("the life of {name}:\n"),
            count => format!(
                "the life of the latest {name}; {} had that location before it:\n",
                counted(count, "cell")
            ),
        };
        text.extend(self.first.iter().cloned());
        match self.left_out {
            0 | 1 => text += &self.latest_left_out,
            count if self.extent == Extent::All => {
                text += &format!("     … {} …\n", counted(count, "more change"))
            }
            count => {
                text += &format!("     … {}, which `:why --all` shows …\n", counted(count, "more change"))
            }
        }
        text.extend(self.last.iter().cloned());
        Some(text + &self.now)
    }
}
