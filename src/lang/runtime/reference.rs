//! `RefVal`: a versioned handle to a heap cell.

use std::cell::Cell;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use slotmap::Key;

use super::meter;
use crate::lang::Span;

slotmap::new_key_type! {
    /// A slot and its version. Freeing a cell changes the version, so an old key matches nothing.
    pub struct CellKey;
}

impl CellKey {
    pub fn slot(self) -> u32 {
        self.data().as_ffi() as u32
    }

    /// 1 for the first cell in this slot, 2 for the next, and so on. slotmap's own number also goes up when a slot is
    /// emptied.
    pub fn version(self) -> u32 {
        ((self.data().as_ffi() >> 32) as u32).div_ceil(2)
    }
}

/// All references to a cell share one handle. So the cell's history lasts exactly as long as
/// something can ask about it, and a loop of `ref` and `free` needs no growing table.
#[derive(Clone)]
pub struct RefVal(Rc<Handle>);

pub struct Handle {
    /// The key is null if arithmetic made this reference, for a location that had no cell at the time.
    pub key: CellKey,
    /// The number that the program sees. Cells are numbered in the order of allocation, unless locations are reused.
    pub loc: i64,
    pub made: Span,
    pub role: Role,
    pub usage: Cell<Usage>,

    // The cell's history. It is kept in separate fields, because one enum would make every cell larger.
    state: Cell<State>,
    /// Where it was freed. For a live cell: where a stored reference to it was last removed.
    place: Cell<Span>,
    release: Cell<Option<Release>>,
    /// The number of the first search for lost cells after the release. For a lost cell, the search that found it
    /// lost.
    search: Cell<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Live,
    Lost,
    Freed,
    Collected,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Ordinary,
    /// `free` refuses it.
    Pinned,
    /// It is part of an array or a record.
    Member,
}

/// What removed a stored reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    Overwritten,
    HolderFreed,
    Redefined,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Array,
    Record,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Live,
    Freed(Span),
    Collected,
}

impl Role {
    pub fn prefix(self) -> &'static str {
        match self {
            Role::Plain => "",
            Role::Array => "array@",
            Role::Record => "record@",
        }
    }
}

impl RefVal {
    pub(super) fn new(key: CellKey, loc: i64, made: Span, role: Role) -> RefVal {
        meter::add(meter::rc_size_of::<Handle>());
        RefVal(Rc::new(Handle {
            key,
            loc,
            made,
            role,
            usage: Cell::new(Usage::Ordinary),
            state: Cell::new(State::Live),
            place: Cell::default(),
            release: Cell::new(None),
            search: Cell::new(0),
        }))
    }

    /// How many copies of this reference exist, the cell's own included.
    pub(super) fn copies(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    /// The handle's address, which is the same for all copies of this reference.
    pub(super) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    /// Two cells may have had the same location at different times, so the keys must match too. A reference that
    /// arithmetic made has no key, and is compared by its location alone.
    #[inline]
    pub fn is_same_cell(&self, other: &RefVal) -> bool {
        self.loc == other.loc && (self.key == other.key || self.is_computed() || other.is_computed())
    }

    pub fn is_computed(&self) -> bool {
        self.key.is_null()
    }
}

impl Handle {
    pub fn fate(&self) -> Fate {
        match self.state.get() {
            State::Live | State::Lost => Fate::Live,
            State::Freed => Fate::Freed(self.place.get()),
            State::Collected => Fate::Collected,
        }
    }

    /// The cell has been freed at `place`, or else collected.
    pub(super) fn note_end(&self, place: Option<Span>) {
        self.state.set(if place.is_some() { State::Freed } else { State::Collected });
        self.place.set(place.unwrap_or_default());
    }

    pub(super) fn note_release(&self, release: Release, place: Span, search: u32) {
        if self.state.get() == State::Live {
            self.release.set(Some(release));
            self.place.set(place);
            self.search.set(search);
        }
    }

    /// Records whether a search has reached the cell. A release explains a loss only if it happened since the
    /// previous search. A lost cell can become live again, because arithmetic can find it.
    pub(super) fn note_search(&self, search: u32, is_reached: bool) {
        let was = self.state.replace(if is_reached { State::Live } else { State::Lost });
        if !is_reached && was == State::Live && self.search.replace(search) != search {
            self.release.set(None);
        }
    }

    /// For a lost cell: the search that found it lost, and what removed the last reference to it.
    pub(super) fn loss(&self) -> Option<(u32, Option<(Release, Span)>)> {
        let release = self.release.get().map(|release| (release, self.place.get()));
        (self.state.get() == State::Lost).then_some((self.search.get(), release))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        meter::subtract(meter::rc_size_of::<Handle>());
    }
}

impl Deref for RefVal {
    type Target = Handle;

    fn deref(&self) -> &Handle {
        &self.0
    }
}

impl fmt::Display for RefVal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}loc:{}", self.role.prefix(), self.loc)
    }
}
