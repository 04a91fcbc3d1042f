//! What a rule is, and the environment that it runs in.

use std::hint::cold_path;
use std::rc::Rc;

use super::Machine;
use super::rules::Local;
use crate::runtime::{Closure, Heap, Value};
use crate::source::Span;

/// Evaluation is being cut short by an error, a `leave` or a tail call. Which one, and its details, wait in
/// the [`Machine`] or the [`Env`]: with an error type of no size, a result fits in two registers.
pub struct Unwind;

pub type Eval<T> = Result<T, Unwind>;

/// The function that is running, and its variables.
pub struct Env {
    /// Where its parameters and `let` variables start on the machine's stack.
    pub base: usize,
    /// Holds the variables that it captured.
    pub closure: Rc<Closure>,
    /// Where it was called.
    pub site: Span,
    /// Whether a tail call has put in another function's closure and arguments, which have yet to run.
    pub is_taken_over: bool,
}

impl Env {
    pub fn new(closure: Rc<Closure>, base: usize, site: Span) -> Env {
        Env { base, closure, site, is_taken_over: false }
    }

    /// Unwinds to [`Machine::call`]. The callee's closure and arguments have already replaced the caller's.
    #[inline(always)]
    pub fn hand_over(&mut self, site: &Span) -> Unwind {
        // A fault inside the prelude must point at the user's call, even a tail call.
        if !site.in_library() {
            self.site = *site;
        }
        self.is_taken_over = true;
        Unwind
    }
}

/// An expression that is ready to run.
pub trait Rule: 'static {
    /// The lecture's `value e env h = v, h'`. The heap is in `machine`, and is updated in place.
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value>;

    /// Evaluates, and gives what `look` finds in the value; if it finds nothing, the value itself.
    /// A variable lends its value for this, which saves a copy.
    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>>
    where
        Self: Sized,
    {
        self.eval(machine, env).map(|value| look_and_discard(value, &mut machine.heap, look))
    }
}

pub trait Look<T>: FnOnce(&Value, &mut Heap) -> Option<T> {}

impl<T, F: FnOnce(&Value, &mut Heap) -> Option<T>> Look<T> for F {}

/// [`Rule::view`] for a value that stays where it is.
#[inline(always)]
pub fn lend<T>(value: &Value, heap: &mut Heap, look: impl Look<T>) -> Result<T, Value> {
    look(value, heap).ok_or_else(|| {
        cold_path();
        value.clone()
    })
}

#[inline(always)]
fn look_and_discard<T>(value: Value, heap: &mut Heap, look: impl Look<T>) -> Result<T, Value> {
    let Some(found) = look(&value, heap) else { return Err(value) };
    value.discard();
    Ok(found)
}

/// Any expression. Most operands are variables, so those are read in line.
pub enum Node {
    Local(Local),
    Other(Box<dyn Rule>),
}

impl Node {
    pub fn new(rule: impl Rule) -> Node {
        Node::Other(Box::new(rule))
    }

    pub fn boxed(self) -> Box<dyn Rule> {
        match self {
            Node::Local(local) => Box::new(local),
            Node::Other(rule) => rule,
        }
    }
}

impl Rule for Node {
    #[inline(always)]
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        match self {
            Node::Local(local) => local.eval(machine, env),
            Node::Other(rule) => rule.eval(machine, env),
        }
    }

    #[inline(always)]
    fn view<T>(&self, machine: &mut Machine, env: &mut Env, look: impl Look<T>) -> Eval<Result<T, Value>> {
        match self {
            Node::Local(local) => local.view(machine, env, look),
            Node::Other(rule) => {
                rule.eval(machine, env).map(|value| look_and_discard(value, &mut machine.heap, look))
            }
        }
    }
}

/// Goes on with `next`, unless choosing it failed. As a rule's only way out this compiles to a jump,
/// and the rule leaves nothing on the native stack.
#[inline(always)]
pub fn continue_with(next: Eval<&dyn Rule>, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
    let next = next.unwrap_or_else(|Unwind| {
        cold_path();
        &Unwind
    });
    next.eval(machine, env)
}

/// As a rule, it goes on unwinding.
impl Rule for Unwind {
    fn eval(&self, _: &mut Machine, _: &mut Env) -> Eval<Value> {
        Err(Unwind)
    }
}
