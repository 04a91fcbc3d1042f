//! What the top level has declared so far, which lasts from one input to the next.

use std::collections::HashSet;

use super::tokens::Identifier;
use super::{clu, emit, imp, tinyc};
use crate::reader::{Name, Rule};
use crate::source::{Language, Span};

#[derive(Clone)]
pub struct Global {
    pub name: Identifier,
    /// Its name in RefLang.
    pub definition: Name,
    pub rule: Rule,
    /// For a routine, the declaration up to its body.
    pub heading: Span,
    pub(super) meaning: Meaning,
}

/// What its language's checks need to know.
#[derive(Clone)]
pub(super) enum Meaning {
    TinyC(tinyc::Declared),
    While,
    Imp(imp::Entity),
    Clu(clu::Entity),
}

#[derive(Default)]
pub struct Scope(Vec<Global>);

impl Global {
    pub(super) fn new(name: &Identifier, rule: Rule, meaning: Meaning) -> Global {
        Global {
            name: name.clone(),
            definition: emit::spelling(&name.name),
            rule,
            heading: name.span,
            meaning,
        }
    }

    fn language(&self) -> Language {
        match self.meaning {
            Meaning::TinyC(_) => Language::TinyC,
            Meaning::While => Language::While,
            Meaning::Imp(_) => Language::Imp,
            Meaning::Clu(_) => Language::Clu,
        }
    }
}

impl Scope {
    /// The oldest first.
    pub fn globals(&self, language: Language) -> impl Iterator<Item = &Global> {
        self.0.iter().filter(move |global| global.language() == language)
    }

    /// Each replaces any earlier one of its name.
    pub fn declare(&mut self, globals: Vec<Global>) {
        let names: HashSet<&Name> = globals.iter().flat_map(|it| [&it.name.name, &it.definition]).collect();
        self.0.retain(|earlier| !names.contains(&earlier.name.name) && !names.contains(&earlier.definition));
        self.0.extend(globals);
    }

    /// Forgets those whose declarations failed as they ran. A type has no definition.
    pub fn keep_defined(&mut self, is_defined: impl Fn(&str) -> bool) {
        self.0.retain(|it| {
            is_defined(&it.definition) || matches!(it.meaning, Meaning::Clu(clu::Entity::Type(_)))
        });
    }
}
