//! Finds garbage without being told the roots.
//!
//! Values are reference counted. So count how many of each value's owners are inside the heap: if it has
//! more, something outside holds it, be that a global, a variable or a half-finished expression. Those values
//! are the roots. The evaluator does nothing to help, and so it cannot forget one.
//!
//! In one case the count keeps a cell that could go. The functions of a `letrec` share their captured values, so one that is
//! held from outside seems to hold them all. A caller that names the roots it knows gets the exact answer for those.

use std::collections::HashMap;
use std::rc::Rc;
use std::slice;

use super::marks::Tally;
use super::{Captures, CellKey, Heap, Pending, Reach, RefVal, Value};

/// One way in which something inside the heap holds on to memory.
enum Holding<'a> {
    Reference(&'a RefVal),
    /// Something with several owners, and the values that it keeps alive.
    Shared {
        address: usize,
        owners: usize,
        holds: &'a [Value],
    },
}

pub struct Garbage {
    pub cells: Vec<CellKey>,
    /// How many values were visited from the roots, and how many were met inside the heap.
    pub work: usize,
    pub values_inside: usize,
}

impl Heap {
    /// The cells that nothing can reach, and what it cost to find them. The `weak` values keep no cell alive.
    pub fn garbage(&self, known_roots: &[&Value], weak: &[&Value]) -> Garbage {
        let counted = || known_roots.iter().chain(weak).copied();
        let mut references = vec![0_u32; self.slots() + 1];
        let mut has_shared = false;
        let mut computed_references: HashMap<usize, usize> = HashMap::new();
        let (inside, values_inside) = self.each_holding(counted(), |holding| match holding {
            Holding::Reference(reference) if reference.is_computed() => {
                *computed_references.entry(reference.address()).or_default() += 1
            }
            Holding::Reference(reference) if self.get(reference.key).is_some() => {
                references[reference.key.slot() as usize] += 1
            }
            Holding::Reference(_) => {}
            Holding::Shared { .. } => has_shared = true,
        });
        let mut reach = Reach::default();
        for cell in self.cells() {
            if cell.reference.copies() > 1 + references[cell.reference.key.slot() as usize] as usize {
                reach.insert(cell.reference.key);
            }
        }
        for early in self.early_references() {
            if early.copies() > 1 + computed_references.get(&early.address()).unwrap_or(&0)
                && let Some(cell) = self.cell(early)
            {
                reach.insert(cell.reference.key);
            }
        }
        drop(references);
        let held_from_outside = reach.clone();
        for cell in self.cells().filter(|cell| held_from_outside.contains(cell.reference.key)) {
            reach.extend(self, &cell.value);
        }
        for root in known_roots {
            reach.extend(self, root);
        }
        if has_shared {
            self.each_holding(counted(), |holding| match holding {
                Holding::Shared { address, owners, holds } if inside.count(address) < owners => {
                    for root in holds.iter() {
                        reach.extend(self, root);
                    }
                }
                _ => {}
            });
        }
        let keys = || self.cells().map(|cell| cell.reference.key).filter(|&key| !reach.contains(key));
        let mut garbage = Vec::with_capacity(keys().count());
        garbage.extend(keys());
        Garbage { cells: garbage, work: reach.work, values_inside }
    }

    /// Visits each reference, and each shared value once, in the heap and in the values `outside`. It gives how often
    /// each shared value was met, and how many values were met in all.
    fn each_holding<'a>(
        &'a self,
        outside: impl Iterator<Item = &'a Value>,
        mut visit: impl FnMut(Holding<'a>),
    ) -> (Tally, usize) {
        let mut tally = Tally::default();
        let mut pending = Pending::default();
        let mut count = 0;
        let mut meet = |value: &'a Value, pending: &mut Pending<&'a Value>| {
            count += 1;
            if let Value::Ref(reference) = value {
                visit(Holding::Reference(reference));
            }
            let mut is_new = |(address, owners): (usize, usize), holds: &'a [Value]| {
                owners == 1
                    || tally
                        .meet(address)
                        .then(|| visit(Holding::Shared { address, owners, holds }))
                        .is_some()
            };
            // The closures of one `letrec` share their captured values.
            let captured = value.as_closure().map(|closure| &closure.captured);
            if value.sharing().is_some_and(|sharing| is_new(sharing, slice::from_ref(value)))
                && captured.is_none_or(|it| is_new((Rc::as_ptr(it).addr(), Rc::strong_count(it)), it))
            {
                pending.push(value);
            }
        };
        for held in self.cells().map(|cell| &cell.value).chain(outside) {
            meet(held, &mut pending);
            while let Some(value) = pending.pop() {
                for child in value.children(Captures::Owned).rev() {
                    meet(child, &mut pending);
                }
            }
        }
        (tally, count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::Span;
    use crate::lang::runtime::Role;

    fn cell(heap: &mut Heap, value: Value) -> RefVal {
        heap.allocate(value, Role::Plain, Span::default())
    }

    fn garbage(heap: &Heap, weak: Option<&Value>) -> Vec<i64> {
        heap.garbage(&[], weak.as_slice()).cells.iter().map(|&key| heap.reference(key).unwrap().loc).collect()
    }

    #[test]
    fn a_cycle_is_garbage_once_nothing_outside_holds_it() {
        let mut heap = Heap::default();
        let first = cell(&mut heap, Value::Unit);
        let second = cell(&mut heap, Value::Ref(first.clone()));
        *heap.get_mut(first.key).unwrap() = Value::Ref(second);
        assert!(garbage(&heap, None).is_empty());
        drop(first);
        assert_eq!(garbage(&heap, None), [0, 1]);
    }

    #[test]
    fn a_pair_that_is_also_held_from_outside_keeps_only_its_own_cells() {
        let mut heap = Heap::default();
        let pair = Value::cons(Value::Ref(cell(&mut heap, Value::Unit)), Value::Nil);
        cell(&mut heap, pair.clone());
        assert_eq!(garbage(&heap, None), [1]);
        assert_eq!(garbage(&heap, Some(&pair)), [0, 1]);
    }
}
