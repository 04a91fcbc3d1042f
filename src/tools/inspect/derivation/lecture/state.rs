//! Follows the user's variables, and names each store and environment as its lecture writes it.

use std::collections::{BTreeMap, HashMap};

use super::super::Piece::{self, Code, Math, Words};
use super::super::text::plain;
use super::super::{Derivation, Formula};
use crate::imperative::types::Type;
use crate::imperative::{Declarations, Language, PhraseKind, cell_name, phrase_text, values};
use crate::lang::Span;
use crate::lang::machine::CellOperation;
use crate::lang::reader::Name;
use crate::lang::runtime::{CellKey, RefVal, Value};
use crate::session::MachineState;
use crate::text::wording::shortened;

/// A larger state is listed only in part.
const MAX_ENTRIES_SHOWN: usize = 24;
/// How many of the cells that earlier inputs have made are followed.
const MAX_EARLIER_CELLS: usize = 1000;
const VALUE_WIDTH: usize = 32;

#[derive(Clone, Copy)]
pub struct State {
    /// The number of the store. Stores are numbered in the order in which they first arise.
    pub store: usize,
    locations: usize,
    /// The environment, as the number of its innermost binding. Bindings count from 1, and 0 is the empty
    /// environment.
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

#[derive(PartialEq)]
enum Order {
    AsGiven,
    Reversed,
}

pub struct Binding {
    pub name: Name,
    pub kind: PhraseKind,
    pub value: Value,
    /// The value as text, for a constant.
    shown: String,
    pub heading: Span,
    /// The environment that it extends.
    pub outer: usize,
}

pub struct States {
    language: Language,
    pub bindings: Vec<Binding>,
    pub env: usize,
    /// IMP's locations and TinyC's cells from `alloc`, in order from `l1`. One that has been freed is `None`.
    cells: Vec<Option<Value>>,
    /// The number of each cell in `cells`. A freed cell keeps its number.
    cell_numbers: HashMap<CellKey, usize>,
    /// For each of TinyC's variables, how many with its name stand below it on the stack.
    namesakes: HashMap<CellKey, usize>,
    stores: Vec<Formula>,
    numbers: HashMap<String, usize>,
    changes: usize,
}

impl States {
    pub fn new(language: Language, scope: &Declarations, state: MachineState) -> States {
        let mut states = States {
            language,
            bindings: Vec::new(),
            env: 0,
            cells: Vec::new(),
            cell_numbers: HashMap::new(),
            namesakes: HashMap::new(),
            stores: Vec::new(),
            numbers: HashMap::new(),
            changes: 0,
        };
        let mut earlier: Vec<_> = state.heap().cells().take(MAX_EARLIER_CELLS).collect();
        earlier.sort_by_key(|cell| cell.reference.loc);
        for cell in earlier.iter() {
            states.follow(CellOperation::Allocate, &cell.reference, &cell.value, state);
        }
        let values: HashMap<&Name, &Value> = state.globals().iter().collect();
        for global in scope.globals(language) {
            if let Some(value) = &values.get(&global.definition) {
                states.bind(&global.name.name, global.kind, value, global.heading, state);
            }
        }
        states
    }

    pub fn bind(&mut self, name: &Name, kind: PhraseKind, value: &Value, heading: Span, state: MachineState) {
        if let (Value::Ref(cell), Language::TinyC) = (value, self.language) {
            let is_namesake = |other: &Binding| {
                other.name == *name
                    && matches!(other.kind, PhraseKind::DeclareVariable | PhraseKind::DeclarePointer)
            };
            let below = self.chain(self.env).filter(|(_, other)| is_namesake(other)).count();
            self.namesakes.entry(cell.key).or_insert(below);
        }
        self.bindings.push(Binding {
            name: name.clone(),
            kind,
            value: value.clone(),
            shown: self.text(value, state),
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

    /// Keeps `cells` in step with the heap. In IMP a `free` is ignored, because its lecture never removes a location.
    pub fn follow(&mut self, operation: CellOperation, cell: &RefVal, value: &Value, state: MachineState) {
        self.changes += usize::from(operation != CellOperation::Read);
        let is_variable = cell_name(cell, state.sources()).is_some();
        match operation {
            CellOperation::Allocate if is_variable == (self.language == Language::Imp) => {
                self.cells.push(Some(value.clone()));
                self.cell_numbers.insert(cell.key, self.cells.len());
            }
            CellOperation::Write => self.set(cell, Some(value.clone())),
            CellOperation::Free if self.language != Language::Imp => self.set(cell, None),
            _ => {}
        }
    }

    fn set(&mut self, cell: &RefVal, content: Option<Value>) {
        if let Some(place) =
            self.cell_numbers.get(&cell.key).and_then(|number| self.cells.get_mut(number - 1))
        {
            *place = content;
        }
    }

    /// Forgets the locations that have been allocated since `earlier`.
    pub fn drop_locations_since(&mut self, earlier: State) {
        self.cells.truncate(earlier.locations);
    }

    /// A value as the lecture would write it. A pointer is `&x`, or the name of a cell.
    pub fn text(&self, value: &Value, state: MachineState) -> String {
        match (value, self.language) {
            (Value::Ref(cell), _) if let Some(number) = self.cell_numbers.get(&cell.key) => {
                format!("l{number}")
            }
            (Value::Ref(cell), _) => {
                match (cell_name(cell, state.sources()), self.namesakes.get(&cell.key)) {
                    (None, _) => "a pointer".to_owned(),
                    (Some(name), Some(below @ 1..)) => format!("&{name}#{}", below + 1),
                    (Some(name), _) => format!("&{name}"),
                }
            }
            (Value::True, Language::TinyC) => "1".to_owned(),
            (Value::False | Value::Unit, Language::TinyC) => "0".to_owned(),
            _ => values::written(value, &Type::Unknown, state.heap(), VALUE_WIDTH),
        }
    }

    /// What IMP's environment holds for the name.
    pub fn bindable(&self, Binding { name, kind, value, shown, .. }: &Binding) -> Formula {
        let location = value.as_reference().and_then(|cell| self.cell_numbers.get(&cell.key));
        let (word, text) = match (kind, location) {
            (PhraseKind::DeclareProcedure, _) => ("procedure ", shortened(name, 20)),
            (PhraseKind::DeclareFunction, _) => ("function ", shortened(name, 20)),
            (_, Some(number)) => ("variable ", format!("l{number}")),
            _ => ("value ", shown.clone()),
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

    /// The current state. Two states that are written the same get the same name.
    pub fn now(&mut self, state: MachineState) -> State {
        let mut is_cut = false;
        let mut listed =
            |entries: &mut dyn Iterator<Item = Formula>, separator: &'static str, order: Order| {
                let mut shown: Vec<Formula> = entries.take(MAX_ENTRIES_SHOWN).collect();
                let more = entries.next().map(|_| vec![Math("…")]);
                is_cut |= more.is_some();
                shown.extend(more);
                if order == Order::Reversed {
                    shown.reverse();
                }
                shown.join(&Math(separator))
            };
        let maps =
            |name: String, sign, value: &Value| vec![Code(name), Math(sign), Code(self.text(value, state))];
        let cells = |sign| {
            self.cells
                .iter()
                .enumerate()
                .filter_map(move |(index, it)| Some(maps(format!("l{}", index + 1), sign, it.as_ref()?)))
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
                    Order::AsGiven,
                );
                [vec![Math("[")], entries, vec![Math("]")]].concat()
            }
            Language::TinyC => {
                let stack = listed(
                    &mut self
                        .chain(self.env)
                        .map(|(_, it)| vec![Code(format!("({})", self.declaration(it, state)))]),
                    ".",
                    Order::Reversed,
                );
                let heap = listed(&mut cells(" = ").rev(), ", ", Order::Reversed);
                let with = if heap.is_empty() { Vec::new() } else { vec![Words(" with ")] };
                [if stack.is_empty() { vec![Math("∘")] } else { stack }, with, heap].concat()
            }
            // The first locations are the program's own variables, and the last ones those of the running call.
            _ if self.cells.len() > MAX_ENTRIES_SHOWN => {
                let first = listed(&mut cells(" ↦ ").take(MAX_ENTRIES_SHOWN / 2), ", ", Order::AsGiven);
                let last = listed(&mut cells(" ↦ ").rev().take(MAX_ENTRIES_SHOWN / 2), ", ", Order::Reversed);
                is_cut = true;
                [vec![Math("[")], first, vec![Math(", …, ")], last, vec![Math("]")]].concat()
            }
            _ => [vec![Math("[")], listed(&mut cells(" ↦ "), ", ", Order::AsGiven), vec![Math("]")]].concat(),
        };
        let version = if is_cut { format!("{} {}", self.changes, self.env) } else { String::new() };
        let number = *self.numbers.entry(plain(&store) + &version).or_insert(self.stores.len());
        if number == self.stores.len() {
            self.stores.push(store);
        }
        State { store: number, locations: self.cells.len(), env: self.env }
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
            _ if *kind == PhraseKind::BindParameter => {
                format!("int &{} = {}", shortened(name, 20), self.text(value, state))
            }
            None | Some(Value::Unset) => start,
            Some(value) => format!("{start} = {}", self.text(value, state)),
        }
    }

    /// Numbers the stores that the lines mention without gaps, and explains them. `updates` says how some of
    /// them came from earlier ones.
    pub fn explain(&self, derivation: &mut Derivation, mut updates: HashMap<usize, Formula>) {
        let (letter, first) = match self.language {
            Language::While => ("σ", 1),
            Language::TinyC => ("g", 0),
            _ => ("sto", 0),
        };
        let mut mentions: Vec<&mut usize> = Vec::new();
        for formula in derivation.lines.iter_mut().map(|line| &mut line.formula).chain(updates.values_mut()) {
            find_mentions(formula, letter, &mut mentions);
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
                let start = vec![Piece::Named("env", number), Math(" = "), Words("overlay"), Math("(")];
                let end = vec![Math(", "), Piece::Named("env", binding.outer), Math(")")];
                derivation.key.push([start, self.bind_text(binding), end].concat());
            }
        }
        for (&store, number) in used.iter().zip(first..) {
            let mut entry = vec![Piece::Named(letter, number), Math(" = ")];
            if let Some(mut current) = updates.remove(&store) {
                current.push(Math(" = "));
                entry.push(Piece::Revised { current, earlier: Vec::new() });
            }
            entry.extend(self.stores[store].clone());
            derivation.key.push(entry);
        }
    }
}

/// Adds to `mentions` the number of each piece that is named with this letter.
fn find_mentions<'f>(formula: &'f mut Formula, letter: &str, mentions: &mut Vec<&'f mut usize>) {
    for piece in formula {
        match piece {
            Piece::Named(its, number) if *its == letter => mentions.push(number),
            Piece::Revised { current, earlier } => {
                find_mentions(current, letter, mentions);
                find_mentions(earlier, letter, mentions);
            }
            _ => {}
        }
    }
}
