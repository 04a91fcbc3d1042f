//! What a value holds. The collector, the search for leaks and the views all ask here.

use std::rc::Rc;

use super::{RefVal, Value};

/// Which of a closure's captured values count as its children.
///
/// The two differ only in a `letrec`, whose functions share one row of captured values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Captures {
    /// Those that the function can use. They are what the program can reach.
    Used,
    /// The whole row. The collector needs this to count owners.
    Owned,
}

impl Value {
    /// The values that are directly inside this one. A reference has none: its value is in its cell.
    pub fn children(&self, captures: Captures) -> impl DoubleEndedIterator<Item = &Value> {
        let mut halves = None;
        let mut used = None;
        let mut row: &[Value] = &[];
        match self {
            Value::Pair(pair) => halves = Some([&pair.car, &pair.cdr]),
            Value::Closure(closure) if captures == Captures::Owned => row = &closure.captured,
            Value::Closure(closure) => used = Some(closure.variables().map(|(_, value)| value)),
            Value::Members(members) => row = &members.cells,
            Value::Number(_) | Value::False | Value::True | Value::Unit | Value::Nil | Value::Unset => {}
            Value::Str(_) | Value::Builtin(_) | Value::Ref(_) => {}
        }
        halves.into_iter().flatten().chain(used.into_iter().flatten()).chain(row)
    }

    /// For a value with children: its address, and how many values share it.
    pub fn sharing(&self) -> Option<(usize, usize)> {
        match self {
            Value::Pair(pair) => Some((Rc::as_ptr(pair).addr(), Rc::strong_count(pair))),
            Value::Closure(closure) => Some((Rc::as_ptr(closure).addr(), Rc::strong_count(closure))),
            Value::Members(members) => Some((Rc::as_ptr(members).addr(), Rc::strong_count(members))),
            _ => None,
        }
    }

    /// The references in this value, found without looking into any cell, and whether that is all of them.
    /// It gives up after `budget` values.
    pub fn references(&self, budget: usize) -> (Vec<&RefVal>, bool) {
        let mut found = Vec::new();
        let mut pending = vec![self];
        let mut complete = true;
        for spent in 0..budget {
            match pending.pop() {
                Some(Value::Ref(reference)) => found.push(reference),
                Some(value) => {
                    let room = budget.saturating_sub(spent + pending.len());
                    let mut parts = value.children(Captures::Used).filter(|part| !part.is_immediate());
                    let first = pending.len();
                    pending.extend(parts.by_ref().take(room));
                    pending[first..].reverse();
                    complete &= parts.next().is_none();
                }
                None => break,
            }
        }
        (found, complete && pending.is_empty())
    }
}
