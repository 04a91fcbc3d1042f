//! Every kind of problem that reading a RefLang text can find.

use crate::lang::reader::{Name, ReadError};
use crate::lang::syntax::{Builtin, ParseError};
use crate::lang::{Problem, Span};

pub type TextProblem = Problem<TextError>;

#[derive(Clone, Debug, PartialEq)]
pub enum TextError {
    Read(ReadError),
    Parse(ParseError),
    /// [`ReadError::UnclosedBracket`], with what the text after the bracket shows.
    Unclosed {
        /// The bracket at which reading went on.
        next_form: Option<Span>,
        /// A comment that seems to hide a `)`.
        comment: Option<Span>,
    },
    /// A line of words outside any bracket.
    Prose,
    /// A prompted input is followed by what can only be its answer.
    Transcript {
        /// The runs of prompts and answers, if the text also has definitions with no prompt.
        sessions: Vec<Span>,
    },
    Refused(Refusal),
    TooLarge,
    TooManyErrors,
}

impl TextError {
    /// A warning does not stop the program.
    pub fn is_warning(&self) -> bool {
        matches!(self, TextError::Read(ReadError::SurplusBracket) | TextError::TooManyErrors)
    }
}

/// What strict mode refuses, because the course's interpreter would not run it.
#[derive(Clone, Debug, PartialEq)]
pub enum Refusal {
    /// A form, built-in or prelude function that the textbook does not have.
    Addition(Name),
    Encoding,
    SpecialSpace(char),
    TypographicQuotes,
    Typography,
    Comment,
    SquareBrackets,
    SurplusBracket,
    Prompt,
    NumberSpelling(f64),
    LargeWholeNumber(f64),
    StringEndsInBackslash,
    AccentedLetter(char),
    NameSpelling(Name),
    FormAfter {
        expression: Span,
    },
    ShortDefine,
    SeveralExpressions,
    NoBindings,
    RepeatedInLetrec,
    ReservedName(Name),
    /// `number_after` is the 3 of `(+ 1 - 3)`.
    FormAsValue {
        name: Name,
        number_after: Option<f64>,
    },
    Negation,
    OperandCount(Builtin),
}

impl Refusal {
    /// Whether one explanation will do for both.
    pub fn has_same_cause(&self, other: &Refusal) -> bool {
        use Refusal::*;
        match (self, other) {
            (FormAsValue { name, .. }, FormAsValue { name: other_name, .. }) => name == other_name,
            (Addition(_) | ReservedName(_) | SpecialSpace(_) | AccentedLetter(_) | OperandCount(_), _) => {
                self == other
            }
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}
