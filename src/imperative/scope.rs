//! What the top level has declared so far, which lasts from one input to the next.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::clu::entity::Entity as CluEntity;
use super::emit;
use super::imp::entity::Entity as ImpEntity;
use super::tinyc::entity::Entity as TinyCEntity;
use super::tokens::Identifier;
use crate::imperative::{Language, PhraseKind};
use crate::lang::Span;
use crate::lang::reader::Name;

#[derive(Clone)]
pub struct Global {
    pub name: Identifier,
    /// Its name in RefLang.
    pub definition: Name,
    pub kind: PhraseKind,
    /// For a routine, the declaration up to its body.
    pub heading: Span,
    pub(super) meaning: Meaning,
}

/// What the checks of a global's language need to know about it.
#[derive(Clone)]
pub(super) enum Meaning {
    TinyC(TinyCEntity),
    While,
    Imp(ImpEntity),
    Clu(CluEntity),
}

#[derive(Clone, Default)]
pub struct Declarations {
    /// The globals, numbered in the order in which they were declared.
    globals: BTreeMap<usize, Global>,
    /// The numbers of the globals with each name, be it the user's or RefLang's. Some of those globals may have been
    /// removed.
    numbers: HashMap<Name, Vec<usize>>,
    next_number: usize,
    /// The globals with lower numbers are known to have been defined.
    first_unchecked: usize,
}

impl Global {
    pub(super) fn new(name: &Identifier, kind: PhraseKind, meaning: Meaning) -> Global {
        Global {
            name: name.clone(),
            definition: emit::spelling(&name.name),
            kind,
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

impl Declarations {
    /// The globals of one language, the oldest first.
    pub fn globals(&self, language: Language) -> impl DoubleEndedIterator<Item = &Global> {
        self.globals.values().filter(move |global| global.language() == language)
    }

    /// The globals that have these names, together with the `latest` newest ones. The oldest is first.
    pub(super) fn select<'n>(
        &self,
        language: Language,
        names: impl Iterator<Item = &'n Name>,
        latest: usize,
    ) -> Vec<&Global> {
        let named = names.filter_map(|name| self.numbers.get(name)).flatten();
        let numbers: BTreeSet<&usize> = named.chain(self.globals.keys().rev().take(latest)).collect();
        let globals = numbers.into_iter().filter_map(|number| self.globals.get(number));
        globals.filter(|global| global.language() == language).collect()
    }

    /// Adds the globals. Each replaces any earlier global of the same name.
    pub fn declare(&mut self, globals: Vec<Global>) {
        for name in globals.iter().flat_map(|global| [&global.name.name, &global.definition]) {
            for earlier in self.numbers.remove(name).unwrap_or_default() {
                self.globals.remove(&earlier);
            }
        }
        for global in globals {
            for name in [&global.name.name, &global.definition] {
                self.numbers.entry(name.clone()).or_default().push(self.next_number);
            }
            self.globals.insert(self.next_number, global);
            self.next_number += 1;
        }
    }

    /// Forgets the globals whose declarations failed when they ran. A CLU type is always kept, since it has nothing
    /// to run.
    pub fn keep_defined(&mut self, is_defined: impl Fn(&str) -> bool) {
        let is_kept = |global: &Global| {
            is_defined(&global.definition) || matches!(global.meaning, Meaning::Clu(CluEntity::Type(_)))
        };
        for number in self.first_unchecked..self.next_number {
            if self.globals.get(&number).is_some_and(|global| !is_kept(global)) {
                self.globals.remove(&number);
            }
        }
        self.first_unchecked = self.next_number;
    }
}
