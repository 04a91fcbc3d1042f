//! Sequences, and the `goto`s that land in them.
//!
//! A sequence that is jumped into becomes a loop. A `goto` notes which statement to go on from, and starts that again.

use std::collections::{BTreeSet, HashMap};

use super::parse::Statement;
use super::statements::Translator;
use crate::imperative::PhraseKind;
use crate::imperative::emit::{
    self, after, binding, boolean, form, invented, nothing, number, sequence, standard, with_body,
};
use crate::imperative::if_chain::only_if;
use crate::imperative::problem::{ProblemKind, Repetition};
use crate::imperative::tokens::Identifier;
use crate::imperative::whilelang::statements::Landings;
use crate::lang::Span;
use crate::lang::reader::Sexp;

/// The statements from one label that is jumped to, up to the next.
struct Stretch {
    first: usize,
    steps: Vec<Sexp>,
}

/// With more stretches than this, a `goto` finds its own by halving.
const MAX_TESTED_IN_TURN: usize = 16;

/// Runs the stretch that a `goto` has noted, and each one after it.
fn dispatch(mut stretches: Vec<Stretch>, depth: usize, span: Span) -> Vec<Sexp> {
    let guarded = |last_start: usize, steps: Vec<Sexp>| {
        let noted = form(span, "deref", [next_statement(depth, span)]);
        only_if(span, form(span, "<=", [noted, number(span, last_start as f64)]), sequence(span, steps))
    };
    if stretches.len() <= MAX_TESTED_IN_TURN {
        return stretches.into_iter().map(|stretch| guarded(stretch.first, stretch.steps)).collect();
    }
    let second_half = stretches.split_off(stretches.len() / 2);
    let last_start = stretches[stretches.len() - 1].first;
    let mut steps = vec![guarded(last_start, dispatch(stretches, depth, span))];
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
        self.sequences.push(Landings { labels, used: BTreeSet::new() });
        let depth = self.sequences.len();
        let mut steps = statements.iter().map(|it| self.statement(it)).collect::<Vec<_>>();
        let mut used = self.sequences.pop().map(|landings| landings.used).unwrap_or_default();
        let parts = statements.iter().map(|statement| statement.span);
        if used.is_empty() {
            return self.marks.sequence(span, parts, sequence(span, steps));
        }
        let own = after(span);
        let mut stretches = Vec::new();
        used.insert(0);
        for &first in used.iter().rev() {
            stretches.push(Stretch { first, steps: steps.split_off(first) });
        }
        stretches.reverse();
        let mut stretches = dispatch(stretches, depth, own);
        stretches.push(boolean(own, false));
        let repeated =
            form(own, "while", [with_body(own, "block", restart(depth, own), sequence(own, stretches))]);
        let counter = binding(next_statement(depth, own), form(own, "ref", [number(own, 0.0)]));
        self.marks.of(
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
        let Landings { labels, used } = &mut self.sequences[index];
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
