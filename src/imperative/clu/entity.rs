//! What a name stands for in CLU.

use std::rc::Rc;

use crate::imperative::problem::EntityKind;
use crate::imperative::types::Type;

#[derive(Clone)]
pub enum Entity {
    Variable(Type),
    Constant(Type),
    Type(Type),
    Procedure(Rc<Signature>),
}

pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
}

impl Entity {
    pub fn kind(&self) -> EntityKind {
        match self {
            Entity::Variable(..) => EntityKind::Variable,
            Entity::Constant(..) => EntityKind::Constant,
            Entity::Type(..) => EntityKind::Type,
            Entity::Procedure(..) => EntityKind::Procedure,
        }
    }
}
