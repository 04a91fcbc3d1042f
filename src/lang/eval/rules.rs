//! The lecture's rules. Premises are evaluated from left to right, and `?` stops at the first that fails.
//!
//! `whole` is the expression that the rule is for. Errors and views point at it.

use std::rc::Rc;

use super::{Application, Env, Eval, Evaluator, Unwind};
use crate::lang::machine::builtins::{Site, numbers};
use crate::lang::machine::expect;
use crate::lang::runtime::{Closure, RefVal, Value, Values};
use crate::lang::syntax::{Builtin, Call, Expr, Home, Keyword, Lambda, Let, Letrec, Variable};

impl Evaluator<'_> {
    /// `x`
    ///
    /// ```text
    /// value (VarExp x) env h = get(env, x), h
    /// ```
    pub(super) fn variable(&mut self, variable: &Variable, env: &Env, whole: &Expr) -> Eval<Value> {
        match variable.home {
            Home::Local if let Some(value) = env.get(&variable.name) => Ok(value),
            _ => Ok(self.machine.global(variable, whole.span)?),
        }
    }

    /// `(let ((x e) …) body)`: no `e` sees the new names.
    ///
    /// ```text
    /// value e0 env h = v0, h0   …   value body env[x0 ↦ v0, …] hn = v, h'
    /// ───────────────────────────────────────────────────────────────────
    ///           value (LetExp ((x0 e0) …) body) env h = v, h'
    /// ```
    pub(super) fn let_in(&mut self, form: &Let, env: &Env, whole: &Expr) -> Eval<Value> {
        let values = self.values(&form.values, env)?;
        self.binding(&form.names, &values, whole)?;
        self.sequence(&form.body, &env.extended(&form.names, &values))
    }

    /// `(letrec ((f (lambda …)) …) body)`: each function sees itself and the others.
    ///
    /// ```text
    /// env' = env[f0 ↦ FunVal(xs0, body0, env'), …]     value body env' h = v, h'
    /// ──────────────────────────────────────────────────────────────────────────
    ///    value (LetrecExp ((f0 (lambda xs0 body0)) …) body) env h = v, h'
    /// ```
    pub(super) fn letrec(&mut self, form: &Rc<Letrec>, env: &Env, whole: &Expr) -> Eval<Value> {
        let functions = Values::of(Closure::all_of(form, env.capture(&form.outer.captured)));
        self.binding(&form.names, &functions, whole)?;
        self.sequence(&form.body, &env.extended(&form.names, &functions))
    }

    /// `(lambda (x …) body)`: the closure keeps the part of `env` that the body uses.
    ///
    /// ```text
    /// value (LambdaExp (x …) body) env h = FunVal((x …), body, env), h
    /// ```
    pub(super) fn lambda(&mut self, lambda: &Rc<Lambda>, env: &Env) -> Eval<Value> {
        Ok(Value::Closure(Closure::new(lambda, env.capture(&lambda.outer.captured))))
    }

    /// `(operator operand …)`. [`Evaluator::body`] is the last premise.
    ///
    /// ```text
    /// value e env h = FunVal((x0 …), body, env'), h'     value e0 env h' = v0, h0   …
    ///                    value body env'[x0 ↦ v0, …] hn = v, h''
    /// ───────────────────────────────────────────────────────────────────────────────
    ///                     value (CallExp e e0 …) env h = v, h''
    /// ```
    pub(super) fn call(&mut self, call: &Call, is_tail: bool, env: &Env) -> Eval<Value> {
        let closure = match self.value(&call.operator, env)? {
            Value::Closure(closure) => closure,
            Value::Builtin(function) => return self.call_builtin(&function, call, env),
            other => return Err(expect::function(other, call).into()),
        };
        let arguments = self.values(&call.operands, env)?;
        expect::argument_count(&closure.lambda, call)?;
        let application = Application::new(closure, arguments, call.span);
        // A call that is the last thing a function does takes that function's place, so a loop needs no stack.
        if is_tail { Err(Unwind::TailCall(application).into()) } else { self.apply(application) }
    }

    /// A function's body sees its parameters and the environment that it was made in, and not the caller's.
    pub fn body(&mut self, closure: &Rc<Closure>, arguments: &[Value]) -> Eval<Value> {
        let Lambda { parameters, body, .. } = &*closure.lambda;
        self.sequence(body, &Env::Captured(closure).extended(parameters, arguments))
    }

    /// `(+ e …)`, and likewise every other built-in function.
    ///
    /// ```text
    /// value e0 env h = v0, h0   …   value en env hn-1 = vn, hn
    /// ────────────────────────────────────────────────────────
    ///      value (AddExp e0 … en) env h = v0 + … + vn, hn
    /// ```
    pub(super) fn operation(&mut self, builtin: Builtin, call: &Call, env: &Env) -> Eval<Value> {
        let site = Site::direct(builtin, call);
        let mut arguments = Values::with_room_for(call.operands.len());
        for (index, operand) in call.operands.iter().enumerate() {
            arguments.push(self.value(operand, env)?);
            numbers::check_term(self.machine, &site, index, &arguments[index])?;
        }
        self.apply_builtin(&site, &mut arguments)
    }

    /// `(if test then otherwise)`
    ///
    /// ```text
    /// value e0 env h = #t, h1     value e1 env h1 = v, h2
    /// ───────────────────────────────────────────────────     and likewise e2 for #f
    ///        value (IfExp e0 e1 e2) env h = v, h2
    /// ```
    pub(super) fn if_then_else(
        &mut self,
        test: &Expr,
        then: &Expr,
        otherwise: &Expr,
        env: &Env,
    ) -> Eval<Value> {
        let branch = if self.holds(Keyword::If, test, env)? { then } else { otherwise };
        self.value(branch, env)
    }

    /// `(ref initial)`: a new cell.
    ///
    /// ```text
    ///  value e env h = v, h1     l ∉ dom(h1)
    /// ────────────────────────────────────────
    /// value (RefExp e) env h = l, h1 ∪ {l ↦ v}
    /// ```
    pub(super) fn allocate(&mut self, initial: &Expr, env: &Env, whole: &Expr) -> Eval<Value> {
        let value = self.value(initial, env)?;
        let location = self.machine.allocate(value, whole.span)?;
        Ok(Value::Ref(location))
    }

    /// `(deref target)`: the cell's value.
    ///
    /// ```text
    /// value e env h = l, h1     l ∈ dom(h1)     {l ↦ v} ⊆ h1
    /// ──────────────────────────────────────────────────────
    ///            value (DerefExp e) env h = v, h1
    /// ```
    pub(super) fn dereference(&mut self, target: &Expr, env: &Env, whole: &Expr) -> Eval<Value> {
        let location = self.reference(Builtin::Deref, target, env)?;
        Ok(self.machine.load(&location, whole.span)?)
    }

    /// `(set! target value)`: the value runs first, and is the result.
    ///
    /// ```text
    /// value e1 env h = v, h1     value e0 env h1 = l, h2     l ∈ dom(h2)
    /// ──────────────────────────────────────────────────────────────────
    ///           value (AssignExp e0 e1) env h = v, h2[l ↦ v]
    /// ```
    pub(super) fn assign(&mut self, target: &Expr, value: &Expr, env: &Env, whole: &Expr) -> Eval<Value> {
        let value = self.value(value, env)?;
        let location = self.reference(Builtin::Assign, target, env)?;
        self.machine.store(&location, &value, whole.span)?;
        Ok(value)
    }

    /// `(free target)`: the cell leaves the heap. References to it stay, and dangle.
    ///
    /// ```text
    ///    value e env h = l, h1     l ∈ dom(h1)
    /// ────────────────────────────────────────────
    /// value (FreeExp e) env h = unit, h1 \ {l ↦ _}
    /// ```
    pub(super) fn free(&mut self, target: &Expr, env: &Env, whole: &Expr) -> Eval<Value> {
        let location = self.reference(Builtin::Free, target, env)?;
        self.machine.free(&location, whole.span)?;
        Ok(Value::Unit)
    }

    /// The premise `value expr env h = l, h'` of `form`: the value must be a reference.
    fn reference(&mut self, form: Builtin, expr: &Expr, env: &Env) -> Eval<RefVal> {
        Ok(expect::reference(form, self.value(expr, env)?, expr.span)?)
    }

    /// The premise `value test env h = #t, h'` of `form`, or `#f`: the value must be a boolean.
    pub(super) fn holds(&mut self, form: Keyword, test: &Expr, env: &Env) -> Eval<bool> {
        Ok(expect::boolean(form, self.value(test, env)?, test.span)?)
    }

    /// The premises `value e0 env h = v0, h0   …   value en env hn-1 = vn, hn`.
    pub(super) fn values(&mut self, exprs: &[Expr], env: &Env) -> Eval<Values> {
        let mut values = Values::with_room_for(exprs.len());
        for expr in exprs {
            values.push(self.value(expr, env)?);
        }
        Ok(values)
    }

    /// A body, or `(begin …)`: each expression in turn. It gives the last value, or unit if there is none.
    pub(super) fn sequence(&mut self, body: &[Expr], env: &Env) -> Eval<Value> {
        let Some((last, effects)) = body.split_last() else { return Ok(Value::Unit) };
        for effect in effects {
            self.value(effect, env)?;
        }
        self.value(last, env)
    }
}
