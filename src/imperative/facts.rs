//! What a front end knows about the text that it has translated. The views ask this, and never guess from a name.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::language::Language;
use super::phrase::PhraseKind;
use super::scope::{Global, Meaning};
use super::tokens::Identifier;
use super::types::Type;
use crate::lang::reader::Name;
use crate::lang::runtime::{RefVal, Value};
use crate::lang::{SourceId, Span};
use crate::text::Sources;

/// The language of a source, and its facts. This is kept with the source, as
/// [`Source::translation`](crate::text::Source::translation).
pub struct Translated {
    pub language: Language,
    /// Empty until the text has been translated.
    facts: OnceCell<Facts>,
}

impl Translated {
    pub fn new(language: Language) -> Translated {
        Translated { language, facts: OnceCell::new() }
    }

    /// `None` if the source is RefLang.
    pub fn of(source: SourceId, sources: &Sources) -> Option<&Translated> {
        sources.get(source).translation.as_ref()?.downcast_ref()
    }

    pub fn set_facts(&self, facts: Facts) {
        self.facts.get_or_init(|| facts);
    }
}

#[derive(Default)]
pub struct Facts {
    /// The user's names, by their spellings in the translation. Any other name there was made up by the translation.
    names: HashMap<Name, UsersName>,
    /// The type of each variable, by the place where it is declared. That is also where its cell is made.
    variables: HashMap<Span, Type>,
    /// Every declaration, local or not, so that an expression can be translated for any place in the text.
    declarations: Vec<Global>,
    /// The type of each expression that is marked, in CLU.
    pub(super) expressions: HashMap<Span, Type>,
    /// The calls of TinyC's `void` functions and of IMP's procedures.
    pub(super) calls_without_result: HashSet<Span>,
    /// The type of the expression that an input ends with.
    pub(super) answer: Type,
}

pub struct UsersName {
    pub name: Name,
    pub role: NameRole,
}

#[derive(Clone, PartialEq)]
pub enum NameRole {
    /// The name is bound to the variable's cell.
    Variable,
    /// The name is bound to a value of this type.
    Constant(Type),
    Routine,
    /// The name is bound to the caller's variable, which the parameter is copied to at the end of the call.
    CopyOutTarget,
}

impl Facts {
    /// Notes that `spelling`, in the translation, stands for the user's `identifier`.
    pub(super) fn name(&mut self, spelling: Name, identifier: &Identifier, role: NameRole) {
        self.names.insert(spelling, UsersName { name: identifier.name.clone(), role });
    }

    pub(super) fn declaration(&mut self, spelling: Name, identifier: &Identifier, meaning: Meaning) {
        self.declarations.push(Global {
            definition: spelling,
            ..Global::new(identifier, PhraseKind::DeclareVariable, meaning)
        });
    }

    pub(super) fn variable(&mut self, spelling: Name, identifier: &Identifier, declared: Type) {
        self.name(spelling, identifier, NameRole::Variable);
        self.variables.insert(identifier.span, declared);
    }
}

fn facts(place: Span, sources: &Sources) -> Option<&Facts> {
    Translated::of(place.source, sources)?.facts.get()
}

/// The language of the text at `place`. `None` is RefLang.
pub fn language_at(place: Span, sources: &Sources) -> Option<Language> {
    Some(Translated::of(place.source, sources)?.language)
}

/// What a name in the translation of the text at `place` means to the user, if anything.
pub fn users_name<'s>(spelling: &str, place: Span, sources: &'s Sources) -> Option<&'s UsersName> {
    facts(place, sources)?.names.get(spelling)
}

/// The user's own spelling of a name that is bound at `place`, in any language.
pub fn shown_name<'s>(spelling: &'s str, place: Span, sources: &'s Sources) -> &'s str {
    users_name(spelling, place, sources).map_or(spelling, |users| &users.name)
}

/// The declarations of the local names that are `bound` while the code at `place` runs.
pub fn locals(bound: &[(Name, Value)], place: Span, sources: &Sources) -> Vec<Global> {
    let Some(facts) = facts(place, sources) else { return Vec::new() };
    let declaration = |(spelling, value): &(Name, Value)| {
        let named = || facts.declarations.iter().filter(|declared| declared.definition == *spelling);
        // A variable's cell knows where it was declared. Any other name is taken to be the nearest one above.
        let own =
            named().find(|declared| value.as_reference().is_some_and(|cell| cell.made == declared.name.span));
        own.or_else(|| named().rfind(|declared| declared.name.span.start <= place.start)).cloned()
    };
    let mut latest: Vec<Global> = Vec::new();
    for declared in bound.iter().filter_map(declaration) {
        latest.retain(|outer| outer.definition != declared.definition);
        latest.push(declared);
    }
    latest
}

/// The declared type of the variable whose cell this is.
pub fn cell_type<'s>(cell: &RefVal, sources: &'s Sources) -> Option<&'s Type> {
    facts(cell.made, sources)?.variables.get(&cell.made)
}

pub fn expression_type(expression: Span, sources: &Sources) -> Type {
    facts(expression, sources)
        .and_then(|facts| facts.expressions.get(&expression))
        .cloned()
        .unwrap_or_default()
}

/// Whether the call at `site`, in one of the other languages, has no result. Its translation may still give a `value`.
pub fn returns_nothing(value: &Value, site: Span, sources: &Sources) -> bool {
    facts(site, sources)
        .is_some_and(|facts| matches!(value, Value::Unit) || facts.calls_without_result.contains(&site))
}

/// `None` if the text at `place` is RefLang.
pub fn answer_type(place: Span, sources: &Sources) -> Option<&Type> {
    Some(&facts(place, sources)?.answer)
}

/// The name of the variable whose cell this is, as the user typed it.
pub fn cell_name<'s>(cell: &RefVal, sources: &'s Sources) -> Option<&'s str> {
    cell_type(cell, sources).map(|_| sources.text(cell.made))
}

/// Whether the cell is a counter that a translation keeps for itself. Such a cell has an empty span, as the user did
/// not write it.
pub fn is_internal_cell(cell: &RefVal, sources: &Sources) -> bool {
    sources.is_translated(cell.made) && cell.made.start == cell.made.end
}
