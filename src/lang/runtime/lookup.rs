//! How the code of one global scope finds its names, when a session has more than one scope.

use std::collections::HashSet;

use crate::lang::reader::Name;

/// Names one table of global definitions. Most sessions have only the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GlobalScope(pub usize);

pub struct Lookup {
    /// The scopes that are searched, in order. The standard names come after them all.
    pub layers: Vec<(GlobalScope, Visible)>,
    /// The standard names that this code cannot use.
    pub withheld: HashSet<Name>,
}

/// Which of a layer's definitions can be seen.
#[derive(Clone)]
pub enum Visible {
    Only(HashSet<Name>),
    AllBut(HashSet<Name>),
}

impl Lookup {
    /// The scope's own definitions, and then all the standard names.
    pub fn only(scope: GlobalScope) -> Lookup {
        Lookup { layers: vec![(scope, Visible::all())], withheld: HashSet::new() }
    }
}

impl Visible {
    pub fn all() -> Visible {
        Visible::AllBut(HashSet::new())
    }

    pub fn includes(&self, name: &str) -> bool {
        match self {
            Visible::Only(names) => names.contains(name),
            Visible::AllBut(names) => !names.contains(name),
        }
    }
}
