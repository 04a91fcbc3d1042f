//! Walks from the names and the frames, and makes a scene of what there is room for.

use std::collections::{HashMap, HashSet, VecDeque};

use super::scene::{Condition, Field, Heading, Key, Kind, Object, Scene};
use super::selection::{MAX_OTHER_NODES, Placed, Selection, has_own_box, is_variable, title};
use crate::imperative::types::Type;
use crate::imperative::{NameRole, cell_name, cell_type, language_at, shown_name, users_name, values};
use crate::lang::Span;
use crate::lang::runtime::{Cell, CellKey, Role, Value};
use crate::session::MachineState;
use crate::session::past::{Frame, Stack};
use crate::text::wording::{listed_up_to, shortened};
use crate::tools::inspect::definitions::Owner;
use crate::tools::inspect::graph::{Edge, Node, NodeId};
use crate::tools::inspect::summary::{left_out, signature, summary};

pub const MAX_NAMES: usize = 100;
const MAX_FIELDS: usize = 32;
const MAX_VARIABLES: usize = 12;
/// A frame has a box, and so has each of its `let`s. There may be a `let` for each variable that is shown.
pub(super) const BOXES_PER_FRAME: usize = MAX_VARIABLES + 1;
/// If the stack is deeper, only the outermost frame and the innermost ones are shown.
const MAX_FRAMES: usize = 6;
/// A longer list with no reference in it is shown as text.
const MAX_DRAWN_LIST_LENGTH: usize = 40;
const MAX_SLOTS_COUNTED: usize = 2048;
const MAX_FUNCTIONS_NAMED: usize = 8;
pub const TEXT_WIDTH: usize = 36;

/// Says whether a cell in the heap is live or lost.
pub type CellCondition<'a> = &'a dyn Fn(CellKey) -> Condition;

pub fn scene<'m>(
    selection: &mut Selection,
    state: MachineState<'m>,
    stack: &'m Stack,
    condition_of: CellCondition,
) -> Scene {
    let mut walk = Walk {
        selection,
        state,
        condition_of,
        objects: Vec::new(),
        met: HashSet::new(),
        rows: HashMap::new(),
        unfilled: VecDeque::new(),
        cells_shown: 0,
    };
    walk.top_level_heading(stack);
    let functions = walk.definitions(stack);
    walk.frames(stack);
    walk.fill_objects();
    for Placed { id, key, title, role } in walk.selection.cells.clone() {
        match state.heap().reference(key).and_then(|reference| state.heap().cell(reference)) {
            Some(cell) => _ = walk.visit(Node::Cell(cell), None),
            None => walk.gone(id, title, role, if state.options().gc { "collected" } else { "freed" }),
        }
        walk.fill_objects();
    }

    let mut captions = Vec::new();
    if state.heap().len() == 0 && walk.met.is_empty() {
        captions.push("the heap is empty".to_owned());
    }
    if !functions.is_empty() {
        captions.push(format!("functions: {}", listed_up_to(&functions, MAX_FUNCTIONS_NAMED)));
    }
    let names_left_out = state.globals().iter().len().saturating_sub(MAX_NAMES);
    if walk.selection.focus.is_none() {
        captions.extend(left_out(count_cells(state).saturating_sub(walk.cells_shown), names_left_out));
    } else if walk.selection.is_full() {
        captions.push("only the nearest cells are shown".to_owned());
    }
    Scene { objects: walk.objects, captions }
}

/// How many cells there are to draw. In a large heap the count includes variables, because leaving them out would be
/// slow.
fn count_cells(state: MachineState) -> usize {
    if state.heap().slots() > MAX_SLOTS_COUNTED {
        return state.heap().len();
    }
    state.heap().cells().filter(|cell| !is_variable(&cell.reference, state)).count()
}

fn kind(role: Role) -> Kind {
    match role {
        Role::Plain => Kind::Cell,
        Role::Array => Kind::Array,
        Role::Record => Kind::Record,
    }
}

fn typed_edges(object: values::Object) -> Vec<(Edge, Option<Type>)> {
    object
        .parts
        .into_iter()
        .map(|part| (Edge { label: part.label, value: part.value }, Some(part.of)))
        .collect()
}

/// An object that has no fields yet.
struct Unfilled<'m> {
    index: usize,
    /// Each with its value's type, if that value is to be written as one of the other languages would.
    edges: Vec<(Edge<'m>, Option<Type>)>,
}

struct Walk<'c, 'm> {
    selection: &'c mut Selection,
    state: MachineState<'m>,
    condition_of: CellCondition<'c>,
    objects: Vec<Object>,
    met: HashSet<NodeId>,
    /// The cells that are another language's variables, and the rows that they are drawn as.
    rows: HashMap<NodeId, Key>,
    unfilled: VecDeque<Unfilled<'m>>,
    cells_shown: usize,
}

impl<'m> Walk<'_, 'm> {
    /// Adds a row for each definition. Functions that capture nothing would crowd out the heap, so they get no row,
    /// and their names are the result.
    fn definitions(&mut self, stack: &Stack) -> Vec<String> {
        let mut functions = Vec::new();
        let focus = self.selection.focus.clone();
        let definitions = self.state.globals().with_places();
        for (name, value, place) in
            definitions.filter(|(name, ..)| focus.as_ref().is_none_or(|it| it == *name)).take(MAX_NAMES)
        {
            let is_users_function =
                value.as_closure().is_some_and(|closure| !closure.lambda.span.in_library());
            if is_users_function && self.node_of(value).is_none() {
                functions.push(shortened(shown_name(name, place, self.state.sources()), 20));
            } else if Owner::of(value, stack, self.state).is_top_level() {
                self.row(Key::Name(name.clone()), name, value, place);
            }
        }
        functions
    }

    fn frames(&mut self, stack: &'m Stack) {
        let sources = self.state.sources();
        let mut frames: Vec<&Frame> = stack.users_frames(sources).rev().take(MAX_FRAMES).collect();
        let hidden =
            if frames.len() < MAX_FRAMES { 0 } else { stack.users_frames(sources).count() - MAX_FRAMES };
        if hidden > 0 {
            frames.pop();
            frames.extend(stack.users_frames(sources).next());
        }
        for (height, frame) in frames.iter().rev().enumerate() {
            let more = if height == 1 && hidden > 0 { format!("… {hidden} more, ") } else { String::new() };
            let is_reflang = !sources.is_translated(frame.place);
            let mut place = height * BOXES_PER_FRAME;
            let mut last_heading = None;
            // RefLang's top level holds only the definitions, which are drawn already.
            if frame.function().is_some() || !is_reflang {
                let title = more + &shortened(frame.title(sources), 24);
                last_heading = Some(self.add(Key::Stack(place, 0), Kind::Frame, title, Condition::Live));
            }
            let owned = self.owned_definitions(frame, place, stack);
            let skipped = frame.users_variables(sources).count().saturating_sub(MAX_VARIABLES);
            for ((index, (name, value)), row) in
                frame.users_variables(sources).enumerate().skip(skipped).zip(owned + 1..)
            {
                if is_reflang && frame.starts_let(index) || last_heading.is_none() {
                    place += 1;
                    last_heading =
                        Some(self.add(Key::Stack(place, 0), Kind::Frame, "let".to_owned(), Condition::Live));
                }
                self.row(Key::Stack(place, row), name, value, frame.place);
            }
            if let Some(innermost) = last_heading.filter(|_| height + 1 == frames.len()) {
                self.objects[innermost].heading.condition = Condition::Running;
            }
        }
    }

    /// Names the box of the definitions, if it will stand above RefLang's frames. A name that points at something
    /// stands beside that instead.
    fn top_level_heading(&mut self, stack: &Stack) {
        let sources = self.state.sources();
        let has_frames = stack.users_frames(sources).any(|frame| !sources.is_translated(frame.place));
        let is_in_box =
            |(_, value): (_, &'m Value)| value.as_closure().is_none() && self.node_of(value).is_none();
        if has_frames && self.state.globals().iter().take(MAX_NAMES).any(is_in_box) {
            self.add(Key::Name("".into()), Kind::Frame, "top level".to_owned(), Condition::Live);
        }
    }

    /// Adds a row for each definition that is a local of this frame, and says how many there are.
    fn owned_definitions(&mut self, frame: &Frame, frame_place: usize, stack: &Stack) -> usize {
        let state = self.state;
        let mut count = 0;
        for (name, value, place) in state.globals().with_places().take(MAX_NAMES) {
            if Owner::of(value, stack, state).is(frame) {
                count += 1;
                self.row(Key::Stack(frame_place, count), name, value, place);
            }
        }
        count
    }

    /// The row of a name that is bound at `place`.
    fn row(&mut self, key: Key, name: &str, mut value: &'m Value, place: Span) {
        let sources = self.state.sources();
        let language = language_at(place, sources);
        let mut label = shown_name(name, place, sources).to_owned();
        let role = users_name(name, place, sources).map(|users| &users.role);
        let mut of = if let Some(NameRole::Constant(of)) = role { of.clone() } else { Type::Unknown };
        if role == Some(&NameRole::CopyOutTarget) {
            label += " goes out to";
        } else if let Some(node @ Node::Cell(cell)) = self.node_of(value)
            && cell_name(&cell.reference, sources)
                .is_some_and(|declared| declared.eq_ignore_ascii_case(&label))
            && !self.rows.contains_key(&node.id(self.state.heap()))
        {
            // In the other languages a variable is its cell, so the row shows what is in that.
            self.rows.insert(node.id(self.state.heap()), key.clone());
            value = &cell.value;
            of = cell_type(&cell.reference, sources).cloned().unwrap_or_default();
        }
        let kind =
            if matches!(key, Key::Name(_)) && language.is_none() { Kind::Name } else { Kind::Variable };
        let index = self.add(key, kind, String::new(), Condition::Live);
        self.unfilled
            .push_back(Unfilled { index, edges: vec![(Edge { label, value }, language.map(|_| of))] });
    }

    fn add(&mut self, key: Key, kind: Kind, title: String, condition: Condition) -> usize {
        self.objects.push(Object { key, kind, heading: Heading { title, condition }, fields: Vec::new() });
        self.objects.len() - 1
    }

    /// Gives each object its fields, and so meets more objects, until there are no more.
    fn fill_objects(&mut self) {
        while let Some(Unfilled { index, edges }) = self.unfilled.pop_front() {
            let mut fields = Vec::new();
            for (edge, of) in edges.iter().take(MAX_FIELDS) {
                fields.push(self.field(edge, of.as_ref()));
            }
            if edges.len() > MAX_FIELDS {
                fields.push(Field {
                    label: String::new(),
                    text: "…".to_owned(),
                    target: None,
                    dangles: false,
                    is_empty_list: false,
                });
            }
            self.objects[index].fields = fields;
        }
    }

    fn field(&mut self, Edge { label, value }: &Edge<'m>, of: Option<&Type>) -> Field<Key> {
        let node = self.node_of(value);
        let target = node.and_then(|node| self.visit(node, of));
        let text = match (value, node) {
            (Value::Ref(reference), _) if of.is_some() => title(reference, self.state),
            (Value::Ref(reference), _) => reference.to_string(),
            _ if self.is_routine(value) => "a routine".to_owned(),
            _ if let Some(of) = of => values::written(value, of, self.state.heap(), TEXT_WIDTH),
            (Value::Pair(_), _) if target.is_some() => "pair".to_owned(),
            (Value::Closure(closure), Some(_)) => shortened(&signature(closure), TEXT_WIDTH),
            _ => summary(value, TEXT_WIDTH),
        };
        let dangles = matches!(node, Some(Node::Dangling(_)));
        Field {
            label: shortened(label, 24),
            text,
            target,
            dangles,
            is_empty_list: matches!(value, Value::Nil),
        }
    }

    /// The node to draw for this value. `None` if it is written as text.
    fn node_of(&self, value: &'m Value) -> Option<Node<'m>> {
        let node = Node::of(value, self.state.heap())?;
        if let Node::Pair(..) = node {
            let is_long = value.pairs().nth(MAX_DRAWN_LIST_LENGTH).is_some();
            let is_short = self.selection.writes_short_data
                && summary(value, TEXT_WIDTH + 1).chars().count() <= TEXT_WIDTH;
            if (is_long || is_short)
                && !self.selection.includes(node.id(self.state.heap()))
                && value.references(MAX_OTHER_NODES).0.is_empty()
            {
                return None;
            }
        }
        if self.is_routine(value) { None } else { Some(node) }
    }

    /// Whether it is a function or a procedure in one of the other languages.
    fn is_routine(&self, value: &Value) -> bool {
        value.as_closure().is_some_and(|closure| self.state.sources().is_translated(closure.lambda.span))
    }

    /// Adds the node's object if it is new. Gives its key, unless there is no room for it.
    fn visit(&mut self, node: Node<'m>, of: Option<&Type>) -> Option<Key> {
        if let Some(row) = self.rows.get(&node.id(self.state.heap())) {
            return Some(row.clone());
        }
        if !self.selection.include(node, self.state) {
            return None;
        }
        let key = Key::Node(node.id(self.state.heap()));
        match node {
            Node::Dangling(reference) => {
                let how =
                    if self.state.heap().was_allocated(reference.loc) { "freed" } else { "never allocated" };
                self.gone(node.id(self.state.heap()), title(reference, self.state), reference.role, how);
            }
            _ if !self.met.insert(node.id(self.state.heap())) => {}
            Node::Cell(cell) => self.cell(cell, of),
            Node::Pair(value, _)
                if let Some(object) =
                    of.and_then(|of| values::Object::of(value, of, self.state.heap(), MAX_FIELDS + 1)) =>
            {
                let kind = if object.family == "sequence" { Kind::Array } else { Kind::Record };
                let index = self.add(key.clone(), kind, object.family.to_owned(), Condition::Live);
                self.unfilled.push_back(Unfilled { index, edges: typed_edges(object) });
            }
            Node::Pair(..) => {
                let index = self.add(key.clone(), Kind::Pair, "pair".to_owned(), Condition::Live);
                let edges = node
                    .edges(2)
                    .into_iter()
                    .map(|edge| (Edge { label: String::new(), ..edge }, None))
                    .collect();
                self.unfilled.push_back(Unfilled { index, edges });
            }
            Node::Closure(_, closure) => {
                let index = self.add(
                    key.clone(),
                    Kind::Closure,
                    shortened(&signature(closure), TEXT_WIDTH),
                    Condition::Live,
                );
                self.unfilled.push_back(Unfilled {
                    index,
                    edges: node.edges(MAX_FIELDS + 1).into_iter().map(|edge| (edge, None)).collect(),
                });
            }
        }
        Some(key)
    }

    /// The cells of an array's or a record's members are drawn inside its box.
    fn cell(&mut self, cell: &'m Cell, of: Option<&Type>) {
        let node = Node::Cell(cell);
        let reference = &cell.reference;
        let heap = self.state.heap();
        let condition = (self.condition_of)(reference.key);
        let index =
            self.add(Key::Node(node.id(heap)), kind(reference.role), title(reference, self.state), condition);
        let mut edges = Vec::new();
        if self.state.sources().is_translated(reference.made) {
            let known = self.selection.types.entry(node.id(heap)).or_default();
            if let Some(of) = of.filter(|of| **of != Type::Unknown) {
                known.clone_from(of);
            }
            edges = match values::Object::in_cell(reference, known, heap, MAX_FIELDS + 1) {
                Some(object) => typed_edges(object),
                None => vec![(
                    Edge { label: String::new(), value: &cell.value },
                    Some(cell_type(reference, self.state.sources()).cloned().unwrap_or_default()),
                )],
            };
        } else {
            for mut edge in node.edges(MAX_FIELDS + 1) {
                if let Some(Node::Cell(member)) =
                    Node::of(edge.value, heap).filter(|_| reference.role != Role::Plain)
                {
                    edge.value = &member.value;
                }
                edges.push((edge, None));
            }
        }
        if let Value::Members(members) = &cell.value {
            self.cells_shown += members.cells.len().min(MAX_FIELDS);
        }
        if has_own_box(reference, self.state) {
            self.cells_shown += 1;
        }
        self.unfilled.push_back(Unfilled { index, edges });
    }

    fn gone(&mut self, id: NodeId, title: String, role: Role, how: &'static str) {
        if self.met.insert(id) {
            self.add(Key::Node(id), kind(role), title, Condition::Gone(how));
        }
    }
}
