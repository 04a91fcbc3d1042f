//! S-expressions to the syntax tree, and the tree back to text.

mod binders;
mod builtin;
mod definitions;
mod named;
pub mod number;
mod parse;
mod problems;
mod scope;
mod tree;
mod unparse;

pub use builtin::{Arity, Builtin};
pub use definitions::{Definitions, defined_name};
pub use parse::{parse, parse_form};
pub use problems::{ParseError, ParseProblem, Part};
pub use tree::{
    Binds, Call, Clause, Construct, Expr, ExprKind, Form, Home, IsHidden, Keyword, Lambda, Let, LetKind,
    Letrec, Outer, Place, Rule, Standard, TailParts, Variable,
};
pub use unparse::is_textbook_name;
