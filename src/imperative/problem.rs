//! What a front end can find wrong with a text. A problem has no words: `session::report` gives it those.

use super::types::Type;
use crate::lang::Span;
use crate::lang::reader::Name;

pub struct Problem {
    pub kind: ProblemKind,
    pub span: Span,
    /// For a syntax error, the innermost construct that had not ended.
    pub open: Option<Box<Opener>>,
}

impl Problem {
    pub fn new(kind: ProblemKind, span: Span) -> Problem {
        Problem { kind, span, open: None }
    }

    /// Notes that the construct that `word` starts is still open, unless one further in has been noted.
    pub(super) fn inside(mut self, word: &'static str, span: Span) -> Problem {
        self.open.get_or_insert_with(|| Box::new(Opener { word, span, lacks_closer: false }));
        self
    }
}

/// The bracket or keyword that starts a construct.
#[derive(Clone)]
pub struct Opener {
    pub word: &'static str,
    pub span: Span,
    /// Whether the layout shows that its own `end` or `}` is missing.
    pub lacks_closer: bool,
}

pub enum ProblemKind {
    // In more than one language.
    UnclosedComment,
    UnclosedString,
    IntegerTooLarge,
    NestedTooDeeply,
    DecrementInExpression,
    Expected {
        wanted: Wanted,
        found: Found,
    },
    NotInLanguage(Feature),
    Undeclared {
        name: Name,
        similar: Option<Name>,
    },
    Repeated {
        what: Repetition,
        name: Name,
        first: Span,
    },
    ArgumentCount {
        callee: Name,
        wanted: usize,
        got: usize,
    },
    /// A `break` or a `continue` has nothing to leave.
    JumpWithoutTarget {
        jump: &'static str,
        label: Option<Name>,
    },

    // In TinyC.
    FunctionWithoutBody(Name),
    NestedFunction,
    AddressOfPointer,
    ValueFromVoid,
    EndsWithoutPointer(Name),
    /// A warning.
    MainNeverCalled,

    // In While.
    GotoWithoutLabel(Name),
    RepeatedCase {
        first: Span,
    },

    // In IMP.
    RecursionWithoutType(Name),
    ResultParameterOfFunction,
    /// A warning that `!=` has started a comment.
    InequalityAsComment,

    // In CLU.
    RealTooLarge,
    NoStartUp,
    StartUpWithParameters,
    CircularEquate(Name),
    EquateUsesNonConstant(Name),
    MutableEquate(Type),
    TypeTooLarge,
    NoSuchMember {
        owner: Type,
        member: Member,
    },
    ElementsForOtherType,
    FieldsForOtherType,
    FieldWithoutValue(Name),
    SharedValueTooLarge,
    StoreIntoImmutable {
        family: &'static str,
    },
    AssignmentCount,
    CallWithoutResult,
    ReturnOutsideProc,
    ReturnWithValue,
    ReturnWithoutValue,
    TagWithoutArm(Name),
    NeedlessOthers,
}

pub enum Wanted {
    /// A keyword or a symbol.
    Token(&'static str),
    OneOf(&'static [&'static str]),
    Semicolon {
        after: Span,
    },
    Name,
    NameOrInteger,
    Integer,
    Expression,
    Statement,
    Value,
    Entity(EntityKind),
    Type(Type),

    // In TinyC.
    AssignmentTarget,
    AliasArgument,
    PointerToReturn,

    // In IMP.
    Command,
    NextCommand,
    VariableArgument {
        parameter: Span,
    },
    ValueArgument {
        parameter: Span,
    },

    // In CLU.
    ProcOrEquate,
    NameAfterEnd {
        name: Name,
        heading: Span,
    },
    Iterator,
    OneofOrVariant,
}

pub enum Found {
    /// A keyword or a symbol.
    Token(&'static str),
    Word(Name),
    Number(f64),
    Text,
    End,
    /// The first sign of `--`.
    Decrement,
    Expression,
    Entity(EntityKind),
    NamedEntity(EntityKind, Name),
    Type(Type),
    Nothing,
    /// Something that is best shown by its place in the text.
    Other,
}

/// What a name can stand for.
#[derive(Clone, Copy)]
pub enum EntityKind {
    Variable,
    Constant,
    Type,
    Procedure,
    Function,
}

/// What a user may look for in a language, or in our part of CLU, and not find.
pub enum Feature {
    Sign(char),
    Strings,
    PointerToPointer,
    Characters,
    Clusters,
    OwnIterators,
    Exceptions,
    TypeParameters,
    Keyword(&'static str),
    LowBoundInConstructor,
    LowBoundInFill,
    SeveralResults,
    SeveralInitialValues,
    CalledOperation {
        family: &'static str,
        name: Name,
    },
    /// An operation that an operator, an index or a `for` would use.
    ImpliedOperation {
        family: &'static str,
        name: Name,
    },
}

/// What a name has been used for twice.
#[derive(Clone, Copy)]
pub enum Repetition {
    Variable,
    Function,
    DeclarationInList,
    DeclarationInScope,
    LabelInSequence,
    LabelInLoop,
    LabelInStatement,
    FieldOfType,
    FieldValue,
    TagArm,
    Assignment,
}

/// What a CLU program has asked of a type, as the user wrote it.
pub enum Member {
    Operation(Name),
    Operator(&'static str),
    Field(Name),
    Tag(Name),
    Elements,
    AssignablePart,
}
