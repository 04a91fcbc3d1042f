//! Records where each cell became unreachable.
//!
//! After a top-level form, a search from the globals finds the cells that it lost. Meanwhile each `set!`, `free`
//! and `define` leaves a note on the cells whose reference it removed, which narrows the place down.

use super::{Captures, Globals, Heap, Interrupt, Reach, RefVal, Release, Value};
use crate::lang::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The first and last top-level forms that may have lost the cell. They differ only if searches were put off.
    pub forms: (Span, Span),
    pub release: Option<(Release, Span)>,
}

pub struct Losses {
    /// For each search so far, the first and last forms that ran before it. A lost cell's handle has an index into this.
    searches: Vec<(Span, Span)>,
    /// The forms since the last search that could have lost a cell.
    suspects: Option<(Span, Span)>,
    form_released: bool,
    allocations_seen: i64,
    /// How much searching is still allowed. Evaluation adds to it, and searches use it up. Without this limit, many
    /// forms over a large heap would take quadratic time.
    credit: i64,
}

const STARTING_CREDIT: i64 = 8_000_000;
const CREDIT_PER_FORM: i64 = 100;
/// How far into a removed value to look for references.
const MAX_RELEASED_VALUES: usize = 16;

impl Default for Losses {
    fn default() -> Losses {
        Losses {
            searches: Vec::new(),
            suspects: None,
            form_released: false,
            allocations_seen: 0,
            credit: STARTING_CREDIT,
        }
    }
}

impl Losses {
    /// Notes that `old` is no longer stored where it was.
    #[inline(never)]
    pub fn release(&mut self, old: Value, release: Release, place: Span) {
        self.form_released = true;
        let mut budget = MAX_RELEASED_VALUES;
        self.note(&old, (release, place), &mut budget);
    }

    fn note(&self, value: &Value, release: (Release, Span), budget: &mut usize) {
        match value {
            _ if *budget == 0 => {}
            Value::Ref(reference) => reference.note_release(release.0, release.1, self.searches.len() as u32),
            _ if value.sharing().is_some() => {
                *budget -= 1;
                for part in value.children(Captures::Used).take(MAX_RELEASED_VALUES) {
                    self.note(part, release, budget);
                }
            }
            _ => {}
        }
    }

    /// `work` is how much evaluation the form took.
    pub fn after_form(
        &mut self,
        form: Span,
        work: i64,
        heap: &Heap,
        globals: &Globals,
        interrupt: &Interrupt,
    ) {
        let allocated =
            std::mem::replace(&mut self.allocations_seen, heap.allocations()) != heap.allocations();
        self.credit += CREDIT_PER_FORM + work;
        // Through `_`, a form can find a lost cell again.
        let may_have_found =
            globals.last_value().is_some_and(|value| !value.references(MAX_RELEASED_VALUES).0.is_empty());
        if std::mem::take(&mut self.form_released) || allocated || may_have_found {
            self.suspects = Some((self.suspects.map_or(form, |(first, _)| first), form));
            if self.credit > 0 {
                self.search(heap, globals, interrupt);
            }
        }
    }

    /// Brings the record up to date, unless it is interrupted.
    pub fn search(&mut self, heap: &Heap, globals: &Globals, interrupt: &Interrupt) {
        let Some(forms) = self.suspects else { return };
        if heap.len() > 0 {
            let reach = Reach::from(heap, globals.iter().map(|(_, value)| value), interrupt);
            if reach.is_cut_short() {
                return;
            }
            for cell in heap.cells() {
                cell.reference.note_search(self.searches.len() as u32, reach.contains(cell.reference.key));
            }
            self.credit -= (reach.work + heap.slots()) as i64;
            self.searches.push(forms);
        }
        self.suspects = None;
    }

    pub fn of(&self, cell: &RefVal) -> Option<Loss> {
        let (search, release) = cell.loss()?;
        Some(Loss { forms: self.searches[search as usize], release })
    }
}
