//! What can go wrong while a program runs. `session::report` puts these into words.

use std::any::Any;
use std::io;
use std::rc::Rc;

use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::{Kind, RefVal, Value};
use crate::lang::syntax::{Arity, Builtin, Keyword, Lambda};

pub type Fallible<T> = Result<T, Box<Failure>>;

pub struct Failure {
    pub reason: Reason,
    /// Always in the user's code: for an error inside the prelude, it is the call that led there.
    pub span: Span,
    pub was_in_prelude: bool,
    pub calls: CallTrail,
}

pub enum Reason {
    UnknownName(Name),
    KeywordAsValue(Keyword),
    Malformed(Keyword),
    UnknownLabel(Name),
    NotAFunction(Value),
    ArgumentCount {
        function: String,
        expected: Arity,
        got: usize,
        defined: Option<Span>,
    },
    NotABoolean {
        form: Keyword,
        got: Value,
    },
    WrongKind {
        function: Builtin,
        expected: Wanted,
        got: Value,
    },
    DivisionByZero(Builtin),
    IntegerOverflow(Builtin),
    IndexOutOfRange {
        index: i64,
        size: usize,
    },
    UnknownField {
        field: Value,
        fields: Vec<Value>,
    },
    RepeatedField(Value),

    UseAfterFree(RefVal),
    DoubleFree(RefVal),
    NoValueYet(RefVal),
    Pinned(RefVal),
    NeverAllocated(RefVal),
    CellKind {
        cell: RefVal,
        holds: Kind,
        got: Value,
    },
    HeapFull(usize),
    FreeUnderGc,

    /// The program called `error`, with these arguments.
    Raised(Vec<Value>),
    Limit(Limit),
    Output(io::Error),
    /// The host could not give the file for `read` or `require`. This is its own account of why.
    File(Box<dyn Any>),
}

/// What an operand should have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Kind(Kind),
    Pair,
    List,
    WholeNumber,
    NotNegative,
    /// A number, a string or a list.
    Ordered,
    ValueAfterField,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Interrupted,
    Time,
    Steps,
    Memory,
    Depth,
    /// The observer has seen enough.
    Observer,
}

/// The calls that a failure has passed through, the innermost first. A call that recurs is counted, not repeated.
#[derive(Default)]
pub struct CallTrail {
    pub calls: Vec<TrailCall>,
    pub omitted: usize,
}

pub struct TrailCall {
    pub function: Rc<Lambda>,
    pub site: Span,
    pub times: usize,
    /// Those of the innermost of these calls.
    pub arguments: Vec<Value>,
}

impl CallTrail {
    const MAX_CALLS: usize = 8;

    fn record(&mut self, function: &Rc<Lambda>, site: Span, arguments: &[Value]) {
        let same = |call: &&mut TrailCall| call.site == site && call.function.span == function.span;
        if let Some(call) = self.calls.iter_mut().find(same) {
            call.times += 1;
        } else if self.calls.len() < Self::MAX_CALLS {
            self.calls.push(TrailCall {
                function: function.clone(),
                site,
                times: 1,
                arguments: arguments.to_vec(),
            });
        } else {
            self.omitted += 1;
        }
    }
}

impl Reason {
    #[cold]
    pub fn at(self, span: Span) -> Box<Failure> {
        Box::new(Failure { reason: self, span, was_in_prelude: false, calls: CallTrail::default() })
    }
}

impl Limit {
    #[cold]
    #[inline(never)]
    pub fn at(self, span: &Span) -> Box<Failure> {
        Reason::Limit(self).at(*span)
    }
}

impl Failure {
    /// Notes that the failure has ended a call of `function`, made at `site`.
    pub fn leave_call(&mut self, function: &Rc<Lambda>, site: Span, arguments: &[Value]) {
        if site.in_library() {
            return;
        }
        if self.span.in_library() {
            self.span = site;
            self.was_in_prelude = true;
        } else {
            // When the memory is full, the arguments may be what fills it, and they must go.
            let is_full = matches!(self.reason, Reason::Limit(Limit::Memory));
            self.calls.record(function, site, if is_full { &[] } else { arguments });
        }
    }
}
