//! The rules that choose what runs next.

use std::hint::black_box;

use crate::eval::node::{Env, Eval, Node, Rule, Unwind, continue_with};
use crate::eval::{Fault, Machine};
use crate::runtime::Value;
use crate::source::Span;
use crate::syntax::Keyword;

/// An expression that is run for its truth.
pub trait Condition: 'static {
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool>;
}

/// Any expression as a condition. It must give a boolean.
pub struct Test {
    pub inner: Node,
    pub form: Keyword,
    pub span: Span,
}

impl Condition for Test {
    #[inline(always)]
    fn holds(&self, machine: &mut Machine, env: &mut Env) -> Eval<bool> {
        match self.inner.eval(machine, env)? {
            truth @ (Value::True | Value::False) => Ok(truth.into_truth()),
            other => Err(machine.not_a_boolean(self.form, other, &self.span)),
        }
    }
}

/// A condition as an expression.
pub struct Truth<Inner>(pub Inner);

impl<Inner: Condition> Rule for Truth<Inner> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        self.0.holds(machine, env).map(Value::from)
    }
}

/// `(if test then otherwise)`
///
/// ```text
/// value e0 env h = #t, h1     value e1 env h1 = v, h2
/// ───────────────────────────────────────────────────     and likewise e2 for #f
///        value (IfExp e0 e1 e2) env h = v, h2
/// ```
pub struct If<Inner> {
    pub test: Inner,
    pub then: Box<dyn Rule>,
    pub otherwise: Box<dyn Rule>,
}

impl<Inner: Condition> Rule for If<Inner> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let branch = self.test.holds(machine, env).map(|holds| {
            if holds {
                // Keeps this a real branch, which the processor can run ahead of.
                black_box(());
                &*self.then
            } else {
                &*self.otherwise
            }
        });
        continue_with(branch, machine, env)
    }
}

/// `(cond (test result) … (else otherwise))`: the result of the first test that holds.
pub struct Cond {
    pub clauses: Vec<(Test, Node)>,
    pub otherwise: Node,
}

impl Rule for Cond {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        for (test, result) in &self.clauses {
            if test.holds(machine, env)? {
                return result.eval(machine, env);
            }
        }
        self.otherwise.eval(machine, env)
    }
}

/// `(and test … last)` stops at `#f`, and `(or test … last)` at `#t`.
pub struct Logic {
    pub stops_at: bool,
    pub tests: Vec<Test>,
    pub last: Node,
}

impl Rule for Logic {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        for test in &self.tests {
            if test.holds(machine, env)? == self.stops_at {
                return Ok(self.stops_at.into());
            }
        }
        self.last.eval(machine, env)
    }
}

/// `(begin effect … last)`, and any body of several expressions.
pub struct Sequence<Effects> {
    pub effects: Effects,
    pub last: Box<dyn Rule>,
}

impl<Effects: AsRef<[Node]> + 'static> Rule for Sequence<Effects> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let done =
            self.effects.as_ref().iter().try_for_each(|effect| effect.eval(machine, env).map(Value::discard));
        continue_with(done.map(|()| &*self.last), machine, env)
    }
}

/// `(while test body …)` gives unit.
pub struct While {
    pub test: Test,
    pub body: Vec<Node>,
    /// The number of expressions in one turn.
    pub cost: usize,
    pub span: Span,
}

impl Rule for While {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        while self.test.holds(machine, env)? {
            machine.spend(self.cost, &self.span)?;
            for effect in &self.body {
                effect.eval(machine, env)?.discard();
            }
        }
        Ok(Value::Unit)
    }
}

/// `(block label body …)`: the body's value, or the value of a `leave` with this label.
pub struct Block {
    /// How many blocks of the same function are around it.
    pub level: usize,
    pub body: Node,
}

impl Rule for Block {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let height = machine.stack.len();
        self.body.eval(machine, env).or_else(|unwind| {
            let (_, value) = machine.leaving.take_if(|(level, _)| *level == self.level).ok_or(unwind)?;
            machine.pop_to(height);
            Ok(value)
        })
    }
}

/// `(leave label value)`
pub struct Leave {
    pub level: usize,
    pub value: Node,
}

impl Rule for Leave {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        machine.leaving = Some((self.level, self.value.eval(machine, env)?));
        Err(Unwind)
    }
}

/// A mistake that the compiler found. It counts only if it is reached, since a later `define` may mend it.
pub struct Fail<MakeFault>(pub MakeFault, pub Span);

impl<MakeFault: Fn() -> Fault + 'static> Rule for Fail<MakeFault> {
    fn eval(&self, machine: &mut Machine, _: &mut Env) -> Eval<Value> {
        Err(machine.raise((self.0)(), self.1))
    }
}
