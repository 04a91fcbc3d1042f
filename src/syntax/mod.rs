//! S-expressions to the syntax tree, and the tree back to text.

mod binders;
mod builtin;
mod exp;
pub mod number;
mod parse;
mod program;
mod scope;
mod strict;
mod tail;
mod tree;
mod unparse;

pub use builtin::{Arity, Builtin, Keyword};
pub use exp::{Exp, IsHidden};
pub use program::{Context, Program, parse_forms, parse_source};
pub use strict::{addition_refusal, is_textbook_name};
use tail::Tail;
pub use tree::{Call, Clause, Expr, ExprKind, Form, Home, Lambda, Let, LetKind, Letrec};
pub use tree::{Outer, Place, Standard, Variable};
