//! For a session that holds the code of several parties, which must not see all of each other's.

use std::path::Path;

use super::Interpreter;
use crate::lang::runtime::Lookup;
use crate::lang::source::GlobalScope;
use crate::session::computer::FileProvider;

impl Interpreter {
    /// The texts that are parsed from now on belong to `scope`.
    pub fn enter_scope(&mut self, scope: GlobalScope) {
        self.scope = scope;
    }

    pub fn set_lookup(&mut self, scope: GlobalScope, lookup: Lookup) {
        self.machine.globals_mut().set_lookup(scope, lookup);
    }

    /// The code of `scope` can open only the files that `provider` gives it.
    pub fn confine(&mut self, scope: GlobalScope, provider: FileProvider) {
        self.host.confined.replace(Some((scope, provider)));
    }

    /// Whether `require` has run this file to its end.
    pub fn has_required(&self, file: &Path) -> bool {
        self.machine.has_required(file)
    }

    /// How many steps the session has taken. They are the same on any machine, and in both evaluators.
    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }
}
