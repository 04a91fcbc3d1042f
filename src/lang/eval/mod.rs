//! The definition of RefLang: an environment-passing evaluator, with one short function under each rule.
//!
//! The lecture writes `value e env h = v, h'`: in the environment `env` and the heap `h`, the expression `e` gives
//! the value `v` and leaves the heap `h'`. Here the heap is in the [`Machine`] and is changed in place, so
//! [`Evaluator::value`] takes `e` and `env`, and gives `v`.
//!
//! Read this file, then `env.rs`, then `rules.rs`.

mod additions;
mod application;
mod calls;
mod env;
mod rules;
mod steps;
mod top_level;

pub use application::Application;
use env::Env;

use crate::lang::machine::{Failure, Fallible, Machine, expect};
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::lang::syntax::{Construct, Expr};

pub struct Evaluator<'m> {
    pub machine: &'m mut Machine,
    pub accelerator: &'m mut dyn Accelerator,
}

impl Evaluator<'_> {
    /// `value expr env h = v, h'`
    fn value(&mut self, expr: &Expr, env: &Env) -> Eval<Value> {
        self.entering(expr)?;
        let result = match self.machine.construct(expr) {
            Construct::Number(number) => Ok(number.into()),
            Construct::Boolean(truth) => Ok(truth.into()),
            Construct::Text(text) => Ok(text.into()),
            Construct::Variable(variable) => self.variable(variable, env, expr),
            Construct::Let(form) => self.let_in(form, env, expr),
            Construct::Letrec(form) => self.letrec(form, env, expr),
            Construct::Lambda(lambda) => self.lambda(lambda, env),
            Construct::Call { call, is_tail } => self.call(call, is_tail, env),
            Construct::Builtin(builtin, call) => self.operation(builtin, call, env),
            Construct::If { test, then, otherwise } => self.if_then_else(test, then, otherwise, env),

            Construct::Ref(initial) => self.allocate(initial, env, expr),
            Construct::Deref(target) => self.dereference(target, env, expr),
            Construct::Assign { target, value } => self.assign(target, value, env, expr),
            Construct::Free(target) => self.free(target, env, expr),

            Construct::LetStar(form) => self.let_star(form, env, expr),
            Construct::LetLocal(form) => self.let_local(form, env, expr),
            Construct::Cond(clauses) => self.cond(clauses, env),
            Construct::And(tests) => self.and(tests, env),
            Construct::Or(tests) => self.or(tests, env),
            Construct::Begin(body) => self.sequence(body, env),
            Construct::While { test, body, size } => self.repeat(test, body, size, env, expr),
            Construct::Block { label, body } => self.block(label, body, env),
            Construct::Leave { label, place, value } => self.leave(label, place, value, env),
            Construct::Malformed(keyword) => Err(expect::shape_of(keyword, expr.span).into()),
        };
        self.leaving(expr, result)
    }
}

/// A value, or the reason why there is none yet.
pub type Eval<T> = Result<T, Box<Unwind>>;

/// What makes the rules in progress give up, from the innermost outwards.
pub enum Unwind {
    /// A side condition does not hold. It ends the top-level form.
    Failed(Box<Failure>),
    /// The running function ends with this call, which takes its place.
    TailCall(Box<Application>),
    /// A `leave` is on its way to the `block` with this label.
    Leaving(Name, Value),
}

impl From<Box<Failure>> for Box<Unwind> {
    fn from(failure: Box<Failure>) -> Box<Unwind> {
        Box::new(Unwind::Failed(failure))
    }
}

impl Unwind {
    /// What reaches the outside of a call or of a top-level form can only be an error.
    pub fn into_failure(self) -> Box<Failure> {
        match self {
            Unwind::Failed(failure) => failure,
            _ => unreachable!("a call deals with its tail calls, and a block with its `leave`"),
        }
    }
}

/// Whether it is an error, and not a value, a tail call or a `leave`.
fn has_failed(result: &Eval<Value>) -> bool {
    result.as_ref().is_err_and(|unwind| matches!(**unwind, Unwind::Failed(_)))
}

/// Another way to run code, which must do just what these rules do. `fast` is one, and `--plain` turns it off.
pub trait Accelerator {
    /// The value of a top-level expression, unless it declines.
    fn value(&mut self, machine: &mut Machine, expr: &Expr) -> Option<Fallible<Value>>;

    /// It hands a body that it declines back to [`Evaluator::body`].
    fn apply(&mut self, machine: &mut Machine, call: Box<Application>) -> Fallible<Value>;
}
