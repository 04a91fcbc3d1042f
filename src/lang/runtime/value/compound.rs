//! Pairs and functions. Each counts against the memory limit. Dropping one uses a loop, since recursion could
//! overflow the stack.

use std::mem::take;
use std::rc::Rc;

use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::{Value, meter};
use crate::lang::syntax::{Builtin, Lambda, Letrec, Place};

pub struct Pair {
    pub car: Value,
    pub cdr: Value,
}

impl Pair {
    pub(super) fn new(car: Value, cdr: Value) -> Pair {
        meter::add(meter::rc_size_of::<Pair>());
        Pair { car, cdr }
    }
}

impl Drop for Pair {
    fn drop(&mut self) {
        meter::subtract(meter::rc_size_of::<Pair>());
        if can_chain(&self.car) || can_chain(&self.cdr) {
            drop_in_a_loop([&mut self.car, &mut self.cdr]);
        }
    }
}

/// The lecture's `FunVal`: a `lambda`, and the part of its environment that it uses. Variables never change,
/// so copies of their values will do.
pub struct Closure {
    pub lambda: Rc<Lambda>,
    /// The values of `lambda.outer.captured`.
    pub captured: Rc<[Value]>,
    letrec: Option<Rc<Letrec>>,
}

impl Closure {
    pub fn new(lambda: &Rc<Lambda>, captured: Rc<[Value]>) -> Rc<Closure> {
        Closure { lambda: lambda.clone(), captured, letrec: None }.metered()
    }

    /// The functions of a `letrec`, which see each other.
    pub fn all_of(letrec: &Rc<Letrec>, captured: Rc<[Value]>) -> impl ExactSizeIterator<Item = Value> {
        letrec.functions.iter().map(move |lambda| {
            let lambda = lambda.clone();
            let captured = captured.clone();
            let letrec = Some(letrec.clone());
            Value::Closure(Closure { lambda, captured, letrec }.metered())
        })
    }

    /// The value of a variable from outside the function.
    pub fn get(self: &Rc<Closure>, name: &str) -> Option<Value> {
        Some(match *self.lambda.outer.places.get(name)? {
            Place::Captured(index) => self.captured[index].clone(),
            Place::Sibling(index) => Value::Closure(self.sibling(index)),
        })
    }

    pub fn sibling(self: &Rc<Closure>, index: usize) -> Rc<Closure> {
        let lambda = &self.siblings()[index];
        if Rc::ptr_eq(lambda, &self.lambda) {
            return self.clone();
        }
        Closure { lambda: lambda.clone(), captured: self.captured.clone(), letrec: self.letrec.clone() }
            .metered()
    }

    pub fn siblings(&self) -> &[Rc<Lambda>] {
        self.letrec.as_ref().map_or(&[], |letrec| &letrec.functions)
    }

    pub fn variables(&self) -> impl DoubleEndedIterator<Item = (&Name, &Value)> {
        let used = self.lambda.used_captures(self.siblings()).iter();
        used.map(|&index| (&self.lambda.outer.captured[index], &self.captured[index]))
    }

    /// What `=` compares. It is the same for all the closures that stand for one evaluation of a `lambda` or a
    /// `letrec` binding.
    pub fn identity(&self) -> (usize, usize) {
        (Rc::as_ptr(&self.lambda).addr(), Rc::as_ptr(&self.captured).addr())
    }

    fn metered(self) -> Rc<Closure> {
        meter::add(self.bytes());
        Rc::new(self)
    }

    /// The functions of a `letrec` share their captured values, but each is charged for all of them.
    fn bytes(&self) -> usize {
        meter::rc_size_of::<Closure>() + meter::rc_size(size_of_val(&*self.captured))
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
        if let Some(captured) = Rc::get_mut(&mut self.captured).filter(|values| values.iter().any(can_chain))
        {
            drop_in_a_loop(captured);
        }
    }
}

fn can_chain(value: &Value) -> bool {
    matches!(value, Value::Pair(_) | Value::Closure(_))
}

/// Drops the pairs and closures among `parts` in a loop, emptying each before it goes.
#[inline(never)]
fn drop_in_a_loop<'a>(parts: impl IntoIterator<Item = &'a mut Value>) {
    // A plain list needs only `next`, so `later` never allocates for one.
    fn set_aside<'a>(
        parts: impl IntoIterator<Item = &'a mut Value>,
        next: &mut Option<Value>,
        later: &mut Vec<Value>,
    ) {
        for part in parts.into_iter().filter(|part| can_chain(part)) {
            later.extend(next.replace(take(part)));
        }
    }
    let mut next = None;
    let mut later = Vec::new();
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
    /// Where the function's name was written. In `(map free cells)`, that is the best place to show as "freed here".
    pub mention: Span,
}

impl BuiltinValue {
    pub fn new(builtin: Builtin, mention: Span) -> Rc<BuiltinValue> {
        meter::add(meter::rc_size_of::<BuiltinValue>());
        Rc::new(BuiltinValue { builtin, mention })
    }
}

impl Drop for BuiltinValue {
    fn drop(&mut self) {
        meter::subtract(meter::rc_size_of::<BuiltinValue>());
    }
}
