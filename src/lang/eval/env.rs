//! Environments: what each local name stands for. The names from `define` are in the machine.
//!
//! An environment never changes. A rule that binds names makes a larger one around it, for its body alone.

use std::rc::Rc;

use crate::lang::reader::Name;
use crate::lang::runtime::{Closure, Value};

pub enum Env<'a> {
    /// At the top level.
    Empty,
    /// The environment that a function was made in.
    Captured(&'a Rc<Closure>),
    /// `outer[x0 ↦ v0, …]`
    Extended { outer: &'a Env<'a>, names: &'a [Name], values: &'a [Value] },
    /// `outer`, inside a `block`.
    Labelled { outer: &'a Env<'a>, label: &'a Name },
}

impl Env<'_> {
    /// `env[x0 ↦ v0, …]`, for as many names as there are values.
    pub fn extended<'a>(&'a self, names: &'a [Name], values: &'a [Value]) -> Env<'a> {
        Env::Extended { outer: self, names: &names[..values.len()], values }
    }

    /// `get(env, name)`: the latest binding wins.
    pub fn get(&self, name: &Name) -> Option<Value> {
        match self {
            Env::Empty => None,
            Env::Captured(closure) => closure.get(name),
            Env::Extended { outer, names, values } => match names.iter().rposition(|bound| bound == name) {
                Some(index) => Some(values[index].clone()),
                None => outer.get(name),
            },
            Env::Labelled { outer, .. } => outer.get(name),
        }
    }

    /// The values of `names`, for a closure to keep.
    pub fn capture(&self, names: &[Name]) -> Rc<[Value]> {
        names.iter().filter_map(|name| self.get(name)).collect()
    }

    /// Whether a `block` of the running function has this label.
    pub fn is_inside(&self, wanted: &Name) -> bool {
        match self {
            Env::Empty | Env::Captured(_) => false,
            Env::Extended { outer, .. } => outer.is_inside(wanted),
            Env::Labelled { outer, label } => *label == wanted || outer.is_inside(wanted),
        }
    }
}
