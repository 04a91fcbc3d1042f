//! The rules that extend the environment. A new variable is a value pushed on the machine's stack.

use std::rc::Rc;

use super::functions::capture;
use crate::eval::Machine;
use crate::eval::node::{Env, Eval, Node, Rule, continue_with};
use crate::runtime::{Closure, Function, Value};
use crate::source::Span;

/// `(let ((x e) …) body)`. It serves `let*` too, which differs only in the names that each `e` can see.
///
/// ```text
/// value e0 env h = v0, h0   …   value body env[x0 ↦ v0, …] hn = v, h'
/// ───────────────────────────────────────────────────────────────────
///           value (LetExp ((x0 e0) …) body) env h = v, h'
/// ```
pub struct Let<Values, const TAIL: bool> {
    pub values: Values,
    pub body: Box<dyn Rule>,
}

impl<Values: AsRef<[Node]> + 'static, const TAIL: bool> Rule for Let<Values, TAIL> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let height = machine.stack.len();
        let result =
            continue_with(machine.push_all(self.values.as_ref(), env).map(|_| &*self.body), machine, env);
        // In tail position the variables end with the call.
        if !TAIL && result.is_ok() {
            machine.pop_to(height);
        }
        result
    }
}

/// `(let-local ((x e) …) body)`: a `let*` that frees its cells when the body ends or is left.
pub struct LetLocal {
    pub values: Vec<Node>,
    pub body: Node,
    pub end: Span,
}

impl Rule for LetLocal {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let height = machine.stack.len();
        let mut bound = 0;
        let bind = |node: &Node| machine.push_all(std::slice::from_ref(node), env).map(|_| bound += 1);
        let result = self.values.iter().try_for_each(bind).and_then(|()| self.body.eval(machine, env));
        if machine.failure.is_none() {
            machine.free_variables(height, bound, self.end)?;
        }
        result
    }
}

impl Machine {
    #[inline(never)]
    fn free_variables(&mut self, height: usize, count: usize, end: Span) -> Eval<()> {
        self.pop_to(height + count);
        let leaving = self.leaving.take();
        for _ in 0..count {
            // With a collector, a variable lives for as long as something points at it.
            if let Some(Value::Ref(cell)) = self.stack.pop().filter(|_| !self.options.gc) {
                self.remove(&cell, end)?;
            }
        }
        self.leaving = leaving;
        Ok(())
    }
}

/// `(letrec ((f (lambda …)) …) body)`: each function can see all the others.
pub struct Letrec {
    pub functions: Vec<Rc<Function>>,
    pub captures: Vec<Node>,
    pub body: Node,
}

impl Rule for Letrec {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let height = machine.stack.len();
        let mut captured = capture(&self.captures, machine, env);
        for function in &self.functions {
            let closure = Closure::new(function.clone(), captured);
            captured = closure.captured.clone();
            machine.stack.push(Value::Closure(closure));
        }
        drop(captured);
        let value = self.body.eval(machine, env)?;
        machine.pop_to(height);
        Ok(value)
    }
}
