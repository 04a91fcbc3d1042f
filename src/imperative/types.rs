//! The types of the source languages. All but the simplest are CLU's. Two are equal if they have the same structure.

use std::fmt;
use std::rc::Rc;

use crate::lang::reader::Name;

/// Without this limit, each equate could double the size of a type.
pub const MAX_TYPE_PARTS: usize = 1000;

#[derive(Clone, Default, PartialEq)]
pub enum Type {
    Basic(&'static str),
    Of(&'static str, Rc<Type>),
    /// The fields or tags are in order of name.
    With(&'static str, Rc<[(Name, Type)]>),
    /// The type of a While variable, which has none. It also stands in after an error, so that one mistake is
    /// reported once.
    #[default]
    Unknown,
}

pub const INT: Type = Type::Basic("int");
pub const POINTER: Type = Type::Basic("int *");
pub const REAL: Type = Type::Basic("real");
pub const BOOL: Type = Type::Basic("bool");
pub const STRING: Type = Type::Basic("string");
pub const STREAM: Type = Type::Basic("stream");

impl Type {
    /// The keyword that it starts with.
    pub fn family(&self) -> &'static str {
        match self {
            Type::Basic(family) | Type::Of(family, _) | Type::With(family, _) => family,
            Type::Unknown => "",
        }
    }

    fn parts(&self) -> Vec<&Type> {
        match self {
            Type::Of(_, element) => vec![element],
            Type::With(_, fields) => fields.iter().map(|(_, field)| field).collect(),
            _ => Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Type::size).sum::<usize>()
    }

    /// Whether it or any part of it can change.
    pub fn is_mutable(&self) -> bool {
        matches!(self.family(), "array" | "record" | "variant" | "stream")
            || self.parts().into_iter().any(Type::is_mutable)
    }

    pub fn fits(&self, other: &Type) -> bool {
        self == other || self.has_unknown() || other.has_unknown()
    }

    fn has_unknown(&self) -> bool {
        *self == Type::Unknown || self.parts().into_iter().any(Type::has_unknown)
    }

    pub fn fields(&self) -> &[(Name, Type)] {
        if let Type::With(_, fields) = self { fields } else { &[] }
    }

    /// The field's position and type.
    pub fn field(&self, name: &str) -> Option<(usize, Type)> {
        self.fields()
            .iter()
            .position(|(field, _)| **field == *name)
            .map(|at| (at, self.fields()[at].1.clone()))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Basic(name) => f.write_str(name),
            Type::Of(family, element) => write!(f, "{family}[{element}]"),
            Type::With(family, fields) => {
                let fields: Vec<String> =
                    fields.iter().map(|(name, field)| format!("{name}: {field}")).collect();
                write!(f, "{family}[{}]", fields.join(", "))
            }
            Type::Unknown => f.write_str("?"),
        }
    }
}
