//! Says when a run comes to a line. `draw --at` and the debugger both stop there.

use std::collections::BTreeMap;

use crate::imperative::{Phrase, PhraseKind};
use crate::lang::machine::Event;
use crate::lang::{SourceId, Span};
use crate::text::Sources;

type Line = (SourceId, usize);

pub struct Arrivals {
    /// The top level, and then each call in progress.
    calls: Vec<Call>,
}

#[derive(Default)]
struct Call {
    /// For each unfinished expression: its phrase, and its line if it counts.
    open: Vec<(Option<PhraseKind>, Option<Line>)>,
    /// For each line, where the last outermost expression on it started.
    last_starts: BTreeMap<Line, u32>,
}

impl Default for Arrivals {
    fn default() -> Arrivals {
        Arrivals { calls: vec![Call::default()] }
    }
}

impl Arrivals {
    /// Says whether the event starts an expression that comes to its line anew, and is not just more of what stands
    /// on that line. An expression that `is_ignored` never does.
    pub fn follow(&mut self, event: &Event, is_ignored: bool, sources: &Sources) -> bool {
        let Some(call) = self.calls.last_mut() else { return false };
        match *event {
            Event::Enter { span, mark, .. } => {
                let phrase = Phrase::of(mark).map(|phrase| phrase.kind);
                let counts = !is_ignored && (!sources.is_translated(span) || call.is_users_own(phrase));
                let line = counts.then(|| (span.source, sources.line(span).0));
                let is_outermost = !call.open.iter().any(|(_, outer)| *outer == line);
                call.open.push((phrase, line));
                return line.is_some_and(|line| is_outermost && call.starts_again(line, span));
            }
            // After a tail call, the expression's own call is gone, and there is nothing to remove.
            Event::Leave(_) => _ = call.open.pop(),
            Event::Call { is_tail, .. } => {
                self.calls.truncate(self.calls.len() - usize::from(is_tail));
                self.calls.push(Call::default());
            }
            Event::Return(_) => _ = self.calls.pop(),
            _ => {}
        }
        false
    }

    /// Whether the expression that has just started is one that the user wrote, and that is not ignored.
    pub fn is_at_users_own(&self) -> bool {
        self.calls.last().and_then(|call| call.open.last()).is_some_and(|(_, line)| line.is_some())
    }
}

impl Call {
    /// In the other languages only the user's own phrases count, and not those that merely hold others.
    fn is_users_own(&self, phrase: Option<PhraseKind>) -> bool {
        use PhraseKind::{Block, Body, CopyOut, DeclareFunction, DeclareProcedure, Program, Sequence};
        let is_parameter = || self.open.iter().rev().find_map(|(phrase, _)| *phrase) == Some(Body);
        match phrase {
            None | Some(Sequence | Block | Program | Body | DeclareFunction | DeclareProcedure | CopyOut) => {
                false
            }
            Some(kind) => !(kind.declares() && is_parameter()),
        }
    }

    /// Whether the line is new to this call, or a loop has come back to it.
    fn starts_again(&mut self, line: Line, span: Span) -> bool {
        self.last_starts.insert(line, span.start).is_none_or(|last| span.start <= last)
    }
}
