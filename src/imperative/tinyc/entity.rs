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
    /// Its name in RefLang, which has one set of names where TinyC has two.
    pub definition: Name,
    pub name: Span,
}
