//! Which names the code of each global scope can use. Most sessions have one scope; marking has several.

use std::collections::HashSet;

use super::read::{Reading, Rules};
use crate::lang::SourceId;
use crate::lang::machine::Machine;
use crate::lang::reader::Name;
use crate::lang::runtime::{GlobalScope, Kind, Lookup, Visible};
use crate::lang::syntax::is_textbook_name;

#[derive(Clone)]
pub struct ScopeRules {
    /// The scopes that are searched, in order. The standard names come after them all.
    pub layers: Vec<(GlobalScope, Visible)>,
    /// The standard names that this code cannot use.
    pub withheld: HashSet<Name>,
    /// Whether strict mode, when it is on, applies to this code.
    pub obeys_strict_mode: bool,
    /// Whether `(list 1 2)` calls the standard `list` even after `list` has been defined as a value that is no function.
    pub calls_ignore_non_functions: bool,
}

impl ScopeRules {
    fn only(scope: GlobalScope) -> ScopeRules {
        let Lookup { layers, withheld } = Lookup::only(scope);
        ScopeRules { layers, withheld, obeys_strict_mode: true, calls_ignore_non_functions: false }
    }
}

/// The rules of each scope, by its number.
pub struct Scopes(Vec<ScopeRules>);

impl Default for Scopes {
    fn default() -> Scopes {
        Scopes(vec![ScopeRules::only(GlobalScope::default())])
    }
}

impl Scopes {
    pub fn set(&mut self, scope: GlobalScope, rules: ScopeRules) {
        let last = rules.layers.iter().map(|(layer, _)| layer.0).fold(scope.0, usize::max);
        while self.0.len() <= last {
            self.0.push(ScopeRules::only(GlobalScope(self.0.len())));
        }
        self.0[scope.0] = rules;
    }

    /// Tells the machine where each scope finds its names. Strict mode withholds all that the textbook lacks.
    pub fn apply(&self, machine: &mut Machine) {
        for (index, rules) in self.0.iter().enumerate() {
            let mut withheld = rules.withheld.clone();
            if machine.options().strict && rules.obeys_strict_mode {
                let additions = machine.globals().provided_names().filter(|name| !is_textbook_name(name));
                withheld.extend(additions.map(Name::from));
            }
            machine
                .globals_mut()
                .set_lookup(GlobalScope(index), Lookup { layers: rules.layers.clone(), withheld });
        }
    }

    pub fn is_strict(&self, machine: &Machine, source: SourceId) -> bool {
        machine.options().strict && self.0[machine.globals().scope_of(source).0].obeys_strict_mode
    }

    /// Calls `read` with the rules for reading this source, as the names stand now.
    pub fn with_rules<T>(
        &self,
        machine: &Machine,
        source: SourceId,
        reading: Reading,
        read: impl FnOnce(&Rules) -> T,
    ) -> T {
        let globals = machine.globals();
        let scope = globals.scope_of(source);
        let own = &self.0[scope.0];
        let is_hidden_by_data = |name: &str| {
            let value = globals.find(scope, name).map(|slot| globals.get(slot));
            globals.provides(name) && value.is_some_and(|value| value.kind() != Kind::Function)
        };
        read(&Rules {
            reading,
            is_strict: self.is_strict(machine, source),
            is_defined: &|name| globals.find(scope, name).is_some() || own.withheld.contains(name),
            is_standard_in_calls: own.calls_ignore_non_functions.then_some(&is_hidden_by_data),
            globals,
        })
    }
}
