//! What the code that has run so far shows about a value: which needs it has met, and whether it has been freed.

use std::collections::{HashMap, HashSet};

use super::known::Origin;
use super::needs::Need;
use crate::lang::Span;

#[derive(Clone, Copy)]
pub enum Claim {
    Met(Need),
    Freed,
}

#[derive(Clone, Copy)]
pub struct Fact {
    pub value: Origin,
    pub claim: Claim,
    /// The code that has shown it.
    pub place: Span,
    depth: usize,
}

#[derive(Default)]
pub struct Facts {
    by_value: HashMap<Origin, Vec<Fact>>,
    /// All of them in the order in which they were learned, so that those of a branch can be taken back.
    in_order: Vec<Fact>,
    /// The values that the program has asked a question about.
    tested: HashSet<Origin>,
    /// How many branches are open. A branch is code that may not run.
    pub depth: usize,
}

impl Facts {
    /// Whether a test of the value may keep this branch from running. What was known of the value at the lesser
    /// `depth` is then no ground for a finding: `(if (ref? x) (deref x) x)` is right for any `x`.
    pub fn may_be_guarded(&self, value: Origin, depth: usize) -> bool {
        depth < self.depth && self.tested.contains(&value)
    }

    pub fn note_test(&mut self, value: Origin) {
        self.tested.insert(value);
    }

    pub fn about(&self, value: Origin) -> impl Iterator<Item = &Fact> {
        let facts = self.by_value.get(&value).into_iter().flatten();
        facts.filter(move |fact| !self.may_be_guarded(value, fact.depth))
    }

    pub fn freed_at(&self, value: Origin) -> Option<Span> {
        self.about(value).find(|fact| matches!(fact.claim, Claim::Freed)).map(|fact| fact.place)
    }

    pub fn holds(&self, value: Origin, claim: Claim) -> bool {
        self.about(value).any(|fact| match (fact.claim, claim) {
            (Claim::Met(one), Claim::Met(other)) => one.kinds == other.kinds,
            (Claim::Freed, Claim::Freed) => true,
            _ => false,
        })
    }

    pub fn learn(&mut self, value: Origin, claim: Claim, place: Span) {
        if !self.holds(value, claim) {
            let fact = Fact { value, claim, place, depth: self.depth };
            self.by_value.entry(value).or_default().push(fact);
            self.in_order.push(fact);
        }
    }

    pub fn enter_branch(&mut self) {
        self.depth += 1;
    }

    /// Takes back what the branch has shown, and gives it.
    pub fn leave_branch(&mut self) -> Vec<Fact> {
        let learned = self.in_order.split_off(self.in_order.partition_point(|fact| fact.depth < self.depth));
        for fact in &learned {
            self.by_value.get_mut(&fact.value).and_then(Vec::pop);
        }
        self.depth -= 1;
        learned
    }

    pub fn forget_all(&mut self) {
        self.by_value = HashMap::new();
        self.in_order.clear();
    }
}
