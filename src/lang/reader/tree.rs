//! Builds the tree of one form, with lexpr.
//!
//! lexpr cannot be given RefLang text: it reads `(+1 2)` as `(1 2)`, knows no `//`, misrounds long numbers
//! and takes quadratic time over spans. So it gets a skeleton in which each token is its index, such as
//! `#(0 1 #(2 3 4) 5)`, and the tokens supply the values and spans. The skeleton uses vectors because dropping a
//! long lexpr list overflows the stack, and is cut every hundred levels because lexpr stops at 127.

use std::collections::HashMap;
use std::fmt::Write;

use super::{Sexp, SexpKind, Token, TokenKind};
use crate::lang::{SourceId, Span};

const LEVELS_AT_A_TIME: usize = 100;

/// The s-expression for `tokens`, which are one atom or one balanced list.
pub fn build(tokens: &[Token], source: SourceId) -> Option<Sexp> {
    let mut builder = Builder { tokens, source, finished: HashMap::new() };
    let mut outer_skeletons: Vec<String> = Vec::new();
    let mut skeleton = String::new();
    let mut depth: usize = 0;
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open { .. } => {
                if depth.is_multiple_of(LEVELS_AT_A_TIME) {
                    outer_skeletons.push(std::mem::take(&mut skeleton));
                }
                depth += 1;
                write!(skeleton, "#({index} ").ok()?;
            }
            TokenKind::Close { .. } => {
                depth -= 1;
                write!(skeleton, "{index}) ").ok()?;
                if depth.is_multiple_of(LEVELS_AT_A_TIME) {
                    let list = builder.sexp(lexpr::from_str(&skeleton).ok()?)?;
                    builder.finished.insert(index, list);
                    skeleton = outer_skeletons.pop()? + &format!("{index} ");
                }
            }
            _ => write!(skeleton, "{index} ").ok()?,
        }
    }
    builder.leaf(tokens.len() - 1)
}

struct Builder<'a> {
    tokens: &'a [Token],
    source: SourceId,
    /// Lists that are already built, by the index of their closing bracket.
    finished: HashMap<usize, Sexp>,
}

impl Builder<'_> {
    fn sexp(&mut self, skeleton: lexpr::Value) -> Option<Sexp> {
        let index = |value: lexpr::Value| value.as_u64().map(|index| index as usize);
        let lexpr::Value::Vector(parts) = skeleton else { return self.leaf(index(skeleton)?) };
        let mut parts = parts.into_iter();
        let span = self.span(index(parts.next()?)?).to(self.span(index(parts.next_back()?)?));
        let mut items = Vec::with_capacity(parts.len());
        for part in parts {
            items.push(self.sexp(part)?);
        }
        Some(Sexp { span, kind: SexpKind::List(items) })
    }

    fn leaf(&mut self, index: usize) -> Option<Sexp> {
        let kind = match &self.tokens[index].kind {
            TokenKind::Number(number) => SexpKind::Number(*number),
            TokenKind::Boolean(truth) => SexpKind::Boolean(*truth),
            TokenKind::Text(text) => SexpKind::Text(text.clone()),
            TokenKind::Name(name) => SexpKind::Name(name.clone()),
            _ => return self.finished.remove(&index),
        };
        Some(Sexp { span: self.span(index), kind })
    }

    fn span(&self, index: usize) -> Span {
        Span::new(self.source, self.tokens[index].range.clone())
    }
}
