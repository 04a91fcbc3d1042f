//! Pairs and functions. Each is metered, and none recurses when it is dropped.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};
use std::mem::take;
use std::rc::Rc;

use super::{Value, meter};
use crate::reader::Name;
use crate::source::Span;
use crate::syntax::{Builtin, Lambda};

pub struct Pair {
    pub car: Value,
    pub cdr: Value,
}

impl Pair {
    pub(super) fn new(car: Value, cdr: Value) -> Pair {
        meter::add(meter::counted_size::<Pair>());
        Pair { car, cdr }
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        meter::subtract(meter::counted_size::<Pair>());
        if can_chain(&self.car) || can_chain(&self.cdr) {
            dismantle([&mut self.car, &mut self.cdr]);
        }
    }
}

/// What all the closures of one `lambda` have in common.
pub struct Function {
    /// Where the evaluator keeps its code.
    pub id: usize,
    pub arity: usize,
    pub lambda: Rc<Lambda>,
    pub outer: Rc<Outer>,
    used_captures: OnceCell<Vec<usize>>,
}

/// The variables around a function. The functions of one `letrec` share this.
#[derive(Default)]
pub struct Outer {
    pub captured: Vec<Name>,
    pub places: HashMap<Name, Place>,
}

pub enum Place {
    Captured(usize),
    /// A function of the same `letrec`. It is not captured, because that would be a cycle of `Rc`s;
    /// its closure is made again from the same captured values when it is needed.
    Sibling {
        id: usize,
        lambda: Rc<Lambda>,
    },
}

impl Function {
    pub fn new(id: usize, lambda: Rc<Lambda>, outer: Rc<Outer>) -> Function {
        Function { id, arity: lambda.parameters.len(), lambda, outer, used_captures: OnceCell::new() }
    }

    /// The captured variables that this function, or a sibling that it mentions, uses.
    fn used_captures(&self) -> &[usize] {
        self.used_captures.get_or_init(|| {
            let (mut used, mut siblings) = (BTreeSet::new(), BTreeSet::new());
            let mut pending: Vec<&Name> = self.lambda.free.iter().collect();
            while let Some(name) = pending.pop() {
                match self.outer.places.get(name) {
                    Some(Place::Captured(index)) => drop(used.insert(*index)),
                    Some(Place::Sibling { id, lambda }) if siblings.insert(id) => {
                        pending.extend(&lambda.free)
                    }
                    _ => {}
                }
            }
            used.into_iter().collect()
        })
    }
}

/// A function with the values of the variables that it uses. Variables never change, so copies will do.
pub struct Closure {
    pub function: Rc<Function>,
    pub captured: Rc<[Value]>,
}

impl Closure {
    pub fn new(function: Rc<Function>, captured: Rc<[Value]>) -> Rc<Closure> {
        let closure = Closure { function, captured };
        meter::add(closure.bytes());
        Rc::new(closure)
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = (&Name, &Value)> {
        let names = &self.function.outer.captured;
        self.function.used_captures().iter().map(|&index| (&names[index], &self.captured[index]))
    }

    /// The same for every closure that one evaluation of a `lambda` or `letrec` binding stands for.
    pub fn identity(&self) -> (usize, usize) {
        (self.function.id, Rc::as_ptr(&self.captured).addr())
    }

    /// Siblings share their captured values, which count with the first to come and the last to go.
    fn bytes(&self) -> usize {
        let captured = meter::counted_size::<()>() + size_of_val(&*self.captured);
        meter::counted_size::<Closure>() + if Rc::strong_count(&self.captured) == 1 { captured } else { 0 }
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
        if let Some(captured) = Rc::get_mut(&mut self.captured).filter(|values| values.iter().any(can_chain))
        {
            dismantle(captured);
        }
    }
}

fn can_chain(value: &Value) -> bool {
    matches!(value, Value::Pair(_) | Value::Closure(_))
}

/// Drops the pairs and closures among `parts` in a loop, emptying each before it goes.
#[inline(never)]
fn dismantle<'a>(parts: impl IntoIterator<Item = &'a mut Value>) {
    // `next` spares a plain list the cost of allocating `later`.
    fn set_aside<'a>(
        parts: impl IntoIterator<Item = &'a mut Value>,
        next: &mut Option<Value>,
        later: &mut Vec<Value>,
    ) {
        for part in parts.into_iter().filter(|part| can_chain(part)) {
            later.extend(next.replace(take(part)));
        }
    }
    let (mut next, mut later) = (None, Vec::new());
    set_aside(parts, &mut next, &mut later);
    while let Some(value) = next.take().or_else(|| later.pop()) {
        match value {
            Value::Pair(mut pair) => {
                if let Some(Pair { car, cdr }) = Rc::get_mut(&mut pair) {
                    set_aside([car, cdr], &mut next, &mut later);
                }
            }
            Value::Closure(mut closure) => {
                if let Some(captured) = Rc::get_mut(&mut closure).and_then(|it| Rc::get_mut(&mut it.captured))
                {
                    set_aside(captured, &mut next, &mut later);
                }
            }
            _ => {}
        }
    }
}

/// A built-in function used as a value.
pub struct BuiltinValue {
    pub builtin: Builtin,
    /// Where its name was written. In `(map free cells)` that is the user's best idea of "freed here".
    pub mention: Span,
}
