//! What the first cell of an array or a record holds: the list of its other cells.

use std::rc::Rc;

use super::{CellKey, RefVal, Str, StrId, Value, meter};

pub struct Members {
    /// A reference to each cell.
    pub cells: Vec<Value>,
    /// An array's keys, side by side, so that indexing touches little memory. Empty for a record.
    pub elements: Vec<CellKey>,
    /// Empty for an array.
    pub fields: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    pub name: Rc<Str>,
    /// The name's, kept here so that a search need not follow each name.
    pub id: StrId,
    /// Null until the field has its cell.
    pub key: CellKey,
}

impl Field {
    pub fn new(name: Rc<Str>) -> Field {
        Field { id: name.id(), name, key: CellKey::default() }
    }
}

impl Members {
    /// With room for `capacity` cells, but none yet.
    pub fn new(fields: Vec<Field>, capacity: usize) -> Members {
        let elements = Vec::with_capacity(capacity - fields.len());
        Members { cells: Vec::with_capacity(capacity), elements, fields }.metered()
    }

    /// Adds the next field's cell, or the next element's.
    pub fn push(&mut self, member: RefVal) {
        meter::subtract(self.bytes());
        match self.fields.get_mut(self.cells.len()) {
            Some(field) => field.key = member.key,
            None => self.elements.push(member.key),
        }
        self.cells.push(Value::Ref(member));
        meter::add(self.bytes());
    }

    pub fn names(&self) -> impl DoubleEndedIterator<Item = Value> {
        self.fields.iter().map(|field| Value::Str(field.name.clone()))
    }

    fn metered(self) -> Members {
        meter::add(self.bytes());
        self
    }

    fn bytes(&self) -> usize {
        meter::counted_size::<Members>()
            + self.cells.capacity() * size_of::<Value>()
            + self.elements.capacity() * size_of::<CellKey>()
            + self.fields.capacity() * size_of::<Field>()
    }
}

impl Clone for Members {
    fn clone(&self) -> Members {
        let Members { cells, elements, fields } = self;
        Members { cells: cells.clone(), elements: elements.clone(), fields: fields.clone() }.metered()
    }
}

impl Drop for Members {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
    }
}
