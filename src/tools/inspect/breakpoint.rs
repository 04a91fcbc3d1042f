//! Draws a program at the moment when one of its lines is about to run.

use super::stack::Stack;
use crate::imperative::{Phrase, PhraseKind};
use crate::lang::machine::{Event, Stop};
use crate::lang::syntax::{ExprKind, Form};
use crate::lang::{SourceId, Span};
use crate::session::{MachineState, Observer};
use crate::text::Sources;

pub type Draw = Box<dyn Fn(MachineState, &Stack) -> Option<String>>;

pub struct Breakpoint {
    source: Option<SourceId>,
    line: usize,
    wanted_arrivals: usize,
    draw: Draw,
    /// The definitions of functions that lie on the line with their bodies. For those, it is the calls that count.
    skipped: Vec<Span>,
    stack: Stack,
    calls: Vec<Call>,
    /// For each unfinished expression: its phrase, and the number of its call if it starts on the line.
    open: Vec<(Option<PhraseKind>, Option<usize>)>,
    call_count: usize,
    pub arrivals: usize,
    pub picture: Option<String>,
}

#[derive(Default)]
struct Call {
    number: usize,
    /// How many of its unfinished expressions start on the line.
    open_on_line: usize,
    /// Where the last outermost one of those started.
    last_start: Option<u32>,
}

impl Breakpoint {
    /// The line is one of the text that the last form comes from.
    pub fn new(
        forms: &[Form],
        line: usize,
        wanted_arrivals: usize,
        draw: Draw,
        sources: &Sources,
    ) -> Breakpoint {
        let mut skipped = Vec::new();
        for form in forms {
            if let Form::Define { value, span, .. } = form
                && let ExprKind::Lambda(lambda) = &value.kind
                && lambda.body.first().is_some_and(|first| sources.line(first.span).0 == line)
            {
                skipped.extend([*span, value.span]);
            }
        }
        let source = forms.last().map(|form| form.span().source);
        let stack = Stack::of_running_program();
        let calls = vec![Call::default()];
        let open = Vec::new();
        Breakpoint {
            source,
            line,
            wanted_arrivals,
            draw,
            skipped,
            stack,
            calls,
            open,
            call_count: 0,
            arrivals: 0,
            picture: None,
        }
    }

    /// In the other languages only the user's own phrases count, and not those that merely hold others.
    fn is_on_line(&self, span: Span, phrase: Option<PhraseKind>, sources: &Sources) -> bool {
        if Some(span.source) != self.source || sources.line(span).0 != self.line {
            return false;
        }
        if !sources.is_translated(span) {
            return !self.skipped.contains(&span);
        }
        let is_parameter =
            || self.open.iter().rev().find_map(|(phrase, _)| *phrase) == Some(PhraseKind::Body);
        match phrase {
            None
            | Some(PhraseKind::Sequence | PhraseKind::Block | PhraseKind::Program | PhraseKind::Body) => {
                false
            }
            Some(PhraseKind::DeclareFunction | PhraseKind::DeclareProcedure | PhraseKind::CopyOut) => false,
            Some(kind) => !(kind.declares() && is_parameter()),
        }
    }

    /// Says whether this expression comes to the line anew, and is not just more of what stands on it.
    fn enter(&mut self, span: Span, phrase: Option<PhraseKind>, sources: &Sources) -> bool {
        let is_on_line = self.is_on_line(span, phrase, sources);
        let Some(call) = self.calls.last_mut() else { return false };
        self.open.push((phrase, is_on_line.then_some(call.number)));
        if !is_on_line {
            return false;
        }
        call.open_on_line += 1;
        call.open_on_line == 1 && call.last_start.replace(span.start).is_none_or(|last| span.start <= last)
    }
}

impl Observer for Breakpoint {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        self.stack.follow(event);
        match *event {
            Event::Enter { span, mark, .. }
                if self.enter(span, Phrase::of(mark).map(|it| it.kind), state.sources()) =>
            {
                self.arrivals += 1;
                if self.arrivals == self.wanted_arrivals {
                    self.picture = (self.draw)(state, &self.stack);
                    return Err(Stop::Enough);
                }
            }
            Event::Leave(_) => {
                let number = self.open.pop().and_then(|(_, number)| number);
                // After a tail call, the expression's own call is gone.
                if let Some(call) = self.calls.last_mut().filter(|call| Some(call.number) == number) {
                    call.open_on_line -= 1;
                }
            }
            Event::Call { is_tail, .. } => {
                self.calls.truncate(self.calls.len() - usize::from(is_tail));
                self.call_count += 1;
                self.calls.push(Call { number: self.call_count, ..Call::default() });
            }
            Event::Return(_) => _ = self.calls.pop(),
            _ => {}
        }
        Ok(())
    }
}
