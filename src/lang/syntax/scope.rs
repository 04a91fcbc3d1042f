//! Tracks local names while parsing, to learn which variables each `lambda` must capture.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

use super::{Lambda, Outer, Place};
use crate::lang::reader::Name;

#[derive(Default)]
pub struct Scope {
    /// For each name, how many functions enclose each of its bindings, the innermost binding last.
    levels: HashMap<Name, Vec<usize>>,
    bound: Vec<Name>,
    /// The free variables of each enclosing function: in order of first use, and as a set.
    functions: Vec<(Vec<Name>, HashSet<Name>)>,
}

impl Scope {
    pub fn bind(&mut self, name: &Name) {
        self.levels.entry(name.clone()).or_default().push(self.functions.len());
        self.bound.push(name.clone());
    }

    /// Ends the latest `count` bindings.
    pub fn unbind(&mut self, count: usize) {
        for name in self.bound.drain(self.bound.len() - count..) {
            self.levels.entry(name).or_default().pop();
        }
    }

    pub fn is_local(&self, name: &str) -> bool {
        self.level(name).is_some()
    }

    pub fn in_function(&self) -> bool {
        !self.functions.is_empty()
    }

    /// Notes that the current function uses `name`.
    pub fn mention(&mut self, name: &Name) {
        if self.level(name).is_some_and(|level| level < self.functions.len())
            && let Some((free, seen)) = self.functions.last_mut()
            && seen.insert(name.clone())
        {
            free.push(name.clone());
        }
    }

    pub fn enter_function(&mut self, parameters: &[Name]) {
        self.functions.push(Default::default());
        for parameter in parameters.iter() {
            self.bind(parameter);
        }
    }

    /// Gives the function's free variables, which the function around it must then supply.
    pub fn leave_function(&mut self, parameters: &[Name]) -> Vec<Name> {
        self.unbind(parameters.len());
        let (free, _) = self.functions.pop().unwrap_or_default();
        for name in free.iter() {
            self.mention(name);
        }
        free
    }

    fn level(&self, name: &str) -> Option<usize> {
        self.levels.get(name)?.last().copied()
    }
}

impl Outer {
    /// For functions that are named `siblings`, and use the variables `free`.
    pub(super) fn around<'n>(siblings: &[Name], free: impl Iterator<Item = &'n Name>) -> Rc<Outer> {
        let places = siblings.iter().cloned().zip((0..).map(Place::Sibling)).collect();
        let mut outer = Outer { captured: Vec::new(), places };
        for name in free {
            outer.places.entry(name.clone()).or_insert_with(|| {
                outer.captured.push(name.clone());
                Place::Captured(outer.captured.len() - 1)
            });
        }
        Rc::new(outer)
    }
}

impl Lambda {
    /// The captured variables that this function, or a sibling that it mentions, uses.
    pub fn used_captures(&self, siblings: &[Rc<Lambda>]) -> &[usize] {
        self.used_captures.get_or_init(|| {
            let mut used = BTreeSet::new();
            let mut seen = BTreeSet::new();
            let mut pending: Vec<&Name> = self.free.iter().collect();
            while let Some(name) = pending.pop() {
                match self.outer.places[name] {
                    Place::Captured(index) => drop(used.insert(index)),
                    Place::Sibling(index) if seen.insert(index) => pending.extend(&siblings[index].free),
                    Place::Sibling(_) => {}
                }
            }
            used.into_iter().collect()
        })
    }
}
