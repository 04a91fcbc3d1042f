//! Constants and variables. None of them touches the heap.
//!
//! ```text
//! value (NumExp n) env h = n, h          value (VarExp x) env h = get(env, x), h
//! ```
//!
//! The compiler has already worked out which part of `env` holds each name.

use std::rc::Rc;

use crate::eval::node::{Env, Eval, Look, Rule, lend};
use crate::eval::{Fault, Machine};
use crate::reader::Name;
use crate::runtime::{Closure, Function, Value};
use crate::source::Span;

/// A number.
pub struct Literal(pub f64);

impl Rule for Literal {
    #[inline(always)]
    fn eval(&self, _: &mut Machine, _: &mut Env) -> Eval<Value> {
        Ok(self.0.into())
    }
}

/// Any other constant.
pub struct Constant(pub Value);

impl Rule for Constant {
    fn eval(&self, _: &mut Machine, _: &mut Env) -> Eval<Value> {
        Ok(self.0.clone())
    }
}

/// A parameter or a `let` variable.
pub struct Local(pub usize);

impl Rule for Local {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        Ok(machine.stack[env.base + self.0].clone())
    }

    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>> {
        Ok(lend(&machine.stack[env.base + self.0], &mut machine.heap, look))
    }
}

/// A variable from outside the running function.
pub struct Captured(pub usize);

impl Rule for Captured {
    #[inline(always)]
    fn eval(&self, _: &mut Machine, env: &mut Env) -> Eval<Value> {
        Ok(env.closure.captured[self.0].clone())
    }

    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>> {
        Ok(lend(&env.closure.captured[self.0], &mut machine.heap, look))
    }
}

/// A name from `define`. It is looked up each time, so earlier functions see a new definition.
pub struct Global {
    pub slot: usize,
    pub name: Name,
    pub span: Span,
}

impl Rule for Global {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, _: &mut Env) -> Eval<Value> {
        match machine.globals.get(self.slot) {
            Value::Unset => Err(machine.raise(Fault::UnknownName(self.name.clone()), self.span)),
            value => Ok(value.clone()),
        }
    }

    /// Nothing may be found in [`Value::Unset`].
    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>> {
        match look(machine.globals.get(self.slot), &mut machine.heap) {
            Some(found) => Ok(Ok(found)),
            None => self.eval(machine, env).map(Err),
        }
    }
}

/// The running function, by its `letrec` name.
pub struct Current;

impl Rule for Current {
    #[inline(always)]
    fn eval(&self, _: &mut Machine, env: &mut Env) -> Eval<Value> {
        Ok(Value::Closure(env.closure.clone()))
    }
}

/// Another function of the same `letrec`.
pub struct Sibling(pub Rc<Function>);

impl Rule for Sibling {
    fn eval(&self, _: &mut Machine, env: &mut Env) -> Eval<Value> {
        Ok(Value::Closure(Closure::new(self.0.clone(), env.closure.captured.clone())))
    }
}
