//! Keeps an operand's value while later operands run, without a copy if it is a variable or a constant.

use super::{Constant, Deref, Global, Literal, Local, Select};
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule};
use crate::runtime::Value;

pub trait Operand: 'static {
    type Held;

    fn hold(&self, machine: &mut Machine, env: &mut Env) -> Eval<Self::Held>;

    fn lend<'a>(&'a self, held: &'a Self::Held, machine: &'a Machine) -> &'a Value;

    /// The value to keep, for a rule that must hand over to its built-in function.
    #[inline(always)]
    fn take(&self, held: Self::Held, machine: &Machine) -> Value {
        self.lend(&held, machine).clone()
    }

    /// `drop`, but in line.
    fn release(_: Self::Held) {}
}

/// An operand that is held by keeping its value.
pub trait Kept: Rule {}

impl Kept for Node {}
impl Kept for Literal {}
impl Kept for Global {}
impl Kept for Deref<Local> {}
impl Kept for Select<Local, true> {}

impl<R: Kept> Operand for R {
    type Held = Value;

    #[inline(always)]
    fn hold(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        self.eval(machine, env)
    }

    fn lend<'a>(&'a self, held: &'a Value, _: &'a Machine) -> &'a Value {
        held
    }

    #[inline(always)]
    fn take(&self, held: Value, _: &Machine) -> Value {
        held
    }

    #[inline(always)]
    fn release(held: Value) {
        held.discard();
    }
}

/// A variable never changes, so its place on the stack is enough.
impl Operand for Local {
    type Held = usize;

    fn hold(&self, _: &mut Machine, env: &mut Env) -> Eval<usize> {
        Ok(env.base + self.0)
    }

    fn lend<'a>(&'a self, held: &'a usize, machine: &'a Machine) -> &'a Value {
        &machine.stack[*held]
    }
}

impl Operand for Constant {
    type Held = ();

    fn hold(&self, _: &mut Machine, _: &mut Env) -> Eval<()> {
        Ok(())
    }

    fn lend<'a>(&'a self, (): &'a (), _: &'a Machine) -> &'a Value {
        &self.0
    }
}
