//! The leak report.

use std::collections::BTreeMap;

use super::status::Status;
use crate::lang::Span;
use crate::lang::runtime::{Cell, CellKey, Loss, Release};
use crate::session::Interpreter;
use crate::text::wording::{counted, listed};
use crate::text::{Diagnostic, Sources};
use crate::tools::inspect::Stack;
use crate::tools::inspect::graph::HeapGraph;

const ENTRIES_PER_STATUS: usize = 20;
const ENTRIES_UNDER_LOST_CELLS: usize = 3;
const CELLS_NAMED: usize = 4;
const LOSSES_SHOWN: usize = 3;

pub struct Leaks {
    entries: Vec<Diagnostic>,
    /// How many of the entries, at their end, are for cells that are still reachable.
    reachable_entries: usize,
    closing_lines: Vec<String>,
    pub lost_cells: usize,
}

impl Leaks {
    /// `None` if it is interrupted.
    pub fn find(interpreter: &mut Interpreter) -> Option<Leaks> {
        Leaks::among(interpreter, |_, _| true)
    }

    /// The lost cells that are not among the `earlier` ones, if there are any.
    pub fn since(
        interpreter: &mut Interpreter,
        earlier: &std::collections::HashSet<CellKey>,
    ) -> Option<Leaks> {
        Leaks::among(interpreter, |key, status| status != Status::StillReachable && !earlier.contains(&key))
            .filter(|it| it.lost_cells > 0)
    }

    fn among(interpreter: &mut Interpreter, is_wanted: impl Fn(CellKey, Status) -> bool) -> Option<Leaks> {
        interpreter.search_for_losses();
        let state = interpreter.state();
        let stack = Stack::default();
        let mut sites: BTreeMap<Status, BTreeMap<Span, Cells>> = BTreeMap::new();
        for (cell, status) in HeapGraph::of(state, &stack, None)?.cells() {
            // With a collector, a cell that nothing reaches is no leak.
            if status == Status::Garbage || !is_wanted(cell.reference.key, status) {
                continue;
            }
            let loss = state.losses().and_then(|losses| losses.of(&cell.reference));
            sites.entry(status).or_default().entry(cell.reference.made).or_default().add(cell, loss);
        }
        if state.interrupt().is_raised() {
            return None;
        }
        let mut entries = Vec::new();
        let mut closing_lines = Vec::new();
        let mut totals = Vec::new();
        for (&status, sites) in &sites {
            let shown = sites.iter().take(ENTRIES_PER_STATUS);
            entries.extend(shown.map(|(&site, cells)| entry(status, site, cells)));
            if sites.len() > ENTRIES_PER_STATUS {
                let left_out = counted(sites.len() - ENTRIES_PER_STATUS, "more place");
                closing_lines.push(format!("left out: {left_out} with cells that are {}", status.words()));
            }
            totals.push(format!(
                "{} {}",
                counted(sites.values().map(|cells| cells.count).sum(), "cell"),
                status.words()
            ));
        }
        let lost_cells = sites
            .range(..=Status::IndirectlyLost)
            .flat_map(|(_, sites)| sites.values())
            .map(|cells| cells.count)
            .sum();
        closing_lines.push(if lost_cells > 0 {
            format!("leak summary: {}", totals.join(", "))
        } else {
            format!("no leaks: {}", totals.first().map_or("the heap is empty", String::as_str))
        });
        let reachable_entries =
            sites.get(&Status::StillReachable).map_or(0, BTreeMap::len).min(ENTRIES_PER_STATUS);
        Some(Leaks { entries, reachable_entries, closing_lines, lost_cells })
    }

    /// For output that scrolls: the lost cells go last, if the others would push them out of sight.
    pub fn for_scrolling(mut self) -> Leaks {
        if self.reachable_entries > ENTRIES_UNDER_LOST_CELLS {
            self.entries.rotate_right(self.reachable_entries);
        }
        self
    }

    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let entries = self.entries.iter().map(|entry| entry.render(sources, colour));
        entries.chain(self.closing_lines.iter().cloned()).map(|part| part + "\n").collect()
    }
}

/// The cells of one status from one place, as far as a report shows them.
#[derive(Default)]
struct Cells {
    count: usize,
    named: Vec<String>,
    losses: Vec<Loss>,
}

impl Cells {
    fn add(&mut self, cell: &Cell, loss: Option<Loss>) {
        self.count += 1;
        if self.count <= CELLS_NAMED {
            self.named.push(cell.reference.to_string());
        }
        self.losses
            .extend(loss.filter(|loss| self.losses.len() <= LOSSES_SHOWN && !self.losses.contains(loss)));
    }
}

fn entry(status: Status, site: Span, Cells { count, named, losses }: &Cells) -> Diagnostic {
    let headline = format!("{}: {} ({})", status.words(), counted(*count, "cell"), listed(named, *count));
    let mut entry = Diagnostic::titled(headline).also(site, "allocated here");
    if status == Status::StillReachable {
        return entry;
    }
    if losses.len() > LOSSES_SHOWN {
        entry = entry.note("others were lost in other places");
    }
    let entry = losses.iter().copied().take(LOSSES_SHOWN).fold(entry, with_loss);
    if status == Status::IndirectlyLost { entry.note("only lost cells point here") } else { entry }
}

fn with_loss(entry: Diagnostic, Loss { forms: (first, last), release }: Loss) -> Diagnostic {
    let (span, how) = match release {
        Some((Release::Overwritten, span)) => (span, "overwritten"),
        Some((Release::HolderFreed, span)) => (span, "its holder was freed"),
        Some((Release::Redefined, span)) => (span, "the name was defined again"),
        None => (last, ""),
    };
    let is_within = |form: Span| form.source == span.source && (form.start..=form.end).contains(&span.start);
    // The release may be inside a function, or inside the prelude, so the form that ran it is marked too.
    let is_shown = release.is_some() && !span.in_library();
    let entry = if is_shown { entry.at(span, format!("last reference lost here: {how}")) } else { entry };
    match (first == last, is_shown) {
        (_, true) if is_within(last) => entry,
        (true, true) => entry.also(last, "unreachable after this form"),
        (true, false) => entry.at(last, "last reference lost here: unreachable after this form"),
        (false, _) => {
            entry.also(first, "still reachable before this form").at(last, "unreachable after this one")
        }
    }
}
