//! How the code of one global scope finds its names, when a session has more than one scope.

use std::collections::HashSet;

use crate::lang::reader::Name;
use crate::lang::source::GlobalScope;

pub struct Lookup {
    /// The scopes that are searched, in order. The standard names come after them all.
    pub layers: Vec<(GlobalScope, Visible)>,
    /// The standard names that this code cannot use.
    pub withheld: HashSet<Name>,
    /// Whether strict mode, when it is on, applies to this code.
    pub obeys_strict_mode: bool,
    /// Whether a call of a standard name ignores a definition of that name which is no function.
    pub calls_skip_data: bool,
}

/// Which of a layer's definitions can be seen.
#[derive(Clone)]
pub enum Visible {
    #[cfg(feature = "cli")]
    Only(HashSet<Name>),
    AllBut(HashSet<Name>),
}

impl Lookup {
    /// The scope's own definitions, and then all the standard names.
    pub fn only(scope: GlobalScope) -> Lookup {
        Lookup {
            layers: vec![(scope, Visible::all())],
            withheld: HashSet::new(),
            obeys_strict_mode: true,
            calls_skip_data: false,
        }
    }
}

impl Visible {
    pub fn all() -> Visible {
        Visible::AllBut(HashSet::new())
    }

    pub fn includes(&self, name: &str) -> bool {
        match self {
            #[cfg(feature = "cli")]
            Visible::Only(names) => names.contains(name),
            Visible::AllBut(names) => !names.contains(name),
        }
    }
}
