//! S-expressions to the syntax tree, and the tree back to text.

mod binders;
mod builtin;
mod context;
mod named;
pub mod number;
mod parse;
mod program;
mod scope;
mod strict;
mod tree;
mod unparse;

pub use builtin::{Arity, Builtin};
pub use context::Context;
pub use program::{Program, parse_forms, parse_source};
pub use strict::{addition_refusal, is_textbook_name};
pub use tree::{
    Call, Clause, Construct, Expr, ExprKind, Form, Home, IsHidden, Keyword, Lambda, Let, LetKind, Letrec,
    Outer, Place, Standard, TailParts, Variable,
};
