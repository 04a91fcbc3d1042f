//! A mark that a translation leaves on its RefLang, to say which phrase of the other language that is.

use std::rc::Rc;

use crate::lang::Span;
use crate::lang::reader::{Mark, Name};

#[derive(Debug)]
pub struct Phrase {
    pub kind: PhraseKind,
    /// The variable, routine, operation or label that it is about.
    pub name: Option<Name>,
    /// Where its parts are in the text, whether or not they run. [`PhraseKind`] says what the parts of each kind are.
    pub parts: Vec<Option<Span>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhraseKind {
    // Expressions.
    Literal,
    Variable,
    Operation,
    /// `*p`
    Fetch,
    /// `*p = e`
    Store,
    Address,
    Allocate,
    Free,
    Call,
    Conditional,
    LetIn,

    // Statements, some of which are expressions in TinyC.
    Assignment,
    Increment,
    Decrement,
    Print,
    /// TinyC's `e;`
    Statement,
    /// A call of one of CLU's operations that has no result, such as `addh`.
    Command,
    ProcedureCall,
    Skip,
    /// Its parts are its statements. The same holds for `Block` and `Program`.
    Sequence,
    Block,
    Program,
    /// Its parts are the test and the branches.
    If,
    /// The parts of every loop are its start, test, body and step. In a `Range`, the first two are the ends of the
    /// range.
    While,
    DoWhile,
    For,
    Range,
    Switch,
    Label,
    Goto,
    Break,
    Continue,
    Return,
    Let,

    // Declarations. Each gives what its name is bound to.
    DeclareVariable,
    DeclarePointer,
    DeclareConstant,
    /// Its first part is its heading.
    DeclareProcedure,
    DeclareFunction,

    // Calls.
    /// A routine's parameters and body. Its parts are the body and each formal parameter.
    Body,
    GiveValue,
    GiveVariable,
    CopyIn,
    CopyOut,
    /// IMP's `const` and `var`, which copy nothing.
    BindParameter,
}

impl Phrase {
    /// The phrase that a front end has put in this mark.
    pub fn of(mark: Option<&Mark>) -> Option<Rc<Phrase>> {
        mark?.clone().downcast().ok()
    }
}

impl PhraseKind {
    pub fn declares(self) -> bool {
        use PhraseKind::*;
        matches!(
            self,
            DeclareVariable
                | DeclarePointer
                | DeclareConstant
                | DeclareProcedure
                | DeclareFunction
                | CopyIn
                | BindParameter
        )
    }

    pub fn is_loop(self) -> bool {
        matches!(self, PhraseKind::While | PhraseKind::DoWhile | PhraseKind::For | PhraseKind::Range)
    }
}
