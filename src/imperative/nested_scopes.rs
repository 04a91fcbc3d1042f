//! Names in scopes that nest, as IMP's and CLU's do.

use std::collections::HashMap;

use crate::lang::reader::Name;

/// The declarations of each name, the innermost last.
pub struct NestedScopes<T>(HashMap<Name, Vec<T>>);

impl<T> Default for NestedScopes<T> {
    fn default() -> Self {
        NestedScopes(HashMap::new())
    }
}

impl<T> NestedScopes<T> {
    pub fn declare(&mut self, name: &Name, meaning: T) {
        self.0.entry(name.clone()).or_default().push(meaning);
    }

    /// Ends the innermost declaration.
    pub fn forget(&mut self, name: &Name) {
        self.0.get_mut(name).and_then(Vec::pop);
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.get(name)?.last()
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.0.get_mut(name)?.last_mut()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|(_, all)| !all.is_empty()).map(|(name, _)| &**name)
    }
}
