//! The values of RefLang.

mod compound;
mod members;
mod string;

use std::rc::Rc;

pub use compound::{BuiltinValue, Closure, Pair};
pub use members::{Fields, Members};
pub use string::Str;

use crate::lang::reader::Text;
use crate::lang::runtime::{RefVal, Role};

/// Every variant holds at most one word, an integer or a pointer, so that a function can return a value in two
/// registers. That is why an `f64` is kept as its bits, and why each boolean is a variant.
#[derive(Default)]
pub enum Value {
    Number(Number),
    False,
    True,
    #[default]
    Unit,
    /// The empty list.
    Nil,
    /// The content of an empty cell or an unbound global. No expression evaluates to it.
    Unset,
    /// The content of an array's or a record's first cell. No expression evaluates to it.
    Members(Rc<Members>),
    Str(Rc<Str>),
    Pair(Rc<Pair>),
    Closure(Rc<Closure>),
    Builtin(Rc<BuiltinValue>),
    /// A reference to a plain cell, or to the first cell of an array or a record.
    Ref(RefVal),
}

impl Clone for Value {
    /// This does what a derived `clone` does, but faster. Ruling out an overflow of the owner count first lets the
    /// compiler use the same few instructions for every variant that has owners.
    #[inline(always)]
    fn clone(&self) -> Value {
        match self.owners() {
            None => self.clone_by_variant(),
            Some(usize::MAX) => unreachable!("no memory holds so many owners"),
            Some(_) => self.clone_by_variant(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Number(u64);

impl Number {
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Value {
        Value::Number(Number(number.to_bits()))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        if truth { Value::True } else { Value::False }
    }
}

impl From<&Text> for Value {
    fn from(text: &Text) -> Value {
        text.clone().into()
    }
}

impl From<Text> for Value {
    fn from(text: Text) -> Value {
        Value::Str(Rc::new(Str::typed(text)))
    }
}

impl From<String> for Value {
    fn from(content: String) -> Value {
        Value::Str(Rc::new(Str::computed(content)))
    }
}

/// The kinds that messages name and that a typed heap tells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Boolean,
    String,
    List,
    Function,
    Reference,
    Array,
    Record,
    Unit,
}

impl Value {
    pub fn cons(car: Value, cdr: Value) -> Value {
        Value::Pair(Rc::new(Pair::new(car, cdr)))
    }

    pub fn list(items: impl DoubleEndedIterator<Item = Value>) -> Value {
        items.rfold(Value::Nil, |rest, item| Value::cons(item, rest))
    }

    pub fn kind(&self) -> Kind {
        match self {
            Value::Number(_) => Kind::Number,
            Value::False | Value::True => Kind::Boolean,
            Value::Unit | Value::Unset | Value::Members(_) => Kind::Unit,
            Value::Nil | Value::Pair(_) => Kind::List,
            Value::Str(_) => Kind::String,
            Value::Closure(_) | Value::Builtin(_) => Kind::Function,
            Value::Ref(reference) => match reference.role {
                Role::Plain => Kind::Reference,
                Role::Array => Kind::Array,
                Role::Record => Kind::Record,
            },
        }
    }

    /// Whether the value owns no memory.
    #[inline(always)]
    pub fn is_immediate(&self) -> bool {
        self.owners().is_none()
    }

    /// How many values share this one's memory, if it has any.
    #[inline(always)]
    fn owners(&self) -> Option<usize> {
        match self {
            Value::Number(_) | Value::False | Value::True | Value::Unit | Value::Nil | Value::Unset => None,
            Value::Members(members) => Some(Rc::strong_count(members)),
            Value::Str(text) => Some(Rc::strong_count(text)),
            Value::Pair(pair) => Some(Rc::strong_count(pair)),
            Value::Closure(closure) => Some(Rc::strong_count(closure)),
            Value::Builtin(function) => Some(Rc::strong_count(function)),
            Value::Ref(reference) => Some(reference.copies()),
        }
    }

    #[inline(always)]
    fn clone_by_variant(&self) -> Value {
        match self {
            Value::Number(number) => Value::Number(*number),
            Value::False => Value::False,
            Value::True => Value::True,
            Value::Unit => Value::Unit,
            Value::Nil => Value::Nil,
            Value::Unset => Value::Unset,
            Value::Str(text) => Value::Str(text.clone()),
            Value::Pair(pair) => Value::Pair(pair.clone()),
            Value::Closure(closure) => Value::Closure(closure.clone()),
            Value::Builtin(function) => Value::Builtin(function.clone()),
            Value::Ref(reference) => Value::Ref(reference.clone()),
            Value::Members(members) => Value::Members(members.clone()),
        }
    }

    /// This does what `drop` does, but faster: it needs a function call only if this is the last owner.
    #[inline(always)]
    pub fn discard(self) {
        match self.owners() {
            None => std::mem::forget(self),
            Some(1) => self.drop_last_owner(),
            Some(_) => self.drop_by_variant(),
        }
    }

    #[inline(never)]
    fn drop_last_owner(self) {
        self.drop_by_variant();
    }

    #[inline(always)]
    fn drop_by_variant(self) {
        match self {
            Value::Members(members) => drop(members),
            Value::Str(text) => drop(text),
            Value::Pair(pair) => drop(pair),
            Value::Closure(closure) => drop(closure),
            Value::Builtin(function) => drop(function),
            Value::Ref(reference) => drop(reference),
            immediate => std::mem::forget(immediate),
        }
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        if let Value::Number(number) = self { Some(number.get()) } else { None }
    }

    #[inline(always)]
    pub fn as_boolean(&self) -> Option<bool> {
        match self {
            Value::True => Some(true),
            Value::False => Some(false),
            _ => None,
        }
    }

    /// The chain of pairs that starts here.
    pub fn pairs(&self) -> impl Iterator<Item = &Pair> {
        std::iter::successors(self.as_pair(), |pair| pair.cdr.as_pair())
    }

    pub fn as_closure(&self) -> Option<&Rc<Closure>> {
        if let Value::Closure(closure) = self { Some(closure) } else { None }
    }

    pub fn as_reference(&self) -> Option<&RefVal> {
        if let Value::Ref(reference) = self { Some(reference) } else { None }
    }

    pub fn as_pair(&self) -> Option<&Pair> {
        if let Value::Pair(pair) = self { Some(pair) } else { None }
    }

    /// `None` unless this is a proper list.
    pub fn list_length(&self) -> Option<usize> {
        let (length, end) = self.pairs().fold((0, self), |(length, _), pair| (length + 1, &pair.cdr));
        matches!(end, Value::Nil).then_some(length)
    }

    /// What `=` says of two values that are not both pairs. References and functions compare by identity, and the
    /// rest by content.
    #[inline(always)]
    pub fn same_atom(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => a.get() == b.get(),
            (Value::Str(a), Value::Str(b)) => a.content == b.content,
            (Value::Ref(a), Value::Ref(b)) => a.is_same_cell(b),
            (Value::Closure(a), Value::Closure(b)) => a.identity() == b.identity(),
            (Value::Builtin(a), Value::Builtin(b)) => a.builtin == b.builtin,
            _ => self.is_immediate() && std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_is_two_words() {
        assert_eq!(size_of::<Value>(), 16);
        assert_eq!(size_of::<Result<Value, ()>>(), 16);
    }
}
