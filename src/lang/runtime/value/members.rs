//! What the first cell of an array or a record holds: the list of its other cells.

use std::collections::{HashSet, TryReserveError};
use std::rc::Rc;

use crate::lang::runtime::{CellKey, RefVal, Str, Value, meter};

pub struct Members {
    /// A reference to each cell.
    pub cells: Vec<Value>,
    /// The same cells, by their keys.
    pub keys: Vec<CellKey>,
    /// `None` for an array.
    pub fields: Option<Rc<Fields>>,
}

impl Members {
    /// An empty list of members, with room for `capacity` cells.
    pub fn new(fields: Option<Rc<Fields>>, capacity: usize) -> Members {
        Members { cells: Vec::with_capacity(capacity), keys: Vec::with_capacity(capacity), fields }.metered()
    }

    pub const BYTES_EACH: usize = size_of::<Value>() + size_of::<CellKey>();

    /// By how many members the list must grow before another can be added. It is 0 while there is room.
    pub fn growth(&self) -> usize {
        if self.cells.len() < self.cells.capacity() { 0 } else { self.cells.len().max(4) }
    }

    pub fn grow(&mut self) -> Result<(), TryReserveError> {
        let before = self.bytes();
        let growth = self.growth();
        let result = self.keys.try_reserve_exact(growth).and_then(|()| self.cells.try_reserve_exact(growth));
        meter::add(self.bytes() - before);
        result
    }

    /// The caller must have made room with [`Members::grow`], so that the memory is counted.
    pub fn push(&mut self, member: RefVal) {
        self.keys.push(member.key);
        self.cells.push(Value::Ref(member));
    }

    pub fn pop(&mut self) {
        self.keys.pop();
        self.cells.pop();
    }

    /// A record's field names; an array has none.
    pub fn names(&self) -> &[Rc<Str>] {
        self.fields.as_ref().map_or(&[], |fields| &fields.names)
    }

    fn metered(self) -> Members {
        meter::add(self.bytes());
        self
    }

    fn bytes(&self) -> usize {
        meter::rc_size_of::<Members>()
            + meter::block(self.cells.capacity() * size_of::<Value>())
            + meter::block(self.keys.capacity() * size_of::<CellKey>())
    }
}

impl Clone for Members {
    fn clone(&self) -> Members {
        let mut copy = Members::new(self.fields.clone(), self.cells.capacity());
        copy.cells.extend_from_slice(&self.cells);
        copy.keys.extend_from_slice(&self.keys);
        copy
    }
}

impl Drop for Members {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
    }
}

/// A record's field names, in order. Copies of the record share them.
pub struct Fields {
    names: Vec<Rc<Str>>,
}

impl Fields {
    /// The error is the position of the first name that is a repeat.
    pub fn new(names: Vec<Rc<Str>>) -> Result<Rc<Fields>, usize> {
        let mut seen = HashSet::new();
        if let Some(repeat) = names.iter().position(|name| !seen.insert(&name.content)) {
            return Err(repeat);
        }
        let fields = Fields { names };
        meter::add(fields.bytes());
        Ok(Rc::new(fields))
    }

    #[inline(always)]
    pub fn position(&self, name: &Str) -> Option<usize> {
        self.names.iter().position(|field| field.content == name.content)
    }

    fn bytes(&self) -> usize {
        meter::rc_size_of::<Fields>() + meter::block(self.names.capacity() * size_of::<usize>())
    }
}

impl Drop for Fields {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
    }
}
