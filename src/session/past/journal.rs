//! All that has changed a session's machine, in order.

use std::cell::RefCell;
use std::rc::Rc;

use crate::imperative::Declarations;
use crate::lang::machine::{Failure, Limit, Machine, Options, Reason};
use crate::lang::reader::{Sexp, SexpKind};
use crate::lang::runtime::Value;
use crate::lang::syntax::{self, Form, Keyword};
use crate::lang::{SourceId, Span};

/// A longer session keeps no more of its past, so that its memory stops growing.
pub const MAX_ENTRIES: usize = 200_000;
/// A shorter form is always run again, even if it changed nothing.
const MIN_STEPS_SKIPPED: u64 = 20_000;

#[derive(Clone, Default)]
pub struct Journal {
    entries: Vec<Rc<Entry>>,
    /// Why nothing after these entries can be had again.
    pub gap: Option<Gap>,
    /// What the other languages had declared when this copy was made.
    pub(in crate::session) declarations: Rc<Declarations>,
}

pub enum Entry {
    Change(Change),
    Run(Box<Run>),
}

/// What changes a machine between two forms.
#[derive(Clone)]
pub enum Change {
    Options(Options),
    /// The machine is told again which names each scope can use.
    Scopes,
    CollectSoon,
    Collect,
}

/// One top-level form.
pub struct Run {
    pub form: Form,
    pub prints: bool,
    pub keeps_last_value: bool,
    pub starts_mid_line: bool,
    /// The files that it opened, as they were then.
    pub files: RefCell<Vec<Opened>>,
    /// `None` for a form that only the debugger runs.
    pub ending: Option<Ending>,
    pub shortcut: Option<Shortcut>,
}

/// What a call of `read` or `require` got.
#[derive(Clone)]
pub enum Opened {
    Text(Rc<str>),
    Forms(Rc<[Form]>, SourceId),
    /// The file could not be read or parsed.
    Nothing,
}

/// How a form ended. A second run must end in the same way, or it is not the past.
pub struct Ending {
    pub counts: Counts,
    pub steps: u64,
    pub failed_at: Option<Span>,
    pub stop: Option<Stop>,
}

/// Something outside the program has ended the form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Ctrl-C or the clock, at this check of the limits. The checks come after the same steps in every run.
    AtCheck(u64),
    /// At a moment that a second run cannot find.
    Unrepeatable(Gap),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    OutOfMemory,
    OutputFailed,
    /// A derivation or the stepper has cut a form short.
    CutShort,
    TooLong,
    /// The session has several global scopes, and its parts must not see each other's past.
    NotKept,
}

/// If these are the same before and after a form, it has not changed the heap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Counts {
    allocations: i64,
    live_cells: usize,
    writes: u64,
}

impl Counts {
    pub fn of(machine: &Machine) -> Counts {
        Counts {
            allocations: machine.heap().allocations(),
            live_cells: machine.heap().len(),
            writes: machine.writes(),
        }
    }
}

/// Takes the place of a long form that left the heap as it was, such as `(fib 30)` or an endless loop.
pub enum Shortcut {
    /// The same form, with its value in place of its expression.
    Value(Form),
    Failed,
    /// Running out of memory also clears `_`.
    OutOfMemory,
}

impl Journal {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn entry(&self, index: usize) -> &Entry {
        &self.entries[index]
    }

    pub fn run(&self, index: usize) -> Option<&Run> {
        if let Entry::Run(run) = &**self.entries.get(index)? { Some(run) } else { None }
    }

    /// The journal as it was when it had `length` entries.
    pub fn up_to(&self, length: usize) -> Journal {
        Journal {
            entries: self.entries[..length].to_vec(),
            gap: None,
            declarations: self.declarations.clone(),
        }
    }

    pub(super) fn extend(&mut self, later: &Journal) {
        self.entries.extend(later.entries.iter().cloned());
    }

    pub fn add_change(&mut self, change: Change) {
        self.add(Entry::Change(change));
    }

    pub fn add_run(&mut self, run: Run) {
        let stop = run.ending.as_ref().and_then(|ending| ending.stop).filter(|_| run.shortcut.is_none());
        self.add(Entry::Run(Box::new(run)));
        if let Some(Stop::Unrepeatable(gap)) = stop {
            self.gap.get_or_insert(gap);
        }
    }

    fn add(&mut self, entry: Entry) {
        if self.entries.len() == MAX_ENTRIES {
            self.gap.get_or_insert(Gap::TooLong);
        }
        if self.gap.is_none() {
            self.entries.push(Rc::new(entry));
        }
    }

    pub fn stop_keeping(&mut self) {
        self.gap = Some(Gap::NotKept);
    }
}

impl Run {
    /// Notes how the form ended. It took `steps`, and the limits were checked `checks` times.
    pub fn end(&mut self, before: Counts, machine: &Machine, steps: u64, checks: u64, outcome: Outcome) {
        let counts = Counts::of(machine);
        let stop = outcome.failure.and_then(|failure| match failure.reason {
            Reason::Limit(Limit::Interrupted | Limit::Time | Limit::Steps) => Some(Stop::AtCheck(checks)),
            Reason::Limit(Limit::Memory) => Some(Stop::Unrepeatable(Gap::OutOfMemory)),
            Reason::Limit(Limit::Observer) => Some(Stop::Unrepeatable(Gap::CutShort)),
            Reason::Output(_) => Some(Stop::Unrepeatable(Gap::OutputFailed)),
            _ => None,
        });
        let is_worth_skipping = steps >= MIN_STEPS_SKIPPED || matches!(stop, Some(Stop::Unrepeatable(_)));
        if is_worth_skipping && counts == before && self.files.borrow().is_empty() {
            self.shortcut = match (outcome.value, stop) {
                (Some(value), None) => with_value(&self.form, value).map(Shortcut::Value),
                (Some(_), Some(_)) => None,
                (None, Some(Stop::Unrepeatable(Gap::OutOfMemory))) => Some(Shortcut::OutOfMemory),
                (None, _) => Some(Shortcut::Failed),
            };
        }
        self.ending =
            Some(Ending { counts, steps, failed_at: outcome.failure.map(|failure| failure.span), stop });
    }

    /// Whether a second run can end just where the first did.
    pub fn is_repeatable(&self) -> bool {
        !matches!(self.ending, Some(Ending { stop: Some(Stop::Unrepeatable(_)), .. }))
    }

    /// How many steps the form took.
    pub fn steps(&self) -> u64 {
        self.ending.as_ref().map_or(0, |ending| ending.steps)
    }
}

/// A form can have both: its value may be known, and then fail to print.
pub struct Outcome<'a> {
    pub value: Option<&'a Value>,
    pub failure: Option<&'a Failure>,
}

/// `None` unless the value can be written as an expression that makes nothing.
fn with_value(form: &Form, value: &Value) -> Option<Form> {
    let span = form.expr().span;
    let kind = match value {
        Value::Number(number) => SexpKind::Number(number.get()),
        Value::True => SexpKind::Boolean(true),
        Value::False => SexpKind::Boolean(false),
        Value::Unit => {
            SexpKind::List(vec![Sexp { span, kind: SexpKind::StandardName(Keyword::Begin.name().into()) }])
        }
        _ => return None,
    };
    let value = syntax::parse(&[Sexp { span, kind }]).ok()?.pop()?.expr().clone();
    Some(match form {
        Form::Define { name, span, .. } => Form::Define { name: name.clone(), value, span: *span },
        Form::Expression(_) => Form::Expression(value),
    })
}
