//! S-expressions to the syntax tree, and the tree back to text.

mod binders;
mod builtin;
pub mod number;
mod parse;
mod program;
mod scope;
mod strict;
mod tree;
mod unparse;

pub use builtin::{Arity, Builtin, Keyword};
pub use program::{Context, Program, parse_forms, parse_source};
pub use strict::{addition_refusal, is_textbook_name};
pub use tree::{Binding, Call, Clause, Expr, ExprKind, Form, Home, Lambda, Let, LetKind, Letrec, Variable};
