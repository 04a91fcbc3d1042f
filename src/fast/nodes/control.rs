//! The nodes that choose what runs next.

use std::hint::black_box;

use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Node, Unwind, continue_with};
use crate::lang::Span;
use crate::lang::machine::expect;
use crate::lang::runtime::Value;
use crate::lang::syntax::Keyword;

/// An expression that is used as a test, and so gives a Rust `bool`.
pub trait Condition: 'static {
    fn holds(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<bool>;
}

/// Any expression as the test of `form`.
pub struct Test {
    pub inner: Node,
    pub form: Keyword,
    pub span: Span,
}

impl Condition for Test {
    #[inline(always)]
    fn holds(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<bool> {
        self.inner.view(vm, frame, |value, _| value.as_boolean())?.or_else(|other| self.refuse(vm, other))
    }
}

impl Test {
    #[cold]
    #[inline(never)]
    fn refuse(&self, vm: &mut Vm, value: Value) -> Eval<bool> {
        vm.checked(|_| expect::boolean(self.form, value, self.span))
    }
}

/// An `if`. This node is also used for `cond`, `and`, `or` and `while`, and for a comparison that is not a test.
pub struct If<Inner> {
    pub test: Inner,
    pub then: Box<dyn Evaluate>,
    pub otherwise: Box<dyn Evaluate>,
}

impl<Inner: Condition> Evaluate for If<Inner> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let branch = self.test.holds(vm, frame).map(|holds| {
            if holds {
                // This stops the compiler from using a conditional move. The processor can predict a real branch,
                // which is faster.
                black_box(());
                &*self.then
            } else {
                &*self.otherwise
            }
        });
        continue_with(branch, vm, frame)
    }
}

pub struct Sequence {
    pub effects: Vec<Node>,
    pub last: Box<dyn Evaluate>,
}

impl Evaluate for Sequence {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let done = self.effects.iter().try_for_each(|effect| effect.eval(vm, frame).map(Value::discard));
        continue_with(done.map(|()| &*self.last), vm, frame)
    }
}

/// A `while` repeats an `if`, so that a comparison is compiled into its test too.
pub struct While {
    /// An `if` that runs a [`Round`], or else gives `#f`.
    pub test_and_round: Box<dyn Evaluate>,
}

impl Evaluate for While {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        loop {
            let has_run = self.test_and_round.eval(vm, frame)?;
            if !matches!(has_run, Value::True) {
                return Ok(Value::Unit);
            }
            has_run.discard();
        }
    }
}

/// The body of a `while`. It gives `#t`.
pub struct Round {
    pub body: Vec<Node>,
    pub size: usize,
    pub span: Span,
}

impl Evaluate for Round {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        vm.checked(|machine| machine.spend(self.size, &self.span))?;
        for effect in &self.body {
            effect.eval(vm, frame)?.discard();
        }
        Ok(Value::True)
    }
}

pub struct Block {
    /// How many blocks of the same function are around it.
    pub level: usize,
    pub body: Node,
}

impl Evaluate for Block {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.fast.stack.len();
        self.body.eval(vm, frame).or_else(|unwind| {
            let (_, value) = vm.fast.leaving.take_if(|(level, _)| *level == self.level).ok_or(unwind)?;
            vm.fast.stack.pop_to(height);
            Ok(value)
        })
    }
}

pub struct Leave {
    pub level: usize,
    pub value: Node,
}

impl Evaluate for Leave {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        vm.fast.leaving = Some((self.level, self.value.eval(vm, frame)?));
        Err(Unwind)
    }
}
