//! CLU's loops and built-in iterators.

use super::expressions::Typed;
use super::names::{Translator, name};
use super::operations::is_left_out;
use super::syntax::{Body, Expr, Own, TypeSpec};
use crate::imperative::emit::{
    self, after, binding, form, invented, nothing, number, sequence, standard, with_body,
};
use crate::imperative::expression::ExprKind;
use crate::imperative::problem::{Feature, Found, Member, ProblemKind, Wanted};
use crate::imperative::tokens::Identifier;
use crate::imperative::types::INT;
use crate::lang::Span;
use crate::lang::reader::Sexp;

impl<'p> Translator<'p> {
    /// Translates a loop: `turn` gives its body, and `repeat` puts the loop around that. The body gets a `block` if
    /// it has a `continue`, and the loop gets one if it has a `break`.
    pub fn looping(
        &mut self,
        span: Span,
        turn: impl FnOnce(&mut Self) -> Sexp,
        repeat: impl FnOnce(Sexp) -> Sexp,
    ) -> Sexp {
        self.jumps.push(Vec::new());
        let turn = turn(self);
        let jumps = self.jumps.pop().unwrap_or_default();
        let around = |jump: &str, inside| {
            if jumps.contains(&jump) {
                with_body(span, "block", standard(span, jump), inside)
            } else {
                inside
            }
        };
        around("break", repeat(around("continue", turn)))
    }

    /// Translates a `for`. Every built-in iterator counts through a range that is fixed when the loop starts.
    pub fn iteration(
        &mut self,
        variable: &Identifier,
        declared: Option<&TypeSpec>,
        iterator: &Expr,
        body: &'p Body,
        span: Span,
    ) -> Sexp {
        let own = after(iterator.span);
        let [object, count, last, step] =
            ["for-object", "for-count", "for-last", "for-step"].map(|it| invented(own, it));
        let Some((source, [first, to, by], item)) =
            self.iterator(iterator, &object, form(own, "deref", [count.clone()]))
        else {
            return nothing(span);
        };
        let declared = declared.map(|spec| self.resolved(spec));
        let wanted = declared.clone().unwrap_or_else(|| self.variable_type(variable));
        let item = self.checked(&wanted, item);
        let turn = |it: &mut Self| match declared {
            None => sequence(span, [form(span, "set!", [name(variable), item]), it.body(body)]),
            Some(declared) => it.with_variable(variable, declared, item, body),
        };
        let test = form(own, "in-range?", [form(own, "deref", [count.clone()]), last.clone(), step.clone()]);
        let advance = form(
            own,
            "set!",
            [count.clone(), form(own, "+", [form(own, "deref", [count.clone()]), step.clone()])],
        );
        let repeated =
            self.looping(span, turn, |turn| with_body(span, "while", test, sequence(span, [turn, advance])));
        let counted = emit::scope(span, "let*", vec![binding(last, to), binding(step, by)], repeated);
        let counted =
            emit::scope(span, "let-local", vec![binding(count, form(own, "ref", [first]))], counted);
        emit::scope(span, "let", source.map(|source| binding(object, source)).into_iter().collect(), counted)
    }

    /// Gives three things: the object that the iterator goes through, if any; the start, end and step of its range;
    /// and the item at position `count`.
    fn iterator(
        &mut self,
        call: &Expr,
        object: &Sexp,
        count: Sexp,
    ) -> Option<(Option<Sexp>, [Sexp; 3], Typed)> {
        let span = call.span;
        let one = || number(call.span, 1.0);
        if let ExprKind::Own(own) = &call.kind
            && let Own::Operation(owner, name, arguments) = &**own
        {
            let owner = self.resolved(owner);
            match (owner.family(), &*name.name, arguments.as_slice()) {
                ("int", "from_to", [from, to]) | ("int", "from_to_by", [from, to, _]) => {
                    let from = self.expect(&INT, from);
                    let to = self.expect(&INT, to);
                    return Some((
                        None,
                        [from, to, arguments.get(2).map_or_else(one, |by| self.expect(&INT, by))],
                        (Sexp { span, ..count }, INT),
                    ));
                }
                ("array" | "sequence", "elements" | "indexes", [source]) => {
                    let source = self.expect(&owner, source);
                    let whole = (object.clone(), owner);
                    let (size, _) =
                        self.implied_operation("size", Member::Elements, vec![whole.clone()], span);
                    let index = (Sexp { span, ..count }, INT);
                    let item = if &*name.name == "indexes" {
                        index
                    } else {
                        self.implied_operation("fetch", Member::Elements, vec![whole, index], span)
                    };
                    return Some((Some(source), [one(), size, one()], item));
                }
                ("", ..) => return None,
                (family, iterator, _) if is_left_out(family, iterator) => {
                    let feature = Feature::ImpliedOperation { family, name: iterator.into() };
                    self.errors.add(ProblemKind::NotInLanguage(feature), name.span);
                    return None;
                }
                _ => {}
            }
        }
        self.errors.expected(Wanted::Iterator, Found::Other, span);
        None
    }
}
