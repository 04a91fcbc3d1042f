//! Draws a program at the moment when one of its lines is about to run.

use super::Arrivals;
use crate::lang::machine::{Event, Stop};
use crate::lang::syntax::{ExprKind, Form};
use crate::lang::{SourceId, Span};
use crate::session::past::Stack;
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
    lines: Arrivals,
    pub arrivals: usize,
    pub picture: Option<String>,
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
        Breakpoint {
            source,
            line,
            wanted_arrivals,
            draw,
            skipped,
            stack,
            lines: Arrivals::default(),
            arrivals: 0,
            picture: None,
        }
    }
}

impl Observer for Breakpoint {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        self.stack.follow(event);
        let sources = state.sources();
        let is_on_line = |span: Span| {
            let is_skipped = !sources.is_translated(span) && self.skipped.contains(&span);
            Some(span.source) == self.source && sources.line(span).0 == self.line && !is_skipped
        };
        let is_ignored = matches!(*event, Event::Enter { span, .. } if !is_on_line(span));
        if self.lines.follow(event, is_ignored, sources) {
            self.arrivals += 1;
            if self.arrivals == self.wanted_arrivals {
                self.picture = (self.draw)(state, &self.stack);
                return Err(Stop::Enough);
            }
        }
        Ok(())
    }
}
