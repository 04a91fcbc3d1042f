//! Constants, and the variables that are not on the stack.

use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Look, lend};
use crate::lang::Span;
use crate::lang::machine::Reason;
use crate::lang::reader::Name;
use crate::lang::runtime::Value;

pub struct Literal(pub f64);

impl Evaluate for Literal {
    #[inline(always)]
    fn eval(&self, _: &mut Vm, _: &mut Frame) -> Eval<Value> {
        Ok(self.0.into())
    }
}

pub struct Constant(pub Value);

impl Evaluate for Constant {
    fn eval(&self, _: &mut Vm, _: &mut Frame) -> Eval<Value> {
        Ok(self.0.clone())
    }

    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, _: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        Ok(lend(&self.0, vm.machine.heap(), look))
    }
}

/// A variable from outside the running function.
pub struct Captured(pub usize);

impl Evaluate for Captured {
    #[inline(always)]
    fn eval(&self, _: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        Ok(frame.closure.captured[self.0].clone())
    }

    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        Ok(lend(&frame.closure.captured[self.0], vm.machine.heap(), look))
    }
}

/// A function of the running function's `letrec`.
pub struct Sibling(pub usize);

impl Evaluate for Sibling {
    fn eval(&self, _: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        Ok(Value::Closure(frame.closure.sibling(self.0)))
    }
}

/// A name from `define`.
pub struct Global {
    pub slot: usize,
    pub name: Name,
    pub span: Span,
}

impl Evaluate for Global {
    fn eval(&self, vm: &mut Vm, _: &mut Frame) -> Eval<Value> {
        match vm.machine.globals().get(self.slot) {
            Value::Unset => Err(vm.fail(Reason::UnknownName(self.name.clone()).at(self.span))),
            value => Ok(value.clone()),
        }
    }

    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        match vm.machine.globals().get(self.slot) {
            Value::Unset => {
                std::hint::cold_path();
                self.eval(vm, frame).map(Err)
            }
            value => Ok(lend(value, vm.machine.heap(), look)),
        }
    }
}
