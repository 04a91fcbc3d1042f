//! The nodes for the common built-in functions on numbers and pairs.

use std::rc::Rc;

use super::Condition;
use crate::fast::Vm;
use crate::fast::node::{Eval, Evaluate, Frame, Look, Node, lend};
use crate::lang::machine::builtins::{self, Site, numbers};
use crate::lang::runtime::{Heap, Value};
use crate::lang::syntax::{Builtin, Call};

/// The built-in function that a node stands for. The node calls it for unusual cases and for errors.
///
/// The operands are passed one by one, in registers. An array of them would be in the node's native stack frame, and
/// then Rust could not compile the node's last call to a jump.
pub struct Fallback {
    pub builtin: Builtin,
    pub syntax: Rc<Call>,
}

impl Fallback {
    pub fn on(&self, vm: &mut Vm, arguments: &mut [Value]) -> Eval<Value> {
        vm.checked(|machine| builtins::apply(machine, &Site::direct(self.builtin, &self.syntax), arguments))
    }

    #[cold]
    #[inline(never)]
    pub fn on_one(&self, vm: &mut Vm, only: Value) -> Eval<Value> {
        self.on(vm, &mut [only])
    }

    #[cold]
    #[inline(never)]
    pub fn on_two(&self, vm: &mut Vm, left: Value, right: Value) -> Eval<Value> {
        self.on(vm, &mut [left, right])
    }

    #[cold]
    #[inline(never)]
    pub fn on_three(&self, vm: &mut Vm, first: Value, second: Value, third: Value) -> Eval<Value> {
        self.on(vm, &mut [first, second, third])
    }

    /// Finishes an operation whose `left` is not a number, and whose `right` has not been evaluated yet.
    #[cold]
    #[inline(never)]
    fn after(&self, vm: &mut Vm, frame: &mut Frame, left: Value, right: &impl Evaluate) -> Eval<Value> {
        vm.checked(|machine| {
            numbers::check_term(machine, &Site::direct(self.builtin, &self.syntax), 0, &left)
        })?;
        let right = right.eval(vm, frame)?;
        self.on_two(vm, left, right)
    }
}

/// An operator on two numbers.
pub struct Binary<Operator, Left, Right> {
    /// The operator gives `None` for a case that it leaves to the fallback, such as a divisor of zero.
    pub operator: Operator,
    pub left: Left,
    pub right: Right,
    pub fallback: Fallback,
}

impl<Operator: Fn(f64, f64) -> Option<f64> + 'static, Left: Evaluate, Right: Evaluate> Evaluate
    for Binary<Operator, Left, Right>
{
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let left = match self.left.view(vm, frame, |value, _| value.as_number())? {
            Ok(number) => number,
            Err(other) => return self.fallback.after(vm, frame, other, &self.right),
        };
        match self.right.view(vm, frame, |value, _| value.as_number())? {
            Ok(right) => match (self.operator)(left, right) {
                Some(result) => Ok(result.into()),
                None => self.fallback.on_two(vm, left.into(), right.into()),
            },
            Err(other) => self.fallback.on_two(vm, left.into(), other),
        }
    }
}

pub struct Compare<Relation, Left, Right> {
    pub relation: Relation,
    pub left: Left,
    pub right: Right,
    pub fallback: Fallback,
}

impl<Relation: Fn(f64, f64) -> bool + 'static, Left: Evaluate, Right: Evaluate> Condition
    for Compare<Relation, Left, Right>
{
    #[inline(always)]
    fn holds(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<bool> {
        let answer = match self.left.view(vm, frame, |value, _| value.as_number())? {
            Ok(left) => match self.right.view(vm, frame, |value, _| value.as_number())? {
                Ok(right) => return Ok((self.relation)(left, right)),
                Err(other) => self.fallback.on_two(vm, left.into(), other),
            },
            Err(other) => self.fallback.after(vm, frame, other, &self.right),
        }?;
        let holds = matches!(answer, Value::True);
        answer.discard();
        Ok(holds)
    }
}

pub struct IsNull<Operand> {
    pub list: Operand,
    pub fallback: Fallback,
}

impl<Operand: Evaluate> Condition for IsNull<Operand> {
    #[inline(always)]
    fn holds(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<bool> {
        // A reference to the empty list goes to the built-in function, which warns of it.
        let look = |value: &Value, heap: &Heap| {
            if heap.leads_to_empty_list(value) { None } else { Some(matches!(value, Value::Nil)) }
        };
        match self.list.view(vm, frame, look)? {
            Ok(is_empty) => Ok(is_empty),
            Err(reference) => self.fallback.on_one(vm, reference).map(|_| false),
        }
    }
}

pub struct IsPair<Operand>(pub Operand);

impl<Operand: Evaluate> Condition for IsPair<Operand> {
    #[inline(always)]
    fn holds(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<bool> {
        Ok(matches!(self.0.view(vm, frame, |value, _| Some(matches!(value, Value::Pair(_))))?, Ok(true)))
    }
}

pub struct Cons {
    pub car: Node,
    pub cdr: Node,
}

impl Evaluate for Cons {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        let car = self.car.eval(vm, frame)?;
        Ok(Value::cons(car, self.cdr.eval(vm, frame)?))
    }
}

/// `car` if `FIRST`, and otherwise `cdr`.
pub struct Select<Operand, const FIRST: bool> {
    pub pair: Operand,
    pub fallback: Fallback,
}

impl<Operand: Evaluate, const FIRST: bool> Evaluate for Select<Operand, FIRST> {
    fn eval(&self, vm: &mut Vm, frame: &mut Frame) -> Eval<Value> {
        self.view(vm, frame, |half, _| Some(half.clone())).map(|(Ok(half) | Err(half))| half)
    }

    /// `look` borrows the half from the pair, which saves a copy.
    #[inline(always)]
    fn view<T>(&self, vm: &mut Vm, frame: &mut Frame, look: impl Look<T>) -> Eval<Result<T, Value>> {
        let found = self.pair.view(vm, frame, |pair, heap| {
            let pair = pair.as_pair()?;
            Some(lend(if FIRST { &pair.car } else { &pair.cdr }, heap, look))
        })?;
        found.or_else(|other| self.fallback.on_one(vm, other).map(Err))
    }
}
