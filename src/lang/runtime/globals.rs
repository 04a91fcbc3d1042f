//! The global environment: the names that `define` binds.
//!
//! Every definition has a slot, which compiled code can read without a search. The standard names, those of the
//! prelude, have a table of their own, so that no program can disturb them.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::{GlobalScope, Lookup, Value};
use crate::lang::reader::Name;
use crate::lang::syntax::{Builtin, Keyword, Standard};
use crate::lang::{SourceId, Span};

#[derive(Default)]
pub struct Globals {
    /// The value in each slot. A slot whose name is not defined yet holds [`Value::Unset`].
    values: Vec<Value>,
    /// For each slot, the latest `define` that filled it.
    places: HashMap<usize, Span>,
    /// One for each [`GlobalScope`].
    tables: Vec<Table>,
    /// For each source, the scope that its definitions go to and its names are looked up in.
    source_scopes: Vec<GlobalScope>,
    standard: HashMap<Name, usize>,
    /// The name and slot of each definition, in the order in which they were first made.
    definitions: Vec<(Name, usize)>,
    /// Every `define` that has run, in order.
    history: Vec<(Name, Span)>,
    /// The standard names that some scope defines or cannot see. All other standard names need no search.
    overridden: HashSet<Name>,
    generation: usize,
    /// The slot of `_`, while the prompt keeps the last value there. That does not count as a definition.
    last_value: Option<usize>,
    /// Whether a `define` may run in the middle of a call, through `require`.
    pub may_change_midway: Cell<bool>,
}

struct Table {
    slots: HashMap<Name, usize>,
    lookup: Lookup,
}

impl Globals {
    /// With the default scope, and no definitions.
    pub fn new() -> Globals {
        let mut globals = Globals::default();
        globals.set_lookup(GlobalScope::default(), Lookup::only(GlobalScope::default()));
        globals
    }

    /// Says where the code of `scope` finds its names. Scopes that do not exist yet are made, empty.
    pub fn set_lookup(&mut self, scope: GlobalScope, lookup: Lookup) {
        let last = lookup.layers.iter().map(|(layer, _)| layer.0).fold(scope.0, usize::max);
        while self.tables.len() <= last {
            let lookup = Lookup::only(GlobalScope(self.tables.len()));
            self.tables.push(Table { slots: HashMap::new(), lookup });
        }
        self.overridden.extend(lookup.withheld.iter().cloned());
        self.tables[scope.0].lookup = lookup;
        self.generation += 1;
    }

    pub fn set_scope(&mut self, source: SourceId, scope: GlobalScope) {
        self.source_scopes.resize(self.source_scopes.len().max(source.index() + 1), GlobalScope::default());
        self.source_scopes[source.index()] = scope;
    }

    pub fn scope_of(&self, source: SourceId) -> GlobalScope {
        self.source_scopes.get(source.index()).copied().unwrap_or_default()
    }

    pub fn lookup(&self, scope: GlobalScope) -> &Lookup {
        &self.tables[scope.0].lookup
    }

    #[inline(always)]
    pub fn get(&self, slot: usize) -> &Value {
        &self.values[slot]
    }

    /// The slot of the definition that the code of `scope` sees under this name. Standard names do not count.
    pub fn find(&self, scope: GlobalScope, name: &str) -> Option<usize> {
        for (layer, visible) in &self.lookup(scope).layers {
            if let Some(&slot) = self.tables[layer.0].slots.get(name)
                && self.is_bound(slot)
                && visible.includes(name)
            {
                return Some(slot);
            }
        }
        None
    }

    pub fn is_defined_in(&self, scope: GlobalScope, name: &str) -> bool {
        self.tables[scope.0].slots.get(name).is_some_and(|&slot| self.is_bound(slot))
    }

    /// The slot that a `define` in `scope` would fill. Code may be compiled before that has run.
    pub fn reserve(&mut self, scope: GlobalScope, name: &Name) -> usize {
        slot_for(name, &mut self.tables[scope.0].slots, &mut self.values)
    }

    pub fn standard_slot(&mut self, name: &Name) -> usize {
        slot_for(name, &mut self.standard, &mut self.values)
    }

    pub fn is_in_prelude(&self, name: &str) -> bool {
        self.in_prelude(name).is_some()
    }

    pub fn in_prelude(&self, name: &str) -> Option<&Value> {
        self.standard.get(name).filter(|&&slot| self.is_bound(slot)).map(|&slot| self.get(slot))
    }

    /// Whether `name` is a form, a built-in or in the prelude.
    pub fn provides(&self, name: &str) -> bool {
        self.is_in_prelude(name) || Standard::named(name).is_some()
    }

    /// Whether this standard name has lost its standard meaning in `scope`.
    pub fn overrides(&self, scope: GlobalScope, name: &str) -> bool {
        self.overridden.contains(name)
            && (self.find(scope, name).is_some() || self.lookup(scope).withheld.contains(name))
    }

    /// A number that grows whenever a name may have come to stand for another slot or form. Compiled code is then
    /// stale.
    pub fn generation(&self) -> usize {
        self.generation
    }

    /// Binds the name, and gives the value that it had before.
    pub fn define(&mut self, scope: GlobalScope, name: &Name, value: Value, place: Span) -> Value {
        let slot = self.reserve(scope, name);
        self.places.insert(slot, place);
        self.history.push((name.clone(), place));
        if self.last_value == Some(slot) {
            self.last_value = None;
            self.values[slot] = Value::Unset;
        }
        if !self.is_bound(slot) {
            self.definitions.push((name.clone(), slot));
            if self.provides(name) {
                self.overridden.insert(name.clone());
            }
            if self.provides(name) || self.tables.len() > 1 {
                self.generation += 1;
            }
        }
        std::mem::replace(&mut self.values[slot], value)
    }

    /// Gives `_` this value, unless the program has defined that name.
    pub fn set_last_value(&mut self, scope: GlobalScope, value: Value) {
        if self.last_value.is_some() || self.find(scope, "_").is_none() {
            let slot = self.reserve(scope, &"_".into());
            self.last_value = Some(slot);
            self.values[slot] = value;
        }
    }

    pub fn last_value(&self) -> Option<&Value> {
        self.last_value.map(|slot| &self.values[slot])
    }

    pub fn define_standard(&mut self, name: &Name, value: Value) {
        let slot = self.standard_slot(name);
        self.values[slot] = value;
        // A library may be loaded after the program has defined the same name.
        if self.tables.iter().any(|table| table.slots.contains_key(name)) {
            self.overridden.insert(name.clone());
        }
        self.generation += 1;
    }

    /// The name and value of each definition, in all scopes.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Name, &Value)> + DoubleEndedIterator {
        self.definitions.iter().map(|(name, slot)| (name, &self.values[*slot]))
    }

    /// The name and value of each definition, with the place of its latest `define`.
    pub fn with_places(&self) -> impl Iterator<Item = (&Name, &Value, Span)> {
        self.definitions.iter().map(|(name, slot)| (name, &self.values[*slot], self.places[slot]))
    }

    pub fn history(&self) -> &[(Name, Span)] {
        &self.history
    }

    /// The names of the prelude, the built-ins and the forms.
    pub fn provided_names(&self) -> impl Iterator<Item = &str> {
        let prelude = self.standard.keys().map(|name| &**name).filter(|name| self.is_in_prelude(name));
        prelude.chain(Builtin::NAMES.iter().chain(Keyword::NAMES).copied())
    }

    fn is_bound(&self, slot: usize) -> bool {
        !matches!(self.values[slot], Value::Unset)
    }
}

/// Adds an empty slot if the name has none.
fn slot_for(name: &Name, slots: &mut HashMap<Name, usize>, values: &mut Vec<Value>) -> usize {
    if let Some(&slot) = slots.get(name) {
        return slot;
    }
    slots.insert(name.clone(), values.len());
    values.push(Value::Unset);
    values.len() - 1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::runtime::Visible;

    #[test]
    fn a_name_comes_from_the_first_layer_that_shows_it() {
        let outer = GlobalScope(0);
        let inner = GlobalScope(1);
        let mut globals = Globals::new();
        let mut lookup = Lookup::only(inner);
        lookup.layers.push((outer, Visible::Only(["a".into(), "b".into()].into())));
        lookup.withheld.insert("car".into());
        globals.set_lookup(inner, lookup);
        for (scope, name, value) in
            [(outer, "a", 1.0), (outer, "b", 2.0), (outer, "cdr", 3.0), (inner, "a", 4.0)]
        {
            globals.define(scope, &name.into(), value.into(), Span::default());
        }
        let seen = |scope| ["a", "b", "cdr"].map(|name| globals.get(globals.find(scope, name)?).as_number());
        assert_eq!(seen(outer), [Some(1.0), Some(2.0), Some(3.0)]);
        assert_eq!(seen(inner), [Some(4.0), Some(2.0), None]);
        assert!(globals.overrides(inner, "car") && globals.overrides(outer, "cdr"));
        assert!(!globals.overrides(outer, "car") && !globals.overrides(inner, "cdr"));
    }
}
