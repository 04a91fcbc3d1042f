//! What a name stands for in IMP.

use std::rc::Rc;

use super::parse::{Formal, Type};

/// A type is `None` after an error, so that one mistake is reported once.
#[derive(Clone)]
pub enum Entity {
    Constant(Option<Type>),
    Variable(Type),
    Procedure(Rc<[Formal]>),
    Function(Rc<[Formal]>, Option<Type>),
}
