//! Walks from the names and the frames, and makes a scene of what there is room for.

use std::any::Any;
use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use super::scene::{Condition, Field, Heading, Key, Kind, Object, Scene};
use crate::imperative::users_name;
use crate::inspect::stack::{Frame, Stack};
use crate::inspect::summary::{in_source_words, left_out, signature, summary};
use crate::machine::Machine;
use crate::runtime::{CellKey, RefVal, Role, Tie, Value};
use crate::session::{cell_name, is_machinery};
use crate::source::Language;
use crate::source::wording::{listed, shortened};

const MAX_NAMES: usize = 100;
const MAX_CELLS: usize = 100;
const MAX_OTHERS: usize = 200;
const MAX_FIELDS: usize = 32;
const MAX_VARIABLES: usize = 12;
/// Of a deeper stack, the outermost frame and the innermost ones are shown.
const MAX_FRAMES: usize = 6;
/// A longer list with no reference in it is shown as text.
const LONGEST_PLAIN_LIST: usize = 40;
const COUNTED_SLOTS: usize = 2048;
const FUNCTIONS_NAMED: usize = 8;
pub const TEXT_WIDTH: usize = 36;

/// The objects that have a place in the picture. Once one has, it keeps it.
#[derive(Default)]
pub struct Cast {
    admitted: HashSet<Key>,
    /// Cells stay in sight when nothing leads to them, and when they have gone.
    cells: Vec<(CellKey, i64, Role)>,
    /// An address is an identity only while nothing else can be given it.
    others: Vec<Box<dyn Any>>,
    /// A recursion over a list would otherwise fill a stepper with its tails.
    pub writes_short_data: bool,
}

impl Cast {
    /// Gives the cell a place if there is room. A member has one in its object, and a variable in its frame.
    pub fn invite(&mut self, cell: &RefVal, machine: &Machine) {
        let has_own_box = cell.tie.get() != Tie::Member && !is_variable(cell, machine);
        if has_own_box && !self.is_full() && self.admitted.insert(Key::Location(cell.loc)) {
            self.cells.push((cell.key, cell.loc, cell.role));
        }
    }

    pub fn is_full(&self) -> bool {
        self.cells.len() >= MAX_CELLS
    }

    fn admits(&mut self, key: &Key, anchor: impl FnOnce() -> Box<dyn Any>) -> bool {
        if self.others.len() < MAX_OTHERS && self.admitted.insert(key.clone()) {
            self.others.push(anchor());
        }
        self.admitted.contains(key)
    }

    /// `lost` gives the words for a cell that nothing reaches.
    pub fn scene(
        &mut self,
        machine: &Machine,
        stack: &Stack,
        lost: &dyn Fn(CellKey) -> Option<&'static str>,
    ) -> Scene {
        let (objects, met, rows, pending) = Default::default();
        let mut walk = Walk {
            cast: self,
            machine,
            lost,
            objects,
            met,
            rows,
            pending,
            cells_shown: 0,
            is_clu: machine.sources().has_any_in(Language::Clu),
        };
        let (functions, names_left_out) = walk.roots(stack);
        walk.expand();
        for (key, loc, role) in walk.cast.cells.clone() {
            match machine.heap().reference(key) {
                Some(cell) => drop(walk.location(cell)),
                None => walk.gone(
                    loc,
                    title(role, loc),
                    role,
                    if machine.options().gc { "collected" } else { "freed" },
                ),
            }
            walk.expand();
        }

        let is_empty = machine.heap().len() == 0 && walk.met.is_empty();
        let captions = [
            is_empty.then(|| "the heap is empty".to_owned()),
            (!functions.is_empty()).then(|| {
                format!(
                    "functions: {}",
                    listed(&functions[..functions.len().min(FUNCTIONS_NAMED)], functions.len())
                )
            }),
            left_out(count_cells(machine).saturating_sub(walk.cells_shown), names_left_out),
        ];
        Scene { objects: walk.objects, captions: captions.into_iter().flatten().collect() }
    }
}

/// Of the user's in another language, or of its translation's.
fn is_variable(cell: &RefVal, machine: &Machine) -> bool {
    cell_name(cell, machine.sources()).is_some() || is_machinery(cell, machine.sources())
}

/// How many cells there are to draw. In a large heap the variables are not told apart from them.
fn count_cells(machine: &Machine) -> usize {
    match machine.heap().slots() <= COUNTED_SLOTS {
        true => machine.heap().cells().filter(|cell| !is_variable(&cell.reference, machine)).count(),
        false => machine.heap().len(),
    }
}

fn title(role: Role, loc: i64) -> String {
    format!("{}loc:{loc}", role.prefix())
}

fn kind(role: Role) -> Kind {
    match role {
        Role::Plain => Kind::Cell,
        Role::Array => Kind::Array,
        Role::Record => Kind::Record,
    }
}

/// An object that has no fields yet: its index, its labels and values, and whether it is from another language.
type Unfilled<'m> = (usize, Vec<(String, &'m Value)>, bool);

struct Walk<'c, 'm> {
    cast: &'c mut Cast,
    machine: &'m Machine,
    lost: &'c dyn Fn(CellKey) -> Option<&'static str>,
    objects: Vec<Object>,
    met: HashSet<Key>,
    /// The cells that are another language's variables, and the rows that they are drawn as.
    rows: HashMap<i64, Key>,
    pending: VecDeque<Unfilled<'m>>,
    cells_shown: usize,
    /// Its arrays start at 1.
    is_clu: bool,
}

impl<'m> Walk<'_, 'm> {
    /// Gives the functions that capture nothing, which as boxes would crowd out the heap, and how many names do not fit.
    fn roots(&mut self, stack: &'m Stack) -> (Vec<String>, usize) {
        let (globals, mut functions) = (self.machine.globals(), Vec::new());
        for (name, value) in globals.iter().take(MAX_NAMES) {
            match value.as_closure() {
                Some(closure) if self.is_plain_function(value) && !closure.lambda.span.in_library() => {
                    functions
                        .push(shortened(if self.is_translated(value) { users_name(name) } else { name }, 20));
                }
                _ => self.row(Key::Name(name.clone()), name, value, self.is_translated(value)),
            }
        }
        let mut frames: Vec<&Frame> = stack.users_frames().rev().take(MAX_FRAMES).collect();
        let hidden = if frames.len() < MAX_FRAMES { 0 } else { stack.users_frames().count() - MAX_FRAMES };
        frames.pop_if(|_| hidden > 0).inspect(|_| frames.extend(stack.users_frames().next()));
        for (place, frame) in frames.iter().rev().enumerate() {
            let more = if place == 1 && hidden > 0 { format!("… {hidden} more, ") } else { String::new() };
            let condition = if place + 1 == frames.len() { Condition::Running } else { Condition::Live };
            self.add(Key::Stack(place, 0), Kind::Frame, more + &shortened(frame.title(), 24), condition);
            let skipped = frame.users_variables().count().saturating_sub(MAX_VARIABLES);
            for ((name, value), row) in frame.users_variables().skip(skipped).zip(1..) {
                self.row(Key::Stack(place, row), name, value, frame.is_translated);
            }
        }
        (functions, globals.iter().len().saturating_sub(MAX_NAMES))
    }

    fn is_translated(&self, value: &Value) -> bool {
        let span = value.as_reference().map(|cell| cell.made).or(value.as_closure().map(|it| it.lambda.span));
        span.is_some_and(|span| self.machine.sources().is_translated(span))
    }

    fn is_plain_function(&self, value: &Value) -> bool {
        value.as_closure().is_some_and(|it| self.is_translated(value) || it.variables().next().is_none())
    }

    /// In the other languages a variable is its cell, so the row shows what is in that.
    fn row(&mut self, key: Key, name: &str, mut value: &'m Value, is_translated: bool) {
        let own_cell = value.as_reference().filter(|cell| {
            let declared = cell_name(cell, self.machine.sources());
            declared.is_some_and(|it| it.eq_ignore_ascii_case(users_name(name)))
                && !self.rows.contains_key(&cell.loc)
        });
        if let Some(cell) = own_cell.and_then(|cell| self.machine.heap().cell(cell)) {
            self.rows.insert(cell.reference.loc, key.clone());
            value = &cell.value;
        }
        let label = match name.strip_prefix("caller-") {
            Some(formal) if is_translated => format!("{formal} goes out to"),
            _ => (if is_translated { users_name(name) } else { name }).to_owned(),
        };
        let kind = if matches!(key, Key::Name(_)) && !is_translated { Kind::Name } else { Kind::Variable };
        let index = self.add(key, kind, String::new(), Condition::Live);
        self.pending.push_back((index, vec![(label, value)], is_translated));
    }

    fn add(&mut self, key: Key, kind: Kind, title: String, condition: Condition) -> usize {
        self.objects.push(Object { key, kind, heading: Heading { title, condition }, fields: Vec::new() });
        self.objects.len() - 1
    }

    fn expand(&mut self) {
        while let Some((index, parts, is_translated)) = self.pending.pop_front() {
            let more = (parts.len() > MAX_FIELDS).then(|| Field {
                label: String::new(),
                text: "…".to_owned(),
                target: None,
                dangles: false,
            });
            let fields = parts
                .into_iter()
                .take(MAX_FIELDS)
                .map(|(label, part)| self.field(&label, part, is_translated));
            self.objects[index].fields = fields.chain(more).collect();
        }
    }

    fn field(&mut self, label: &str, value: &'m Value, is_translated: bool) -> Field<Key> {
        let text =
            || if is_translated { in_source_words(value, TEXT_WIDTH) } else { summary(value, TEXT_WIDTH) };
        let (target, text) = match value {
            Value::Ref(cell) => (self.location(cell), cell.to_string()),
            Value::Pair(_) if self.is_written_out(value) => (None, text()),
            Value::Pair(pair) => {
                let (key, halves) = (Key::Pair(Rc::as_ptr(pair).addr()), || {
                    vec![(String::new(), &pair.car), (String::new(), &pair.cdr)]
                });
                let is_shown = self.cast.admits(&key, || Box::new(Rc::downgrade(pair)));
                self.other(key, is_shown, Kind::Pair, "pair".to_owned(), halves)
                    .map_or_else(|| (None, text()), |key| (Some(key), "pair".to_owned()))
            }
            Value::Closure(closure) if self.is_translated(value) => (None, "a routine".to_owned()),
            Value::Closure(closure) if !self.is_plain_function(value) => {
                let key = Key::Closure(closure.identity());
                let is_shown = self.cast.admits(&key, || {
                    Box::new((Rc::downgrade(&closure.lambda), Rc::downgrade(&closure.captured)))
                });
                let variables = || {
                    closure
                        .variables()
                        .take(MAX_FIELDS + 1)
                        .map(|(name, it)| (name.to_string(), it))
                        .collect()
                };
                let target = self.other(
                    key,
                    is_shown,
                    Kind::Closure,
                    shortened(&signature(closure), TEXT_WIDTH),
                    variables,
                );
                (target, shortened(&signature(closure), TEXT_WIDTH))
            }
            _ => (None, text()),
        };
        let dangles = value.as_reference().is_some_and(|cell| self.machine.heap().cell(cell).is_none());
        Field { label: shortened(label, 24), text, target, dangles }
    }

    fn is_written_out(&self, list: &Value) -> bool {
        let is_long = list.pairs().nth(LONGEST_PLAIN_LIST).is_some();
        let is_short = || self.cast.writes_short_data && !summary(list, TEXT_WIDTH).ends_with('…');
        let is_drawn_already =
            list.sharing().is_some_and(|(at, _)| self.cast.admitted.contains(&Key::Pair(at)));
        !is_drawn_already && (is_long || is_short()) && list.references(MAX_OTHERS).0.is_empty()
    }

    fn other(
        &mut self,
        key: Key,
        is_shown: bool,
        kind: Kind,
        title: String,
        parts: impl FnOnce() -> Vec<(String, &'m Value)>,
    ) -> Option<Key> {
        if is_shown && self.met.insert(key.clone()) {
            let index = self.add(key.clone(), kind, title, Condition::Live);
            self.pending.push_back((index, parts(), false));
        }
        is_shown.then_some(key)
    }

    fn location(&mut self, reference: &RefVal) -> Option<Key> {
        let (key, machine) = (Key::Location(reference.loc), self.machine);
        if let Some(row) = self.rows.get(&reference.loc) {
            return Some(row.clone());
        }
        let cell = machine.heap().cell(reference);
        let reference = cell.map_or(reference, |cell| &cell.reference);
        cell.inspect(|_| self.cast.invite(reference, machine));
        let variable = cell_name(reference, machine.sources());
        let is_guest = cell.is_none() || variable.is_some() || reference.tie.get() == Tie::Member;
        if !(self.cast.admitted.contains(&key) || is_guest && self.cast.admits(&key, || Box::new(()))) {
            return None;
        }
        let title = variable.map_or_else(|| title(reference.role, reference.loc), |name| shortened(name, 24));
        match cell {
            None if machine.heap().was_allocated(reference.loc) => {
                self.gone(reference.loc, title, reference.role, "freed")
            }
            None => self.gone(reference.loc, title, reference.role, "never allocated"),
            Some(cell) if self.met.insert(key.clone()) => {
                let condition = (self.lost)(reference.key).map_or(Condition::Live, Condition::Lost);
                let index = self.add(key.clone(), kind(reference.role), title, condition);
                let parts = self.content(&cell.value);
                self.cells_shown += usize::from(!is_guest);
                self.pending.push_back((
                    index,
                    parts,
                    self.is_clu || machine.sources().is_translated(reference.made),
                ));
            }
            Some(_) => {}
        }
        Some(key)
    }

    fn gone(&mut self, loc: i64, title: String, role: Role, how: &'static str) {
        if self.met.insert(Key::Location(loc)) {
            self.add(Key::Location(loc), kind(role), title, Condition::Gone(how));
        }
    }

    /// A plain cell's one value, or what an array's or a record's members hold.
    fn content(&mut self, value: &'m Value) -> Vec<(String, &'m Value)> {
        let Value::Members(members) = value else { return vec![(String::new(), value)] };
        self.cells_shown += members.keys.len().min(MAX_FIELDS);
        let member = |(index, (&key, reference)): (usize, (&CellKey, &'m Value))| {
            let label = members.names().get(index).map_or_else(
                || (index + usize::from(self.is_clu)).to_string(),
                |name| name.content.to_string(),
            );
            (label, self.machine.heap().get(key).unwrap_or(reference))
        };
        members.keys.iter().zip(&members.cells).take(MAX_FIELDS + 1).enumerate().map(member).collect()
    }
}
