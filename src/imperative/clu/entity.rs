//! What a name stands for in CLU.

use std::rc::Rc;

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
