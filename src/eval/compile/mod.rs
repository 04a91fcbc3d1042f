//! Turns syntax into rules: names become slots, and each call gets the rule for its operator.
//!
//! A function's body is compiled at its first call. It is compiled again after anything that changes what
//! it should mean: a `define` that takes over a standard name, a new option, or an observer.

mod calls;
mod conditions;
mod inlining;
mod names;
mod operations;
mod scopes;
mod shapes;

use std::collections::HashMap;
use std::rc::Rc;

use super::node::{Node, Rule};
use super::observe::{Observed, ObservedBody};
use super::rules::{Cond, Constant, Literal, Sequence, Test};
use super::{Machine, with_room};
use crate::reader::Name;
use crate::runtime::{Closure, Function, Value};
use crate::syntax::{Clause, Expr, ExprKind, Keyword, Lambda};
use conditions::Branch;
use shapes::unrolled;

/// A short `cond`, `and` or `or` is a chain of `if`s. A long one would nest too deeply.
const LONGEST_IF_CHAIN: usize = 8;

/// A function's compiled body.
pub struct Body {
    pub rule: Box<dyn Rule>,
    /// How many expressions it has.
    pub cost: usize,
}

/// The session's functions and their bodies, by id.
#[derive(Default)]
pub struct Code {
    functions: Vec<Rc<Function>>,
    bodies: Vec<Option<Rc<Body>>>,
    /// An estimate of the memory that `require` has added, since a loop can call it without end.
    pub required_bytes: usize,
}

impl Code {
    #[inline(always)]
    pub fn body(&self, function: &Function) -> Option<&Rc<Body>> {
        self.bodies.get(function.id)?.as_ref()
    }

    pub fn forget_bodies(&mut self) {
        self.bodies.clear();
    }
}

/// Rules and syntax are dropped by recursion, and a session may end on any thread.
impl Drop for Code {
    fn drop(&mut self) {
        with_room(|| {
            self.bodies.clear();
            self.functions.clear();
        });
    }
}

/// Whether an expression's value is the value of the function around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Inner,
}

/// Compiles one function body, or one top-level expression.
pub struct Compiler<'m> {
    machine: &'m mut Machine,
    function: Rc<Function>,
    /// The slots of each local name, the innermost last.
    locals: HashMap<Name, Vec<usize>>,
    /// How many values this call will have on the stack at this point, arguments that wait for a call included.
    height: usize,
    labels: Vec<Name>,
    cost: usize,
    is_observed: bool,
}

impl Compiler<'_> {
    /// The expression, and a closure with no variables to run it in.
    pub fn top_level(machine: &mut Machine, expr: &Expr) -> (Node, Rc<Closure>) {
        let lambda = Lambda {
            span: expr.span,
            name: None,
            parameters: Vec::new(),
            free: Vec::new(),
            body: Vec::new(),
        };
        let function = Rc::new(Function::new(usize::MAX, Rc::new(lambda), Rc::default()));
        let node = Compiler::new(machine, &function).expr(expr, Position::Inner);
        (node, Closure::new(function, Rc::new([])))
    }

    #[cold]
    #[inline(never)]
    pub fn body(machine: &mut Machine, function: &Rc<Function>) -> Rc<Body> {
        let mut compiler = Compiler::new(machine, function);
        function.lambda.parameters.iter().for_each(|parameter| compiler.push_local(parameter));
        let mut node = compiler.sequence(&function.lambda.body, Position::Tail);
        let cost = compiler.cost;
        if machine.watching.follows_steps {
            node = Node::new(ObservedBody { span: function.lambda.span, inner: node });
        }
        let body = Rc::new(Body { rule: node.boxed(), cost });
        machine.code.bodies.resize(machine.code.functions.len(), None);
        machine.code.bodies[function.id] = Some(body.clone());
        body
    }

    fn new<'m>(machine: &'m mut Machine, function: &Rc<Function>) -> Compiler<'m> {
        let is_observed = machine.watching.follows_steps && !function.lambda.span.in_library();
        let function = function.clone();
        Compiler {
            machine,
            function,
            locals: HashMap::new(),
            height: 0,
            labels: Vec::new(),
            cost: 1,
            is_observed,
        }
    }

    fn expr(&mut self, expr: &Expr, position: Position) -> Node {
        self.cost += 1;
        let inner = match &expr.kind {
            ExprKind::Number(number) => Node::new(Literal(*number)),
            ExprKind::Boolean(truth) => Node::new(Constant((*truth).into())),
            ExprKind::Text(text) => Node::new(Constant((**text).clone().into())),
            ExprKind::Variable(variable) => self.variable(variable, expr.span),
            ExprKind::Call(call) => self.call(call, position),
            ExprKind::Lambda(lambda) => self.lambda(lambda),
            ExprKind::Let(form) => self.let_form(form, expr.span, position),
            ExprKind::Letrec(form) => self.letrec(form, expr.span, position),
            ExprKind::Cond(clauses) => self.cond(clauses, position),
        };
        if self.is_observed {
            Node::new(Observed { rule: self.rule_name(expr), span: expr.span, inner })
        } else {
            inner
        }
    }

    fn inner(&mut self, expr: &Expr) -> Node {
        self.expr(expr, Position::Inner)
    }

    /// Expressions whose values are pushed one after another.
    fn pushed<'e>(&mut self, exprs: impl Iterator<Item = &'e Expr>) -> Vec<Node> {
        let height = self.height;
        let mut nodes = Vec::new();
        for expr in exprs {
            nodes.push(self.inner(expr));
            self.height += 1;
        }
        self.height = height;
        nodes
    }

    fn sequence(&mut self, exprs: &[Expr], position: Position) -> Node {
        match exprs {
            [] => Node::new(Constant(Value::Unit)),
            [only] => self.expr(only, position),
            [effects @ .., last] => {
                let effects: Vec<Node> = effects.iter().map(|effect| self.inner(effect)).collect();
                let last = self.expr(last, position).boxed();
                unrolled!(effects, |effects| Node::new(Sequence { effects, last }))
            }
        }
    }

    fn test(&mut self, form: Keyword, expr: &Expr) -> Test {
        Test { inner: self.inner(expr), form, span: expr.span }
    }

    fn cond(&mut self, clauses: &[Clause], position: Position) -> Node {
        let (mut tested, mut otherwise) = (Vec::new(), Node::new(Constant(Value::Unit)));
        for Clause { test, body } in clauses {
            match test {
                Some(test) => tested.push((test, self.sequence(body, position))),
                None => otherwise = self.sequence(body, position),
            }
        }
        if tested.len() > LONGEST_IF_CHAIN {
            let clauses =
                tested.into_iter().map(|(test, then)| (self.test(Keyword::Cond, test), then)).collect();
            return Node::new(Cond { clauses, otherwise });
        }
        tested.into_iter().rfold(otherwise, |otherwise, (test, then)| {
            self.condition(test, Branch { then, otherwise, form: Keyword::Cond, span: test.span })
        })
    }
}
