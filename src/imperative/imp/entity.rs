//! What a name stands for in IMP.

use std::rc::Rc;

use super::parse::{Formal, Type};
use crate::imperative::problem::EntityKind;

/// A type is `None` after an error, so that one mistake is reported once.
#[derive(Clone)]
pub enum Entity {
    Constant(Option<Type>),
    Variable(Type),
    Procedure(Rc<[Formal]>),
    Function(Rc<[Formal]>, Option<Type>),
}

impl Entity {
    pub fn kind(&self) -> EntityKind {
        match self {
            Entity::Constant(..) => EntityKind::Constant,
            Entity::Variable(..) => EntityKind::Variable,
            Entity::Procedure(..) => EntityKind::Procedure,
            Entity::Function(..) => EntityKind::Function,
        }
    }
}
