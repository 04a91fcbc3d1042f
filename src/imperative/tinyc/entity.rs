//! What a name stands for in TinyC.

use std::rc::Rc;

use super::parse::Type;
use crate::lang::Span;
use crate::lang::reader::Name;

#[derive(Clone)]
pub enum Entity {
    Variable(Type),
    Function(Rc<Signature>),
}

pub struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
    /// The function's name in RefLang. It may differ, because a TinyC function and variable can share a name.
    pub definition: Name,
    pub name: Span,
}
