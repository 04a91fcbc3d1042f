//! Follows the user's variables, and names each store and environment as its lecture writes it.

use std::collections::{BTreeMap, HashMap};

use super::super::Piece::{
    Code, Math, Words, {self},
};
use super::super::{Derivation, Formula};
use crate::imperative::{Declarations, Language, PhraseKind, cell_name, phrase_text};
use crate::lang::machine::{CellOperation, MachineState};
use crate::lang::reader::Name;
use crate::lang::runtime::{RefVal, Value};
use crate::lang::source::Span;
use crate::lang::source::wording::shortened;
use crate::tools::inspect::summary::in_source_words;

/// Of a larger state, only so much is listed.
const ENTRIES_SHOWN: usize = 24;
const VALUE_WIDTH: usize = 32;

#[derive(Clone, Copy)]
pub struct State {
    store: usize,
    /// How many bindings there were up to its innermost, or 0.
    pub env: usize,
}

impl State {
    pub fn sigma(self) -> Piece {
        Piece::Named("σ", self.store)
    }

    pub fn g(self) -> Piece {
        Piece::Named("g", self.store)
    }

    pub fn sto(self) -> Piece {
        Piece::Named("sto", self.store)
    }

    pub fn env(self) -> Piece {
        Piece::Named("env", self.env)
    }
}

pub struct Binding {
    pub name: Name,
    pub kind: PhraseKind,
    pub value: Value,
    pub heading: Span,
    /// The environment that it extends.
    pub outer: usize,
}

pub struct States {
    language: Language,
    pub bindings: Vec<Binding>,
    pub env: usize,
    /// IMP's locations and TinyC's cells from `alloc`, by `loc`: each one's number, and what it holds.
    cells: BTreeMap<i64, (usize, Option<Value>)>,
    cell_count: usize,
    stores: Vec<Formula>,
    numbers: HashMap<String, usize>,
    changes: usize,
}

impl States {
    pub fn new(language: Language, scope: &Declarations, state: MachineState) -> States {
        let (bindings, cells, stores, numbers) = Default::default();
        let mut states =
            States { language, bindings, env: 0, cells, cell_count: 0, stores, numbers, changes: 0 };
        let mut earlier: Vec<_> = state.heap().cells().take(1000).collect();
        earlier.sort_by_key(|cell| cell.reference.loc);
        for cell in earlier.iter() {
            states.follow(CellOperation::Allocate, &cell.reference, &cell.value, state);
        }
        let values: HashMap<&Name, &Value> = state.globals().iter().collect();
        for global in scope.globals(language) {
            if let Some(value) = &values.get(&global.definition) {
                states.bind(&global.name.name, global.kind, value, global.heading);
            }
        }
        states
    }

    pub fn bind(&mut self, name: &Name, kind: PhraseKind, value: &Value, heading: Span) {
        self.bindings.push(Binding {
            name: name.clone(),
            kind,
            value: value.clone(),
            heading,
            outer: self.env,
        });
        self.env = self.bindings.len();
    }

    /// The bindings of an environment with their numbers, the innermost first.
    pub fn chain(&self, env: usize) -> impl Iterator<Item = (usize, &Binding)> {
        let at = |env: usize| Some((env, self.bindings.get(env.checked_sub(1)?)?));
        std::iter::successors(at(env), move |(_, binding)| at(binding.outer))
    }

    /// IMP's lecture never takes a location out of the store.
    pub fn follow(&mut self, operation: CellOperation, cell: &RefVal, value: &Value, state: MachineState) {
        self.changes += usize::from(operation != CellOperation::Read);
        let is_variable = cell_name(cell, state.sources()).is_some();
        match operation {
            CellOperation::Allocate if is_variable == (self.language == Language::Imp) => {
                self.cell_count += 1;
                self.cells.insert(cell.loc, (self.cell_count, Some(value.clone())));
            }
            CellOperation::Write => {
                if let Some(it) = self.cells.get_mut(&cell.loc) {
                    it.1 = Some(value.clone());
                }
            }
            CellOperation::Free if self.language != Language::Imp || self.cells.len() > ENTRIES_SHOWN / 3 => {
                if let Some(it) = self.cells.get_mut(&cell.loc) {
                    it.1 = None;
                }
            }
            _ => {}
        }
    }

    /// A value as the lecture would write it. A pointer is `&x`, or the name of a cell.
    pub fn text(&self, value: &Value, state: MachineState) -> String {
        match (value, self.language) {
            (Value::Ref(cell), _) if let Some((number, _)) = self.cells.get(&cell.loc) => {
                format!("l{number}")
            }
            (Value::Ref(cell), _) => {
                cell_name(cell, state.sources()).map_or("a pointer".to_owned(), |name| format!("&{name}"))
            }
            (Value::True, Language::TinyC) => "1".to_owned(),
            (Value::False | Value::Unit, Language::TinyC) => "0".to_owned(),
            _ => in_source_words(value, VALUE_WIDTH),
        }
    }

    /// What IMP's environment holds for the name.
    pub fn bindable(&self, Binding { name, kind, value, .. }: &Binding) -> Formula {
        let location = value.as_reference().and_then(|cell| self.cells.get(&cell.loc));
        let (word, text) = match (kind, location) {
            (PhraseKind::DeclareProcedure, _) => ("procedure ", shortened(name, 20)),
            (PhraseKind::DeclareFunction, _) => ("function ", shortened(name, 20)),
            (_, Some((number, _))) => ("variable ", format!("l{number}")),
            _ => ("value ", in_source_words(value, VALUE_WIDTH)),
        };
        vec![Words(word), Code(text)]
    }

    pub fn bind_text(&self, binding: &Binding) -> Formula {
        [
            vec![Words("bind"), Math("("), Code(shortened(&binding.name, 20)), Math(", ")],
            self.bindable(binding),
            vec![Math(")")],
        ]
        .concat()
    }

    /// Two states that list the same have one name.
    pub fn now(&mut self, state: MachineState) -> State {
        let mut is_cut = false;
        let mut listed =
            |entries: &mut dyn Iterator<Item = Formula>, separator: &'static str, is_backwards: bool| {
                let mut shown: Vec<Formula> = entries.take(ENTRIES_SHOWN).collect();
                let more = entries.next().map(|_| vec![Math("…")]);
                is_cut |= more.is_some();
                shown.extend(more);
                if is_backwards {
                    shown.reverse();
                }
                shown.join(&Math(separator))
            };
        let maps =
            |name: String, sign, value: &Value| vec![Code(name), Math(sign), Code(self.text(value, state))];
        let cells = |sign| {
            self.cells
                .values()
                .rev()
                .filter_map(move |(n, it)| Some(maps(format!("l{n}"), sign, it.as_ref()?)))
        };
        let store = match self.language {
            Language::While => {
                let mut store = BTreeMap::new();
                for cell in
                    state.globals().iter().filter_map(|(_, value)| state.heap().cell(value.as_reference()?))
                {
                    let name = cell_name(&cell.reference, state.sources())
                        .filter(|_| !matches!(cell.value, Value::Unset));
                    store.extend(name.map(|name| (name, &cell.value)));
                }
                let entries = listed(
                    &mut store.into_iter().map(|(name, it)| maps(shortened(name, 20), " := ", it)),
                    ", ",
                    false,
                );
                [vec![Math("[")], entries, vec![Math("]")]].concat()
            }
            Language::TinyC => {
                let stack = listed(
                    &mut self
                        .chain(self.env)
                        .map(|(_, it)| vec![Code(format!("({})", self.declaration(it, state)))]),
                    ".",
                    true,
                );
                let heap = listed(&mut cells(" = "), ", ", true);
                let with = if heap.is_empty() { Vec::new() } else { vec![Words(" with ")] };
                [if stack.is_empty() { vec![Math("∘")] } else { stack }, with, heap].concat()
            }
            _ => [vec![Math("[")], listed(&mut cells(" ↦ "), ", ", true), vec![Math("]")]].concat(),
        };
        let version = if is_cut { format!("{} {}", self.changes, self.env) } else { String::new() };
        let number =
            *self.numbers.entry(super::super::text::plain(&store) + &version).or_insert(self.stores.len());
        if number == self.stores.len() {
            self.stores.push(store);
        }
        State { store: number, env: self.env }
    }

    /// `int x = 4`, as TinyC's stack holds it.
    pub fn declaration(
        &self,
        Binding { name, kind, value, heading, .. }: &Binding,
        state: MachineState,
    ) -> String {
        let content = value.as_reference().and_then(|cell| state.heap().get(cell.key));
        let start = format!(
            "{} {}",
            if *kind == PhraseKind::DeclarePointer { "int *" } else { "int" },
            shortened(name, 20)
        );
        match content {
            _ if *kind == PhraseKind::DeclareFunction => phrase_text(*heading, state.sources(), 50) + " {…}",
            None | Some(Value::Unset) => start,
            Some(value) => format!("{start} = {}", self.text(value, state)),
        }
    }

    /// Numbers the stores that the lines mention without gaps, and explains them.
    pub fn explain(&self, derivation: &mut Derivation) {
        let (letter, first) = match self.language {
            Language::While => ("σ", 1),
            Language::TinyC => ("g", 0),
            _ => ("sto", 0),
        };
        let mut mentions: Vec<&mut usize> = Vec::new();
        for piece in derivation.lines.iter_mut().flat_map(|line| &mut line.formula) {
            if let Piece::Named(its, number) = piece
                && *its == letter
            {
                mentions.push(number);
            }
        }
        let mut used: Vec<usize> = mentions.iter().map(|number| **number).collect();
        used.sort_unstable();
        used.dedup();
        for number in mentions {
            *number = first + used.partition_point(|earlier| earlier < number);
        }
        if self.language == Language::Imp {
            derivation.key.push(vec![Piece::Named("env", 0), Math(" = "), Words("empty-environ")]);
            for (binding, number) in self.bindings.iter().zip(1..) {
                let (start, end) = (
                    vec![Piece::Named("env", number), Math(" = "), Words("overlay"), Math("(")],
                    vec![Math(", "), Piece::Named("env", binding.outer), Math(")")],
                );
                derivation.key.push([start, self.bind_text(binding), end].concat());
            }
        }
        for (&store, number) in used.iter().zip(first..) {
            derivation
                .key
                .push([vec![Piece::Named(letter, number), Math(" = ")], self.stores[store].clone()].concat());
        }
    }
}
