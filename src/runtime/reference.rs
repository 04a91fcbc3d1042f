//! `RefVal`: a versioned handle to a heap cell.

use std::cell::Cell;
use std::fmt;
use std::ops::Deref;
use std::rc::Rc;

use slotmap::Key;

use super::meter;
use crate::source::Span;

slotmap::new_key_type! {
    /// A slot and its version. Freeing a cell changes the version, so an old key matches nothing.
    pub struct CellKey;
}

impl CellKey {
    pub fn slot(self) -> u32 {
        self.data().as_ffi() as u32
    }

    /// 1 for the first cell in this slot, 2 for the next. slotmap counts the vacancies too.
    pub fn version(self) -> u32 {
        ((self.data().as_ffi() >> 32) as u32).div_ceil(2)
    }
}

/// All references to a cell share one handle. So the cell's history lasts exactly as long as
/// something can ask about it, and a loop of `ref` and `free` needs no growing table.
#[derive(Clone)]
pub struct RefVal(Rc<Handle>);

pub struct Handle {
    /// Null for a reference that arithmetic made, to a location that had no cell then.
    pub key: CellKey,
    /// Counts allocations, and is never given out twice.
    pub loc: i64,
    pub made: Span,
    pub role: Role,
    pub fate: Cell<Fate>,
    /// `free` refuses a pinned cell.
    pub pinned: Cell<bool>,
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

impl RefVal {
    pub(super) fn new(key: CellKey, loc: i64, made: Span, role: Role) -> RefVal {
        meter::add(meter::counted_size::<Handle>());
        RefVal(Rc::new(Handle {
            key,
            loc,
            made,
            role,
            fate: Cell::new(Fate::Live),
            pinned: Cell::new(false),
        }))
    }

    /// How many copies of this reference exist, the cell's own included.
    pub(super) fn copies(&self) -> usize {
        Rc::strong_count(&self.0)
    }

    pub fn is_computed(&self) -> bool {
        self.key.is_null()
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        meter::subtract(meter::counted_size::<Handle>());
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
        let prefix = match self.role {
            Role::Plain => "",
            Role::Array => "array@",
            Role::Record => "record@",
        };
        write!(f, "{prefix}loc:{}", self.loc)
    }
}
