//! Turns syntax into nodes: names become slots, and each call gets the node for its operator.
//!
//! A function here gives `None` to decline some code. Then the whole function or top-level form runs in `eval`.

mod calls;
mod objects;
mod operations;
mod shapes;
mod slots;

use operations::Branch;
use slots::Slots;

use super::node::{Evaluate, Local, Node};
use super::nodes::{
    self, Block, Captured, Constant, Global, Leave, Literal, Round, Sequence, Sibling, Test, While,
};
use crate::lang::machine::{Machine, Meaning};
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::lang::syntax::{
    Clause, Construct, Expr, Home, Keyword, Lambda, Let, LetKind, Outer, Place, Variable,
};

/// A `cond`, an `and` or an `or` becomes a chain of `if`s, so nodes nest deeper than the text does. Nodes are run and
/// dropped by recursion, and this limit keeps that from overflowing the stack.
const MAX_CHAINED_TESTS: usize = 2000;

/// A compiled function body or top-level expression.
pub type Code = Box<dyn Evaluate>;

pub fn top_level(machine: &mut Machine, expr: &Expr) -> Option<Code> {
    compile(machine, &Outer::default(), &[], std::slice::from_ref(expr))
}

pub fn body(machine: &mut Machine, lambda: &Lambda) -> Option<Code> {
    compile(machine, &lambda.outer, &lambda.parameters, &lambda.body)
}

fn compile(machine: &mut Machine, outer: &Outer, parameters: &[Name], body: &[Expr]) -> Option<Code> {
    let mut compiler = Compiler { machine, outer, slots: Slots::default(), labels: Vec::new(), chained: 0 };
    let slots = compiler.slots.reserve(parameters.len());
    compiler.slots.name_all(parameters, slots);
    Some(compiler.sequence(body)?.boxed())
}

struct Compiler<'a> {
    machine: &'a mut Machine,
    outer: &'a Outer,
    slots: Slots,
    labels: Vec<Name>,
    /// How many tests the chains around the current expression have in all.
    chained: usize,
}

impl Compiler<'_> {
    fn expr(&mut self, expr: &Expr) -> Option<Node> {
        let span = expr.span;
        Some(match self.machine.construct(expr) {
            Construct::Number(number) => Node::new(Literal(number)),
            Construct::Boolean(truth) => constant(truth),
            Construct::Text(text) => constant(text),
            Construct::Variable(variable) => self.variable(variable, expr)?,
            Construct::Let(form) | Construct::LetStar(form) | Construct::LetLocal(form) => {
                self.let_form(form, expr)?
            }
            Construct::Letrec(form) => {
                let captures = self.captures(&form.outer)?;
                let slots = self.slots.reserve(form.names.len());
                self.slots.name_all(&form.names, slots.clone());
                let body = self.sequence(&form.body)?;
                self.slots.release(&form.names);
                Node::new(nodes::Letrec { syntax: form.clone(), captures, first_slot: slots.start, body })
            }
            Construct::Lambda(lambda) => {
                Node::new(nodes::Lambda { syntax: lambda.clone(), captures: self.captures(&lambda.outer)? })
            }
            Construct::Call { call, is_tail } => self.call(call, is_tail)?,
            Construct::Builtin(builtin, call) => self.operation(builtin, call)?,
            Construct::Ref(initial) => Node::new(nodes::Ref { initial: self.expr(initial)?, span }),
            Construct::Deref(target) => self.dereference(target, expr)?,
            Construct::Assign { target, value } => self.assign(target, value, expr)?,
            Construct::Free(target) => {
                Node::new(nodes::Free { target: self.expr(target)?, target_span: target.span, span })
            }
            Construct::If { test, then, otherwise } => {
                let branch = Branch { then: self.expr(then)?, otherwise: self.expr(otherwise)? };
                self.choice(Keyword::If, test, branch)?
            }
            Construct::Cond(clauses) => self.chain(clauses.len(), |it| it.cond(clauses))?,
            Construct::And(tests) => self.chain(tests.len(), |it| it.and(tests))?,
            Construct::Or(tests) => self.chain(tests.len(), |it| it.or(tests))?,
            Construct::Begin(body) => self.sequence(body)?,
            Construct::While { test, body, size } => {
                let then = Node::new(Round { body: self.exprs(body)?, size, span });
                let branch = Branch { then, otherwise: constant(false) };
                Node::new(While { test_and_round: self.choice(Keyword::While, test, branch)?.boxed() })
            }
            Construct::Block { label, body } => {
                self.labels.push(label.clone());
                let body = self.sequence(body)?;
                self.labels.pop();
                Node::new(Block { level: self.labels.len(), body })
            }
            Construct::Leave { label, value, .. } => {
                let level = self.labels.iter().rposition(|enclosing| enclosing == label)?;
                Node::new(Leave { level, value: self.sequence(value)? })
            }
            // `eval` reports the mistake if it is ever reached.
            Construct::Malformed(_) => return None,
        })
    }

    fn variable(&mut self, variable: &Variable, expr: &Expr) -> Option<Node> {
        if variable.home == Home::Local {
            return self.local(&variable.name);
        }
        match self.global(variable, expr) {
            Some(global) => Some(Node::new(global)),
            None => self.machine.global(variable, expr.span).ok().map(constant),
        }
    }

    fn global(&mut self, variable: &Variable, expr: &Expr) -> Option<Global> {
        let Meaning::Slot(slot) = self.machine.meaning(variable, expr.span) else { return None };
        Some(Global { slot, name: variable.name.clone(), span: expr.span })
    }

    fn local(&self, name: &Name) -> Option<Node> {
        Some(match self.slot(name) {
            Some(slot) => Node::Local(slot),
            None => match *self.outer.places.get(name)? {
                Place::Captured(index) => Node::new(Captured(index)),
                Place::Sibling(index) => Node::new(Sibling(index)),
            },
        })
    }

    fn slot(&self, name: &Name) -> Option<Local> {
        self.slots.of(name).map(Local)
    }

    fn captures(&self, outer: &Outer) -> Option<Vec<Node>> {
        outer.captured.iter().map(|name| self.local(name)).collect()
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Option<Vec<Node>> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    /// Compiles operands whose values will wait on the stack, and keeps their slots from any `let` inside them.
    fn waiting<'e>(&mut self, operands: impl ExactSizeIterator<Item = &'e Expr>) -> Option<Vec<Node>> {
        let count = operands.len();
        self.slots.reserve(count);
        let nodes = self.exprs(operands);
        self.slots.release_unnamed(count);
        nodes
    }

    fn let_form(&mut self, form: &Let, expr: &Expr) -> Option<Node> {
        let slots = self.slots.reserve(form.names.len());
        let mut values = Vec::new();
        if form.kind == LetKind::Parallel {
            values = self.exprs(&form.values)?;
            self.slots.name_all(&form.names, slots.clone());
        } else {
            for (index, slot) in slots.clone().enumerate() {
                values.push(self.expr(&form.values[index])?);
                self.slots.name(&form.names[index], slot);
            }
        }
        let body = self.sequence(&form.body)?;
        self.slots.release(&form.names);
        Some(if form.kind == LetKind::Local {
            Node::new(nodes::LetLocal { slots, values, body, end: expr.span.closing() })
        } else {
            Node::new(nodes::Let { first_slot: slots.start, values, body })
        })
    }

    fn sequence(&mut self, exprs: &[Expr]) -> Option<Node> {
        match exprs {
            [] => Some(constant(Value::Unit)),
            [only] => self.expr(only),
            [effects @ .., last] => {
                let effects = self.exprs(effects)?;
                Some(Node::new(Sequence { effects, last: self.expr(last)?.boxed() }))
            }
        }
    }

    fn test(&mut self, form: Keyword, expr: &Expr) -> Option<Test> {
        Some(Test { inner: self.expr(expr)?, form, span: expr.span })
    }

    fn chain(&mut self, length: usize, compile: impl FnOnce(&mut Self) -> Option<Node>) -> Option<Node> {
        self.chained += length;
        let node = (self.chained <= MAX_CHAINED_TESTS).then(|| compile(self))?;
        self.chained -= length;
        node
    }

    fn cond(&mut self, clauses: &[Clause]) -> Option<Node> {
        clauses.iter().try_rfold(constant(Value::Unit), |otherwise, Clause { test, body }| {
            let then = self.sequence(body)?;
            let Some(test) = test else { return Some(then) };
            self.choice(Keyword::Cond, test, Branch { then, otherwise })
        })
    }

    fn and(&mut self, tests: &[Expr]) -> Option<Node> {
        let Some((last, tests)) = tests.split_last() else { return Some(constant(true)) };
        tests.iter().try_rfold(self.expr(last)?, |rest, test| {
            self.choice(Keyword::And, test, Branch { then: rest, otherwise: constant(false) })
        })
    }

    fn or(&mut self, tests: &[Expr]) -> Option<Node> {
        let Some((last, tests)) = tests.split_last() else { return Some(constant(false)) };
        tests.iter().try_rfold(self.expr(last)?, |rest, test| {
            self.choice(Keyword::Or, test, Branch { then: constant(true), otherwise: rest })
        })
    }
}

fn constant(value: impl Into<Value>) -> Node {
    Node::new(Constant(value.into()))
}
