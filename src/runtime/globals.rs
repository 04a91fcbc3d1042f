//! The global environment.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::{Kind, Value};
use crate::reader::Name;
use crate::syntax::{Builtin, Keyword, Standard};

/// Two sets of names over one row of slots. The prelude sees only its own, so no program can disturb it.
#[derive(Default)]
pub struct Globals {
    values: Vec<Value>,
    own: HashMap<Name, usize>,
    standard: HashMap<Name, usize>,
    /// In marking, what the checks have defined apart from the submission.
    checks: HashMap<Name, usize>,
    /// The program's names and slots, in order of first definition.
    defined: Vec<(Name, usize)>,
    /// The standard names among them.
    taken_over: HashSet<Name>,
    generation: usize,
    /// The slot of `_`, while the prompt keeps the last value there. That is no definition.
    last_value: Option<usize>,
    /// Whether a `define` may run in the middle of a call, through `require`.
    pub may_change_midway: Cell<bool>,
}

impl Globals {
    /// [`Value::Unset`] until the slot's name is defined.
    #[inline(always)]
    pub fn get(&self, slot: usize) -> &Value {
        &self.values[slot]
    }

    /// The slot for one of the program's names. It is reserved now if the definition is yet to come.
    pub fn own_slot(&mut self, name: &Name) -> usize {
        reserve(&mut self.own, &mut self.values, name)
    }

    pub fn standard_slot(&mut self, name: &Name) -> usize {
        reserve(&mut self.standard, &mut self.values, name)
    }

    pub fn is_own(&self, name: &str) -> bool {
        self.is_bound(self.own.get(name))
    }

    pub fn is_standard(&self, name: &str) -> bool {
        self.is_bound(self.standard.get(name))
    }

    /// Whether `name` is a form, a built-in or in the prelude.
    pub fn provides(&self, name: &str) -> bool {
        self.is_standard(name) || Standard::named(name).is_some()
    }

    pub fn is_taken_over(&self, name: &str) -> bool {
        self.taken_over.contains(name)
    }

    /// It grows whenever a name that code may have looked up comes to stand for another slot or form.
    pub fn generation(&self) -> usize {
        self.generation
    }

    pub fn next_generation(&mut self) {
        self.generation += 1;
    }

    /// Gives the value that the name had.
    pub fn define(&mut self, name: &Name, value: Value) -> Value {
        let slot = self.own_slot(name);
        if self.last_value.take_if(|last| *last == slot).is_some() {
            self.values[slot] = Value::Unset;
        }
        if matches!(self.values[slot], Value::Unset) {
            self.defined.push((name.clone(), slot));
            if self.provides(name) {
                self.taken_over.insert(name.clone());
                self.next_generation();
            }
        }
        std::mem::replace(&mut self.values[slot], value)
    }

    pub fn checks_slot(&self, name: &str) -> Option<usize> {
        self.checks.get(name).copied()
    }

    /// Gives the value that the name had among the checks.
    pub fn define_for_checks(&mut self, name: &Name, value: Value) -> Value {
        let slot = reserve(&mut self.checks, &mut self.values, name);
        if matches!(self.values[slot], Value::Unset) {
            self.defined.push((name.clone(), slot));
            self.next_generation();
        }
        std::mem::replace(&mut self.values[slot], value)
    }

    /// Whether the program has bound this standard name to something that is no function.
    pub fn is_displaced(&self, name: &str) -> bool {
        let value = self.own.get(name).filter(|_| self.is_taken_over(name)).map(|&slot| &self.values[slot]);
        value.is_some_and(|value| value.kind() != Kind::Function)
    }

    /// Gives `_` this value, unless the program has defined that name.
    pub fn set_last_value(&mut self, value: Value) {
        if self.last_value.is_some() || !self.is_own("_") {
            let slot = self.own_slot(&"_".into());
            (self.last_value, self.values[slot]) = (Some(slot), value);
        }
    }

    pub fn last_value(&self) -> Option<&Value> {
        self.last_value.map(|slot| &self.values[slot])
    }

    pub fn define_standard(&mut self, name: &Name, value: Value) {
        let slot = self.standard_slot(name);
        self.values[slot] = value;
        // A library may be loaded after the program has defined the same name, or has looked it up in vain.
        if self.is_own(name) {
            self.taken_over.insert(name.clone());
        }
        self.next_generation();
    }

    /// The program's definitions.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Name, &Value)> + DoubleEndedIterator {
        self.defined.iter().map(|(name, slot)| (name, &self.values[*slot]))
    }

    /// Those of the prelude, the built-ins and the forms.
    pub fn provided_names(&self) -> impl Iterator<Item = &str> {
        let prelude = self.standard.keys().map(|name| &**name).filter(|name| self.is_standard(name));
        prelude.chain(Builtin::NAMES.iter().chain(Keyword::NAMES).copied())
    }

    fn is_bound(&self, slot: Option<&usize>) -> bool {
        slot.is_some_and(|&slot| !matches!(self.values[slot], Value::Unset))
    }
}

fn reserve(names: &mut HashMap<Name, usize>, values: &mut Vec<Value>, name: &Name) -> usize {
    names.get(name).copied().unwrap_or_else(|| {
        names.insert(name.clone(), values.len());
        values.push(Value::Unset);
        values.len() - 1
    })
}
