//! What a picture shows at one moment: names, frames, and the objects that they lead to.

use crate::lang::reader::Name;
use crate::tools::inspect::graph::NodeId;
use crate::tools::inspect::status::Status;

/// What identifies an object from one moment to the next.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    Name(Name),
    /// A frame's place in the stack, and then its heading (0) or a variable.
    Stack(usize, usize),
    Node(NodeId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Variable,
    Frame,
    Cell,
    Array,
    Record,
    Pair,
    List,
    Closure,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Live,
    /// The innermost frame.
    Running,
    /// Nothing reaches the cell. The status is `None` where it would cost too much to find out which kind of loss that is.
    Lost(Option<Status>),
    /// The cell is not in the heap, and these words say why.
    Gone(&'static str),
}

impl Condition {
    /// What is wrong, in full. `None` if nothing is.
    pub fn fault(self) -> Option<&'static str> {
        match self {
            Condition::Live | Condition::Running => None,
            Condition::Lost(status) => Some(status.map_or("lost", Status::words)),
            Condition::Gone(words) => Some(words),
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Heading {
    pub title: String,
    pub condition: Condition,
}

/// A place that holds a value. If there is an arrow, the text names what it points at.
#[derive(Clone, PartialEq)]
pub struct Field<Target> {
    pub label: String,
    pub text: String,
    pub target: Option<Target>,
    pub dangles: bool,
    pub is_empty_list: bool,
}

pub struct Object {
    pub key: Key,
    pub kind: Kind,
    pub heading: Heading,
    pub fields: Vec<Field<Key>>,
}

pub struct Scene {
    pub objects: Vec<Object>,
    pub captions: Vec<String>,
}
