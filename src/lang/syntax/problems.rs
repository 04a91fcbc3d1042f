//! What the parser can find wrong with an s-expression.

use super::{Keyword, Standard};
use crate::lang::{Problem, Span};

pub type ParseProblem = Problem<ParseError>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ParseError {
    /// `()`
    EmptyBrackets,
    /// A `define` inside another form.
    NestedDefine,
    /// `if`, or one of the lecture's four forms, has too many or too few operands.
    OperandCount { form: Standard, wanted: usize, got: usize },
    /// The problem's span is where the part was expected, and `form` is the whole form.
    Expected { keyword: Keyword, part: Part, form: Span },
}

/// What a form needs at some place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Name,
    NameAndExpression,
    /// `(x 1)`
    Binding,
    Lambda,
    /// The list that follows the keyword, and the body after that list.
    ListAndBody,
    /// The list that follows the keyword: the parameters or the bindings.
    List,
    Body,
    AnyClause,
    /// `(test result …)`
    Clause,
    NothingAfterElse,
}
