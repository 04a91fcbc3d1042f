//! The nodes that make variables and closures. A new variable is a value pushed on the stack.

use std::rc::Rc;

use crate::fast::Vm;
use crate::fast::node::{Eval, Frame, Node, Rule, continue_with};
use crate::runtime::{Closure, Value};
use crate::source::Span;
use crate::syntax;

/// `let` or `let*`, which differ only in the names that each value can see.
pub struct Let<Values, const TAIL: bool> {
    pub values: Values,
    pub body: Box<dyn Rule>,
}

impl<Values: AsRef<[Node]> + 'static, const TAIL: bool> Rule for Let<Values, TAIL> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.fast.stack.len();
        let result = continue_with(vm.push_all(self.values.as_ref(), frame).map(|_| &*self.body), vm, frame);
        // In tail position the variables end with the call.
        if !TAIL && result.is_ok() {
            vm.fast.stack.pop_to(height);
        }
        result
    }
}

pub struct LetLocal {
    pub values: Vec<Node>,
    pub body: Node,
    pub end: Span,
}

impl Rule for LetLocal {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let (height, mut bound) = (vm.fast.stack.len(), 0);
        let bind = |node: &Node| vm.push_all(std::slice::from_ref(node), frame).map(|_| bound += 1);
        let result = self.values.iter().try_for_each(bind).and_then(|()| self.body.eval(vm, frame));
        if vm.fast.failure.is_none() {
            vm.fast.stack.pop_to(height + bound);
            for _ in 0..bound {
                let value = vm.fast.stack.pop();
                vm.checked(|machine| machine.end_variable(value, self.end))?;
            }
        }
        result
    }
}

pub struct Letrec {
    pub syntax: Rc<syntax::Letrec>,
    pub captures: Vec<Node>,
    pub body: Node,
}

impl Rule for Letrec {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let height = vm.fast.stack.len();
        for closure in Closure::all_of(&self.syntax, capture(&self.captures, vm, frame)) {
            vm.fast.stack.push(closure);
        }
        let value = self.body.eval(vm, frame)?;
        vm.fast.stack.pop_to(height);
        Ok(value)
    }
}

pub struct Lambda {
    pub syntax: Rc<syntax::Lambda>,
    pub captures: Vec<Node>,
}

impl Rule for Lambda {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        Ok(Value::Closure(Closure::new(&self.syntax, capture(&self.captures, vm, frame))))
    }
}

fn capture(variables: &[Node], vm: &mut Vm, frame: &mut Frame) -> Rc<[Value]> {
    // These are all local variables, and reading one cannot fail.
    variables.iter().map(|variable| variable.eval(vm, frame).unwrap_or_default()).collect()
}
