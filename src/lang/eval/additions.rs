//! The rules for the forms that the textbook does not have.

use super::{Env, Eval, Evaluator, Unwind, has_failed};
use crate::lang::Span;
use crate::lang::machine::expect;
use crate::lang::reader::Name;
use crate::lang::runtime::{Value, Values};
use crate::lang::syntax::{Clause, Expr, Keyword, Let};

impl Evaluator<'_> {
    /// `(let* ((x e) …) body)`: each `e` sees the names before it.
    ///
    /// ```text
    /// value e0 env h = v0, h0     value (let* (…) body) env[x0 ↦ v0] h0 = v, h'
    /// ─────────────────────────────────────────────────────────────────────────
    ///              value (let* ((x0 e0) …) body) env h = v, h'
    /// ```
    pub(super) fn let_star(&mut self, form: &Let, env: &Env, whole: &Expr) -> Eval<Value> {
        self.bind_in_turn(form, &mut Values::with_room_for(form.names.len()), env, whole)
    }

    /// `(let-local ((x e) …) body)`: a `let*` that frees its cells when it ends or is left.
    ///
    /// ```text
    ///         value (let* ((x0 e0) …) body) env h = v, h'     x0 ↦ l0, …
    /// ──────────────────────────────────────────────────────────────────────
    /// value (LetLocalExp ((x0 e0) …) body) env h = v, h' \ {l0 ↦ _, …}
    /// ```
    pub(super) fn let_local(&mut self, form: &Let, env: &Env, whole: &Expr) -> Eval<Value> {
        let mut values = Values::with_room_for(form.names.len());
        let result = self.bind_in_turn(form, &mut values, env, whole);
        // After an error the cells stay, for the user to look at.
        while !has_failed(&result)
            && let Some(value) = values.pop()
        {
            self.machine.end_variable(value, whole.span.closing())?;
        }
        result
    }

    /// Adds each variable's value to `values`, and then runs the body.
    fn bind_in_turn(&mut self, form: &Let, values: &mut Values, env: &Env, whole: &Expr) -> Eval<Value> {
        for (index, expr) in form.values.iter().enumerate() {
            let value = self.value(expr, &env.extended(&form.names, values))?;
            values.push(value);
            self.binding(&form.names[index..=index], &values[index..], whole)?;
        }
        self.sequence(&form.body, &env.extended(&form.names, values))
    }

    /// `(cond (test body) …)`: the body of the first test that holds, or unit.
    pub(super) fn cond(&mut self, clauses: &[Clause], env: &Env) -> Eval<Value> {
        for Clause { test, body } in clauses {
            if test.as_ref().map_or(Ok(true), |test| self.holds(Keyword::Cond, test, env))? {
                return self.sequence(body, env);
            }
        }
        Ok(Value::Unit)
    }

    /// `(and test … last)` gives `#f` at the first test that fails, and otherwise the value of `last`.
    pub(super) fn and(&mut self, operands: &[Expr], env: &Env) -> Eval<Value> {
        let Some((last, tests)) = operands.split_last() else { return Ok(Value::True) };
        for test in tests {
            if !self.holds(Keyword::And, test, env)? {
                return Ok(Value::False);
            }
        }
        self.value(last, env)
    }

    /// `(or test … last)` gives `#t` at the first test that holds, and otherwise the value of `last`.
    pub(super) fn or(&mut self, operands: &[Expr], env: &Env) -> Eval<Value> {
        let Some((last, tests)) = operands.split_last() else { return Ok(Value::False) };
        for test in tests {
            if self.holds(Keyword::Or, test, env)? {
                return Ok(Value::True);
            }
        }
        self.value(last, env)
    }

    /// `(while test body …)` gives unit. Each turn counts `size` expressions against the limits.
    pub(super) fn repeat(
        &mut self,
        test: &Expr,
        body: &[Expr],
        size: usize,
        env: &Env,
        whole: &Expr,
    ) -> Eval<Value> {
        while self.holds(Keyword::While, test, env)? {
            self.machine.spend(size, &whole.span)?;
            self.sequence(body, env)?;
        }
        Ok(Value::Unit)
    }

    /// `(block label body …)`: the body's value, or the value of a `leave` with this label.
    pub(super) fn block(&mut self, label: &Name, body: &[Expr], env: &Env) -> Eval<Value> {
        self.sequence(body, &Env::Labelled { outer: env, label }).or_else(|unwind| match *unwind {
            Unwind::Leaving(target, value) if target == *label => Ok(value),
            _ => Err(unwind),
        })
    }

    /// `(leave label value)` gives up everything up to that `block`.
    pub(super) fn leave(&mut self, label: &Name, place: Span, value: &[Expr], env: &Env) -> Eval<Value> {
        if !env.is_inside(label) {
            return Err(expect::block_named(label, place).into());
        }
        Err(Unwind::Leaving(label.clone(), self.sequence(value, env)?).into())
    }
}
