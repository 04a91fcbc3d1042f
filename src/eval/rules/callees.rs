//! How a tail call gets its operator's closure into the environment. A loop has that closure there already.

use std::rc::Rc;

use super::{Captured, Current, Global, Local, Sibling};
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::{Closure, Function, Value};

pub trait Callee: 'static {
    /// What is kept while the operands run.
    type Held;

    /// Evaluates the operator. If it is not a closure, this gives its value.
    fn hold(&self, machine: &mut Machine, env: &mut Env) -> Eval<Result<Self::Held, Value>>;

    fn function<'a>(&'a self, held: &'a Self::Held, env: &'a Env) -> &'a Function;

    fn install(&self, held: Self::Held, env: &mut Env);
}

/// An operator that may be any value.
pub trait Unknown: Rule {}

impl Unknown for Node {}
impl Unknown for Local {}
impl Unknown for Captured {}
impl Unknown for Global {}

impl<R: Unknown> Callee for R {
    type Held = Rc<Closure>;

    #[inline(always)]
    fn hold(&self, machine: &mut Machine, env: &mut Env) -> Eval<Result<Rc<Closure>, Value>> {
        self.view(machine, env, |operator, _| operator.as_closure().cloned())
    }

    fn function<'a>(&'a self, closure: &'a Rc<Closure>, _: &'a Env) -> &'a Function {
        &closure.function
    }

    #[inline(always)]
    fn install(&self, closure: Rc<Closure>, env: &mut Env) {
        env.closure = closure;
    }
}

impl Callee for Current {
    type Held = ();

    fn hold(&self, _: &mut Machine, _: &mut Env) -> Eval<Result<(), Value>> {
        Ok(Ok(()))
    }

    fn function<'a>(&'a self, (): &'a (), env: &'a Env) -> &'a Function {
        &env.closure.function
    }

    fn install(&self, (): (), _: &mut Env) {}
}

impl Callee for Sibling {
    type Held = ();

    fn hold(&self, _: &mut Machine, _: &mut Env) -> Eval<Result<(), Value>> {
        Ok(Ok(()))
    }

    fn function<'a>(&'a self, (): &'a (), _: &'a Env) -> &'a Function {
        &self.0
    }

    /// Siblings differ only in their function, so a closure that nothing else can see is used again.
    #[inline(always)]
    fn install(&self, (): (), env: &mut Env) {
        match Rc::get_mut(&mut env.closure) {
            Some(closure) => closure.function = self.0.clone(),
            None => env.closure = Closure::new(self.0.clone(), env.closure.captured.clone()),
        }
    }
}
