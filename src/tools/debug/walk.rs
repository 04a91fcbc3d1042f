//! Runs the past again, and shows each step to a visitor, with its position and the calls in progress.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use crate::imperative::{Phrase, PhraseKind};
use crate::lang::Span;
use crate::lang::machine::{CellOperation, Event, Failure};
use crate::lang::runtime::{RefVal, Value};
use crate::lang::syntax::{Keyword, Rule};
use crate::session::Interpreter;
use crate::session::past::{Journal, Moment, NoPast, Reached, Stack, Watcher};
use crate::tools::inspect::Arrivals;

/// Names a moment. It is the same in every run of one journal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The index of the form in the journal.
    pub entry: usize,
    /// How many events that form has had, of those that [`is_counted`] counts.
    pub event: u64,
}

impl Position {
    pub fn start_of(entry: usize) -> Position {
        Position { entry, event: 0 }
    }

    /// The failure of this form, or the end of the program if it is the last.
    pub fn end_of(entry: usize) -> Position {
        Position { entry, event: u64::MAX }
    }

    /// The present: every form has ended, and no call is in progress.
    pub fn after(journal: &Journal) -> Position {
        Position::start_of(journal.len())
    }
}

/// Whether the event may be a step, given the calls before it. These events are the same for a watcher that also
/// follows the prelude.
pub fn is_counted(event: &Event, span: Span, stack: &Stack) -> bool {
    match event {
        Event::Enter { .. } => !span.in_library(),
        Event::Return(_) => stack
            .frames
            .last()
            .and_then(|frame| frame.function())
            .is_some_and(|function| !function.span.in_library()),
        Event::Cell { .. } | Event::Output(_) => true,
        Event::Leave(_) | Event::Call { .. } | Event::Bind { .. } | Event::Define { .. } => false,
    }
}

pub enum Step<'a> {
    /// An expression or a statement is about to run. It `arrives` if it comes to its line anew, and `is_first` if it
    /// starts a call.
    Before {
        arrives: bool,
        is_first: bool,
    },
    /// A function of the program's own is about to return this.
    Return(&'a Value),
    Cell {
        operation: CellOperation,
        cell: &'a RefVal,
        value: &'a Value,
    },
    Output(&'a str),
    Failure(&'a Failure),
    End,
}

pub struct Here<'a> {
    pub position: Position,
    pub step: Step<'a>,
    /// The place in the program's own code.
    pub span: Span,
    pub stack: &'a Stack,
}

impl Here<'_> {
    /// Whether `:step` and `:back` stop here.
    pub fn is_stop(&self) -> bool {
        !matches!(self.step, Step::Cell { .. } | Step::Output(_))
    }

    pub fn is_last(&self) -> bool {
        matches!(self.step, Step::Failure(_) | Step::End)
    }
}

/// Which forms a walk shows.
#[derive(Clone, Copy)]
pub enum Forms {
    /// Every step from this entry on.
    From(usize),
    /// All that changed the heap, up to this entry. Long forms that changed nothing are passed over.
    ChangesUpTo(usize),
}

/// Calls `visit` at each step until it breaks, and gives back the `visitor`.
pub fn walk<Visitor: 'static>(
    session: &Interpreter,
    past: &Journal,
    forms: Forms,
    visitor: Visitor,
    visit: impl FnMut(&mut Visitor, &Here, &mut Moment) -> ControlFlow<()> + 'static,
) -> Result<Visitor, NoPast> {
    let mut replay = session.replay();
    let (first_shown, in_full_from) = match forms {
        Forms::From(entry) => (entry, entry),
        Forms::ChangesUpTo(entry) => (0, entry),
    };
    replay.in_full_from = in_full_from;
    replay.run_to(first_shown, past, None)?;
    let walker = Rc::new(RefCell::new(Walker {
        visitor,
        visit,
        position: Position::default(),
        stack: Stack::default(),
        arrivals: Arrivals::default(),
        is_call_new: false,
    }));
    let reached = replay.run_to(past.len(), past, Some(walker.clone()))?;
    let mut walker = Rc::into_inner(walker).expect("the replay has let go of its watcher").into_inner();
    let (step, span) = match &reached {
        Reached::WatchersStop => return Ok(walker.visitor),
        Reached::Failure(failure) if in_full_from < past.len() => (Step::Failure(failure), failure.span),
        Reached::Failure(_) | Reached::End => {
            walker.stack = Stack::default();
            (Step::End, Span::default())
        }
    };
    walker.stack.is_running = false;
    let position = Position::end_of(replay.next.saturating_sub(1));
    let here = Here { position, step, span, stack: &walker.stack };
    _ = (walker.visit)(&mut walker.visitor, &here, &mut replay.moment(past));
    Ok(walker.visitor)
}

/// What `look` finds at a position that an earlier walk has been at.
pub fn at<T: 'static>(
    session: &Interpreter,
    past: &Journal,
    position: Position,
    mut look: impl FnMut(&Here, &mut Moment) -> T + 'static,
) -> Result<T, NoPast> {
    let found = walk(session, past, Forms::From(position.entry), None, move |found, here, moment| {
        if here.position < position && !here.is_last() {
            return ControlFlow::Continue(());
        }
        *found = Some(look(here, moment));
        ControlFlow::Break(())
    })?;
    found.ok_or(NoPast::Diverged)
}

struct Walker<Visitor, Visit> {
    visitor: Visitor,
    visit: Visit,
    position: Position,
    stack: Stack,
    arrivals: Arrivals,
    /// Whether the latest call has had no stop yet.
    is_call_new: bool,
}

impl<Visitor, Visit> Watcher for Walker<Visitor, Visit>
where
    Visit: FnMut(&mut Visitor, &Here, &mut Moment) -> ControlFlow<()>,
{
    fn start_form(&mut self, entry: usize) {
        self.position = Position::start_of(entry);
        self.stack = Stack::of_running_program();
        self.arrivals = Arrivals::default();
        self.is_call_new = false;
    }

    fn watch(&mut self, event: &Event, span: Span, moment: &mut Moment) -> ControlFlow<()> {
        self.position.event += u64::from(is_counted(event, span, &self.stack));
        // A frame is still there at the stop before its return.
        let is_return = matches!(event, Event::Return(_));
        if !is_return {
            self.stack.follow(event);
        }
        let mut flow = ControlFlow::Continue(());
        if let Some(step) = self.step(event, moment) {
            let here = Here {
                position: self.position,
                step,
                span: self.stack.users_place(span),
                stack: &self.stack,
            };
            flow = (self.visit)(&mut self.visitor, &here, moment);
        }
        if is_return {
            self.stack.follow(event);
        }
        flow
    }
}

impl<Visitor, Visit> Walker<Visitor, Visit> {
    fn step<'e>(&mut self, event: &Event<'e>, moment: &Moment) -> Option<Step<'e>> {
        let sources = moment.state().sources();
        // Defining a function runs none of it, so a file's definitions are no stops.
        let is_definition =
            matches!(event, Event::Enter { rule: Rule::Keyword(Keyword::Define | Keyword::Lambda), .. })
                && self.stack.frames.len() == 1;
        let arrives = self.arrivals.follow(event, is_definition, sources);
        match *event {
            Event::Enter { rule, mark, .. } => {
                let is_small = match Phrase::of(mark) {
                    Some(phrase) => is_small_phrase(phrase.kind),
                    None => matches!(
                        rule,
                        Rule::Number
                            | Rule::Boolean
                            | Rule::Text
                            | Rule::Variable
                            | Rule::Keyword(Keyword::Lambda)
                    ),
                };
                let is_stop = arrives || (self.arrivals.is_at_users_own() && !is_small);
                is_stop.then(|| Step::Before { arrives, is_first: std::mem::take(&mut self.is_call_new) })
            }
            Event::Call { closure, .. } => {
                self.is_call_new = !closure.lambda.span.in_library();
                None
            }
            Event::Return(value) => {
                self.is_call_new = false;
                let function = self.stack.frames.last()?.function()?;
                (!function.span.in_library()).then_some(Step::Return(value))
            }
            Event::Cell { operation, cell, value } => Some(Step::Cell { operation, cell, value }),
            Event::Output(text) => Some(Step::Output(text)),
            Event::Leave(_) | Event::Bind { .. } | Event::Define { .. } => None,
        }
    }
}

/// In the other languages the stops are statements and calls, as in the debuggers of C and Java.
fn is_small_phrase(kind: PhraseKind) -> bool {
    use PhraseKind::*;
    matches!(
        kind,
        Literal | Variable | Operation | Fetch | Address | Allocate | Conditional | Statement | Label
    ) || matches!(kind, GiveValue | GiveVariable | CopyIn | BindParameter)
}
