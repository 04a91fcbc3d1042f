//! The definition of RefLang: an environment-passing evaluator, with one short function under each rule.
//!
//! The lecture writes `value e env h = v, h'`: in the environment `env` and the heap `h`, the expression `e` gives
//! the value `v` and leaves the heap `h'`. Here the heap is in the [`Machine`] and is changed in place, so
//! [`Evaluator::value`] takes `e` and `env`, and gives `v`.
//!
//! Read this file, then `env.rs`, then `rules.rs`.

mod additions;
mod calls;
mod env;
mod rules;
mod steps;
mod top_level;

pub use calls::Application;
use env::Env;

use crate::machine::{Failure, Fallible, Machine, expect};
use crate::reader::Name;
use crate::runtime::Value;
use crate::syntax::{Exp, Expr, Keyword};

pub struct Evaluator<'m> {
    pub machine: &'m mut Machine,
    pub accelerator: &'m mut dyn Accelerator,
}

impl Evaluator<'_> {
    /// `value expr env h = v, h'`
    fn value(&mut self, expr: &Expr, env: &Env) -> Eval<Value> {
        self.entering(expr)?;
        let result = match self.machine.exp(expr) {
            Exp::Number(number) => Ok(number.into()),
            Exp::Boolean(truth) => Ok(truth.into()),
            Exp::Text(text) => Ok(text.into()),
            Exp::Variable(variable) => self.variable(variable, env, expr),
            Exp::Let(form) => self.let_in(form, env, expr),
            Exp::Letrec(form) => self.letrec(form, env, expr),
            Exp::Lambda(lambda) => self.lambda(lambda, env),
            Exp::Call { call, is_tail } => self.call(call, is_tail, env),
            Exp::Builtin(builtin, call) => self.operation(builtin, call, env),
            Exp::If { test, then, otherwise } => self.if_then_else(test, then, otherwise, env),

            Exp::Ref(initial) => self.allocate(initial, env, expr),
            Exp::Deref(target) => self.dereference(target, env, expr),
            Exp::Assign { target, value } => self.assign(target, value, env, expr),
            Exp::Free(target) => self.free(target, env, expr),

            Exp::LetStar(form) => self.let_star(form, env, expr),
            Exp::LetLocal(form) => self.let_local(form, env, expr),
            Exp::Cond(clauses) => self.cond(clauses, env),
            Exp::And(tests) => self.until(false, Keyword::And, tests, env),
            Exp::Or(tests) => self.until(true, Keyword::Or, tests, env),
            Exp::Begin(body) => self.sequence(body, env),
            Exp::While { test, body, size } => self.repeat(test, body, size, env, expr),
            Exp::Block { label, body } => self.block(label, body, env),
            Exp::Leave { label, place, value } => self.leave(label, place, value, env),
            Exp::Misshapen(keyword) => Err(expect::shape_of(keyword, expr.span).into()),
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

/// Another way to run code, which must do just what these rules do. `fast` is one, and `--plain` turns it off.
pub trait Accelerator {
    /// The value of a top-level expression, unless it declines.
    fn value(&mut self, machine: &mut Machine, expr: &Expr) -> Option<Fallible<Value>>;

    /// It hands a body that it declines back to [`Evaluator::body`].
    fn apply(&mut self, machine: &mut Machine, call: Box<Application>) -> Fallible<Value>;
}
