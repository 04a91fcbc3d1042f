//! What a node is, and the frame that it runs in.

use std::hint::cold_path;
use std::rc::Rc;

use super::Vm;
use crate::lang::Span;
use crate::lang::runtime::{Closure, Heap, Value};

/// Says that an error, a `leave` or a tail call is cutting evaluation short. The details wait in the [`Vm`] or the
/// [`Frame`], because with an error type of size zero a result fits in two registers.
pub struct Unwind;

pub type Eval<T> = Result<T, Unwind>;

/// The function that is running.
pub struct Frame {
    /// Where its parameters and `let` variables start on the stack.
    pub base: usize,
    pub closure: Rc<Closure>,
    pub site: Span,
    /// Whether a tail call has put in another function's closure and arguments, which have yet to run.
    pub has_tail_call: bool,
}

impl Frame {
    #[inline(always)]
    pub fn new(closure: Rc<Closure>, base: usize, site: Span) -> Frame {
        Frame { base, closure, site, has_tail_call: false }
    }

    /// Unwinds to [`Vm::call`]. The callee's arguments have already replaced the caller's variables.
    #[inline(always)]
    pub fn tail_call(&mut self, closure: Rc<Closure>, site: &Span) -> Unwind {
        self.closure = closure;
        self.site = site.or_if_in_library(self.site);
        self.has_tail_call = true;
        Unwind
    }
}

/// An expression that is ready to run.
pub trait Evaluate: 'static {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value>;

    /// Evaluates the node, and gives `Ok` with what `look` finds in its value, or `Err` with the value if `look`
    /// finds nothing. A variable's value is only borrowed by `look`, which saves a copy.
    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>>
    where
        Self: Sized,
    {
        Ok(look_and_discard(self.eval(vm, frame)?, vm.machine.heap(), look))
    }
}

pub trait Look<T>: FnOnce(&Value, &Heap) -> Option<T> {}

impl<T, F: FnOnce(&Value, &Heap) -> Option<T>> Look<T> for F {}

/// [`Evaluate::view`] for a value that stays where it is.
#[inline(always)]
pub fn lend<T>(value: &Value, heap: &Heap, look: impl Look<T>) -> Result<T, Value> {
    let Some(found) = look(value, heap) else {
        cold_path();
        return Err(value.clone());
    };
    Ok(found)
}

#[inline(always)]
fn look_and_discard<T>(value: Value, heap: &Heap, look: impl Look<T>) -> Result<T, Value> {
    let Some(found) = look(&value, heap) else { return Err(value) };
    value.discard();
    Ok(found)
}

/// A parameter or a `let` variable, by its place in the frame.
pub struct Local(pub usize);

impl Evaluate for Local {
    #[inline(always)]
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        Ok(vm.fast.stack[frame.base + self.0].clone())
    }

    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        Ok(lend(&vm.fast.stack[frame.base + self.0], vm.machine.heap(), look))
    }
}

/// Any expression. Most operands are local variables, so those have a variant that needs no dynamic call.
pub enum Node {
    Local(Local),
    Other(Box<dyn Evaluate>),
}

impl Node {
    pub fn new(node: impl Evaluate) -> Node {
        Node::Other(Box::new(node))
    }

    pub fn boxed(self) -> Box<dyn Evaluate> {
        match self {
            Node::Local(local) => Box::new(local),
            Node::Other(node) => node,
        }
    }
}

impl Evaluate for Node {
    #[inline(always)]
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        match self {
            Node::Local(local) => local.eval(vm, frame),
            Node::Other(node) => node.eval(vm, frame),
        }
    }

    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        match self {
            Node::Local(local) => local.view(vm, frame, look),
            Node::Other(node) => Ok(look_and_discard(node.eval(vm, frame)?, vm.machine.heap(), look)),
        }
    }
}

/// Evaluates `next`, unless choosing it has failed. If this is a node's only way out, Rust compiles it to a jump, so
/// the node leaves nothing on the native stack.
#[inline(always)]
pub fn continue_with(next: Eval<&dyn Evaluate>, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
    let next = next.unwrap_or_else(|Unwind| {
        cold_path();
        &Unwind
    });
    next.eval(vm, frame)
}

/// As a node, `Unwind` only passes the unwinding on. [`continue_with`] needs that to have a single way out.
impl Evaluate for Unwind {
    fn eval(&self, _: &mut Vm, _: &mut Frame) -> Eval<Value> {
        Err(Unwind)
    }
}
