//! Sequences, and the `goto`s that land in them.
//!
//! A sequence that a `goto` jumps into becomes a loop. The `goto` notes the statement to go on from, and restarts the
//! loop.

use std::collections::{BTreeSet, HashMap};

use super::parse::Statement;
use super::statements::SequenceLabels;
use super::statements::Translator;
use crate::imperative::PhraseKind;
use crate::imperative::emit::{
    self, after, binding, boolean, form, invented, nothing, number, sequence, standard, with_body,
};
use crate::imperative::if_chain::only_if;
use crate::imperative::problem::{ProblemKind, Repetition};
use crate::imperative::tokens::Identifier;
use crate::lang::Span;
use crate::lang::reader::Sexp;

/// The statements from one label that is jumped to, up to the next.
struct Segment {
    first: usize,
    steps: Vec<Sexp>,
}

/// With more segments than this, a `goto` finds its target by binary search.
const MAX_SEGMENTS_TESTED_IN_TURN: usize = 16;

/// Runs the segment that a `goto` has noted, and each one after it.
fn dispatch(mut segments: Vec<Segment>, depth: usize, span: Span) -> Vec<Sexp> {
    let guarded = |last_start: usize, steps: Vec<Sexp>| {
        let noted = form(span, "deref", [next_statement(depth, span)]);
        only_if(span, form(span, "<=", [noted, number(span, last_start as f64)]), sequence(span, steps))
    };
    if segments.len() <= MAX_SEGMENTS_TESTED_IN_TURN {
        return segments.into_iter().map(|segment| guarded(segment.first, segment.steps)).collect();
    }
    let second_half = segments.split_off(segments.len() / 2);
    let last_start = segments[segments.len() - 1].first;
    let mut steps = vec![guarded(last_start, dispatch(segments, depth, span))];
    steps.extend(dispatch(second_half, depth, span));
    steps
}

fn next_statement(depth: usize, span: Span) -> Sexp {
    invented(span, &format!("go-on-from-{depth}"))
}

fn restart(depth: usize, span: Span) -> Sexp {
    standard(span, &format!("goto-{depth}"))
}

impl<'p> Translator<'p> {
    pub fn sequence(&mut self, statements: &'p [Statement], span: Span) -> Sexp {
        let mut labels: HashMap<_, Vec<_>> = HashMap::new();
        for (position, statement) in statements.iter().enumerate() {
            for it in statement.labels() {
                labels.entry(&it.name).or_default().push((position, it.span));
            }
        }
        self.sequences.push(SequenceLabels { labels, used: BTreeSet::new() });
        let depth = self.sequences.len();
        let mut steps = statements.iter().map(|it| self.statement(it)).collect::<Vec<_>>();
        let mut used = self.sequences.pop().map(|labels| labels.used).unwrap_or_default();
        let parts = statements.iter().map(|statement| statement.span);
        if used.is_empty() {
            return self.marks.sequence(span, parts, sequence(span, steps));
        }
        let own = after(span);
        let mut segments = Vec::new();
        used.insert(0);
        for &first in used.iter().rev() {
            segments.push(Segment { first, steps: steps.split_off(first) });
        }
        segments.reverse();
        let mut segments = dispatch(segments, depth, own);
        segments.push(boolean(own, false));
        let repeated =
            form(own, "while", [with_body(own, "block", restart(depth, own), sequence(own, segments))]);
        let counter = binding(next_statement(depth, own), form(own, "ref", [number(own, 0.0)]));
        self.marks.with_parts(
            PhraseKind::Sequence,
            span,
            None,
            parts.map(Some).collect(),
            emit::scope(span, "let-local", vec![counter], repeated),
        )
    }

    pub fn goto(&mut self, label: &Identifier, span: Span) -> Sexp {
        let Some(index) = self.sequences.iter().rposition(|it| it.labels.contains_key(&label.name)) else {
            self.errors.add(ProblemKind::GotoWithoutLabel(label.name.clone()), span);
            return nothing(span);
        };
        let SequenceLabels { labels, used } = &mut self.sequences[index];
        let places = &labels[&label.name];
        if let [(_, first), (_, again), ..] = places[..] {
            self.errors.repeated(
                Repetition::LabelInSequence,
                &Identifier { span: again, ..label.clone() },
                first,
            );
        }
        used.insert(places[0].0);
        let note = form(span, "set!", [next_statement(index + 1, span), number(span, places[0].0 as f64)]);
        sequence(span, [note, form(span, "leave", [restart(index + 1, span), boolean(span, true)])])
    }
}
