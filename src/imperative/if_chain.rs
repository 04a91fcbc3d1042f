//! `if … else if … else …`, which is read as a list, so that a long chain is not a deep tree.

use super::emit::{clause, form, standard};
use super::tokens::{Parsed, Tokens};
use crate::lang::Span;
use crate::lang::reader::Sexp;

/// A chain with more arms becomes one `cond`, so that it stays within the limit on nesting.
pub const MAX_NESTED_ARMS: usize = 100;

pub struct IfChain<Test, Branch> {
    pub arms: Vec<Arm<Test, Branch>>,
    pub otherwise: Option<Box<Branch>>,
}

pub struct Arm<Test, Branch> {
    /// From its `if` to the end of the whole chain.
    pub span: Span,
    pub test: Test,
    pub then: Branch,
}

impl<Test, Branch> IfChain<Test, Branch> {
    /// Reads from the first `if` on. `take_else` takes an `else`, and says whether there was one.
    pub fn parse(
        tokens: &mut Tokens,
        test: impl Fn(&mut Tokens) -> Parsed<Test>,
        branch: impl Fn(&mut Tokens) -> Parsed<Branch>,
        take_else: impl Fn(&mut Tokens) -> Parsed<bool>,
    ) -> Parsed<Self> {
        let mut chain = IfChain { arms: Vec::new(), otherwise: None };
        loop {
            let span = tokens.span();
            tokens.expect("if")?;
            chain.arms.push(Arm { span, test: test(tokens)?, then: branch(tokens)? });
            if !take_else(tokens)? {
                break;
            }
            if tokens.fixed(0) != "if" {
                chain.otherwise = Some(Box::new(branch(tokens)?));
                break;
            }
        }
        for arm in &mut chain.arms {
            arm.span = tokens.since(arm.span);
        }
        Ok(chain)
    }

    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        self.arms.iter().map(|arm| &arm.then).chain(self.otherwise.as_deref())
    }
}

/// Joins the translated arms. `mark` is given each `if` that is made, with the index of its arm.
pub fn join(arms: Vec<Arm<Sexp, Sexp>>, otherwise: Option<Sexp>, mark: impl Fn(usize, Sexp) -> Sexp) -> Sexp {
    let span = arms[0].span;
    if arms.len() > MAX_NESTED_ARMS {
        let mut clauses: Vec<Sexp> =
            arms.into_iter().map(|arm| clause(arm.span, arm.test, arm.then)).collect();
        clauses.extend(otherwise.map(|otherwise| clause(span, standard(span, "else"), otherwise)));
        return mark(0, form(span, "cond", clauses));
    }
    let mut rest = otherwise;
    for (index, Arm { span, test, then }) in arms.into_iter().enumerate().rev() {
        let choice = match rest {
            Some(otherwise) => form(span, "if", [test, then, otherwise]),
            None => only_if(span, test, then),
        };
        rest = Some(mark(index, choice));
    }
    rest.expect("a chain has an arm")
}

pub fn only_if(span: Span, test: Sexp, then: Sexp) -> Sexp {
    form(span, "cond", [clause(span, test, then)])
}
