//! The rules that make and call functions.

use std::rc::Rc;

use crate::eval::builtins::Site;
use crate::eval::node::{Env, Eval, Node, Rule, Unwind};
use crate::eval::{Fault, Machine};
use crate::runtime::{BuiltinValue, Closure, Function, Value};
use crate::source::Span;
use crate::syntax::{self, Arity, Builtin};

/// `(lambda (x …) body)`
///
/// ```text
/// value (LambdaExp (x …) body) env h = (FunVal (x …) body env), h
/// ```
///
/// The closure keeps only the part of `env` that the body uses.
pub struct Lambda {
    pub function: Rc<Function>,
    pub captures: Vec<Node>,
}

impl Rule for Lambda {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        Ok(Value::Closure(Closure::new(self.function.clone(), capture(&self.captures, machine, env))))
    }
}

pub(super) fn capture(variables: &[Node], machine: &mut Machine, env: &mut Env) -> Rc<[Value]> {
    // These are all local variables, and reading one cannot fail.
    variables.iter().map(|variable| variable.eval(machine, env).unwrap_or_default()).collect()
}

/// `(operator operand …)`
///
/// ```text
/// value e env h = (FunVal (x0 …) body env'), h'     value e0 env h' = v0, h0   …
///                   value body env'[x0 ↦ v0, …] hn = v, h''
/// ──────────────────────────────────────────────────────────────────────────────
///                  value (CallExp e e0 …) env h = v, h''
/// ```
pub struct Call<Operator, Operands> {
    pub operator: Operator,
    pub operands: Operands,
    pub syntax: Rc<syntax::Call>,
}

impl<Operator: Rule, Operands: AsRef<[Node]> + 'static> Rule for Call<Operator, Operands> {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let operands = self.operands.as_ref();
        let closure = match self.operator.view(machine, env, |operator, _| operator.as_closure().cloned())? {
            Ok(closure) => closure,
            Err(other) => return machine.call_other(other, operands, env, &self.syntax),
        };
        let base = machine.push_all(operands, env)?;
        if closure.function.arity != operands.len() {
            return Err(machine.wrong_argument_count(&closure.function, &self.syntax));
        }
        machine.call(closure, base, &self.syntax.span)
    }
}

/// The body of a prelude function, in place of a call to it.
pub struct Inlined {
    pub body: Box<dyn Rule>,
    pub function: Rc<syntax::Lambda>,
    pub site: Span,
}

impl Rule for Inlined {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        self.body.eval(machine, env).map_err(|Unwind| machine.unwind_call(&self.function, &self.site))
    }
}

/// A call of a built-in function that has no rule of its own.
pub struct CallBuiltin {
    pub builtin: Builtin,
    pub operands: Vec<Node>,
    pub syntax: Rc<syntax::Call>,
}

impl Rule for CallBuiltin {
    fn eval(&self, machine: &mut Machine, env: &mut Env) -> Eval<Value> {
        let base = machine.stack.len();
        for (operand, syntax) in self.operands.iter().zip(&self.syntax.operands) {
            let value = operand.eval(machine, env)?;
            machine.check_term(self.builtin, &value, &syntax.span)?;
            machine.stack.push(value);
        }
        machine.apply(self.builtin, base, Site::direct(&self.syntax))
    }
}

impl Machine {
    /// Evaluates left to right onto the stack, and gives the height that it had before.
    #[inline(always)]
    pub(super) fn push_all(&mut self, nodes: &[Node], env: &mut Env) -> Eval<usize> {
        let height = self.stack.len();
        for node in nodes {
            let value = node.eval(self, env)?;
            self.stack.push(value);
        }
        Ok(height)
    }

    #[inline(never)]
    fn call_other(
        &mut self,
        operator: Value,
        operands: &[Node],
        env: &mut Env,
        syntax: &syntax::Call,
    ) -> Eval<Value> {
        let function = self.builtin_value(operator, syntax)?;
        let base = self.push_all(operands, env)?;
        self.apply(function.builtin, base, Site::through(&function, syntax))
    }

    /// An operator that is not a closure must be a built-in function.
    pub(super) fn builtin_value(&mut self, operator: Value, syntax: &syntax::Call) -> Eval<Rc<BuiltinValue>> {
        match operator {
            Value::Builtin(function) => Ok(function),
            other => Err(self.raise(Fault::NotAFunction(other), syntax.operator.span)),
        }
    }

    #[cold]
    #[inline(never)]
    pub(super) fn wrong_argument_count(&mut self, function: &Function, syntax: &syntax::Call) -> Unwind {
        let Function { lambda, arity, .. } = function;
        let fault = Fault::ArgumentCount {
            function: lambda.name().to_owned(),
            expected: Arity::Exactly(*arity),
            got: syntax.operands.len(),
            defined: Some(lambda.span).filter(|span| !span.in_library()),
        };
        self.raise(fault, syntax.span)
    }
}
