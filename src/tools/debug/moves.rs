//! Finds the position that each command of the debugger goes to, and says what is there.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::breakpoints::Breakpoint;
use super::frames::own_frames;
use super::history::CellId;
use super::walk::{self, Forms, Here, Position, Step, walk};
use crate::imperative::types::Type;
use crate::imperative::{Language, language_at, returns_nothing, shown_name};
use crate::lang::Span;
use crate::session::calls::{self, value_in_words};
use crate::session::past::{Causes, Journal, NoPast, Prepared, cell_of};
use crate::session::{Interpreter, MachineState, origin};
use crate::text::{Diagnostic, ErrorKind};

/// Of what the program prints during one move.
const MAX_OUTPUT_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Move {
    /// To the next stop, inside a call too.
    Step,
    /// To the next line of this call, or to its return.
    Next,
    /// To the return of this call.
    Finish,
    /// To the next breakpoint.
    Continue,
}

/// Where the debugger is.
#[derive(Clone)]
pub struct Stop {
    pub position: Position,
    pub kind: StopKind,
    pub is_return: bool,
    /// How many of the program's own frames there are, with the top level.
    pub frame_count: usize,
    /// In the frame that is looked at: its index in the stack, its place, and its language.
    pub depth: usize,
    pub span: Span,
    pub language: Option<Language>,
    /// The names of its variables.
    pub variables: Vec<String>,
    /// The line, with its place marked.
    pub report: Diagnostic,
}

#[derive(Clone, Copy)]
pub enum StopKind {
    Running,
    /// With the cell that the error is about.
    Failure(Option<CellId>),
    End,
}

impl Stop {
    /// `frame` is counted from the innermost.
    pub fn of(here: &Here, frame: usize, state: MachineState) -> Stop {
        let sources = state.sources();
        let (depth, shown, span) =
            own_frames(here.stack, here.span).nth(frame).expect("the top level is a frame");
        let call = calls::of_frame(shown, state).brief();
        let within = if shown.function().is_some() { format!("in {call}") } else { format!("at {call}") };
        let report = match here.step {
            _ if frame > 0 => {
                Diagnostic::titled(format!("#{frame} {within}")).at(span, "waiting for this call")
            }
            Step::Return(value) if returns_nothing(value, span, sources) => {
                Diagnostic::titled(format!("{call} returns nothing")).at(span, "to this call")
            }
            Step::Return(value) => {
                let value = value_in_words(value, &Type::Unknown, span, state, 60);
                Diagnostic::titled(format!("{call} returns {value}")).at(span, "to this call")
            }
            Step::Cell { .. } => Diagnostic::titled(within).at(span, ""),
            Step::Failure(failure) => {
                let error = origin::explain(failure, &Causes::default(), state);
                // The lecture's `Error:null` does not say what went wrong.
                let cause =
                    if error.kind == Some(ErrorKind::UseAfterFree) { " (a use after free)" } else { "" };
                Diagnostic::titled(within).at(span, error.headline() + cause)
            }
            Step::End => Diagnostic::titled(
                "the program has ended; `:back` goes back, and `:quit` leaves the debugger".to_owned(),
            ),
            Step::Before { .. } | Step::Output(_) => Diagnostic::titled(within).at(span, "about to run"),
        };
        let kind = match here.step {
            Step::Failure(failure) => StopKind::Failure(cell_of(&failure.reason).map(CellId::of)),
            Step::End => StopKind::End,
            _ => StopKind::Running,
        };
        let frame_count = own_frames(here.stack, here.span).count();
        let language = if matches!(kind, StopKind::End) { None } else { language_at(span, sources) };
        Stop {
            position: here.position,
            kind,
            is_return: matches!(here.step, Step::Return(_)),
            frame_count,
            depth,
            span,
            language,
            variables: shown
                .users_variables(sources)
                .map(|(name, _)| shown_name(name, shown.place, sources).to_owned())
                .collect(),
            report,
        }
    }

    pub fn at(
        position: Position,
        frame: usize,
        session: &Interpreter,
        past: &Journal,
    ) -> Result<Stop, NoPast> {
        walk::at(session, past, position, move |here, moment| Stop::of(here, frame, moment.state()))
    }
}

/// A move forwards, and what it has met.
pub struct Forwards {
    how: Move,
    from: Position,
    /// The index in the stack of the call that `Next` and `Finish` are about.
    depth: usize,
    /// How many more times it must stop.
    count: usize,
    pub breakpoints: Vec<Breakpoint>,
    conditions: Vec<Option<Prepared>>,
    /// What the program has printed on the way.
    pub output: String,
    /// The breakpoint that it has stopped at.
    pub hit: Option<usize>,
    /// What went wrong with that one's condition.
    pub error: Option<Diagnostic>,
    /// Whether Ctrl-C has ended it.
    pub was_interrupted: bool,
    pub stop: Option<Stop>,
}

pub fn forwards(
    how: Move,
    count: usize,
    from: (Position, usize),
    breakpoints: Vec<Breakpoint>,
    session: &Interpreter,
    past: &Journal,
) -> Result<Forwards, NoPast> {
    let (from, depth) = from;
    let conditions = breakpoints.iter().map(|_| None).collect();
    let search = Forwards {
        how,
        from,
        depth,
        count,
        breakpoints,
        conditions,
        output: String::new(),
        hit: None,
        error: None,
        was_interrupted: false,
        stop: None,
    };
    walk(session, past, Forms::From(from.entry), search, |search, here, moment| {
        if here.position <= search.from && !here.is_last() {
            return ControlFlow::Continue(());
        }
        if let Step::Output(text) = here.step {
            search.output +=
                &text[..text.floor_char_boundary(MAX_OUTPUT_BYTES.saturating_sub(search.output.len()))];
        }
        for (index, breakpoint) in search.breakpoints.iter_mut().enumerate() {
            if search.hit.is_none() && breakpoint.is_at(here, moment.state()) {
                breakpoint.has_been_reached = true;
                let holds = breakpoint.holds(here, moment, &mut search.conditions[index]);
                // A condition that fails stops the run too, so that it can be looked at.
                search.hit = (!matches!(holds, Ok(false))).then_some(index);
                search.error = holds.err();
            }
        }
        let is_passed_breakpoint = search.how == Move::Continue
            && search.hit.is_some()
            && search.error.is_none()
            && search.count > 1;
        if is_passed_breakpoint {
            search.hit = None;
            search.count -= 1;
        } else if search.is_arrival(here) {
            search.count -= 1;
        }
        let interrupt = moment.state().interrupt();
        if here.is_stop() && interrupt.is_raised() {
            interrupt.clear();
            search.was_interrupted = true;
        } else if search.count > 0 && search.hit.is_none() && !here.is_last() {
            return ControlFlow::Continue(());
        }
        search.stop = Some(Stop::of(here, 0, moment.state()));
        ControlFlow::Break(())
    })
}

impl Forwards {
    fn is_arrival(&mut self, here: &Here) -> bool {
        let depth = here.stack.frames.len() - 1;
        let is_arrival = match (self.how, &here.step) {
            (Move::Step, _) => here.is_stop(),
            (Move::Next, Step::Before { arrives, .. }) => {
                depth < self.depth || (depth == self.depth && *arrives)
            }
            (Move::Next | Move::Finish, Step::Return(_)) => depth <= self.depth,
            // A tail call of the prelude returns with no stop.
            (Move::Finish, Step::Before { .. }) => depth < self.depth,
            _ => false,
        };
        if is_arrival {
            self.depth = depth - usize::from(matches!(here.step, Step::Return(_)));
        }
        is_arrival
    }
}

/// The stop that is `count` before `from`, or the first stop of all. `None` if there is none before `from`.
pub fn backwards(
    count: usize,
    from: Position,
    session: &Interpreter,
    past: &Journal,
) -> Result<Option<Position>, NoPast> {
    let mut earliest = None;
    let mut wanted = count;
    // Each search goes twice as far back, so that the forms before it need not be watched.
    let mut end = from;
    let mut reach = 0;
    while wanted > 0 && end > Position::default() {
        let start = end.entry.saturating_sub(reach);
        let stops = walk(session, past, Forms::From(start), VecDeque::new(), move |stops, here, _| {
            if here.position >= end || here.is_last() {
                return ControlFlow::Break(());
            }
            if here.is_stop() {
                stops.push_back(here.position);
                if stops.len() > wanted {
                    stops.pop_front();
                }
            }
            ControlFlow::Continue(())
        })?;
        wanted -= stops.len();
        earliest = stops.front().copied().or(earliest);
        end = Position::start_of(start);
        reach = (2 * reach).max(1);
    }
    Ok(earliest)
}
