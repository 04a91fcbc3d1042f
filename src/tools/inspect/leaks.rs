//! The leak report.

use std::collections::BTreeMap;

use super::holders::first_definitions;
use super::status::Status;
use crate::lang::Span;
use crate::lang::runtime::{Cell, CellKey, Loss, Release};
use crate::session::calls::line_of;
use crate::session::past::Stack;
use crate::session::{Interpreter, MachineState};
use crate::text::wording::{counted, listed, listed_up_to};
use crate::text::{Diagnostic, Sources};
use crate::tools::inspect::graph::HeapGraph;

const ENTRIES_PER_STATUS: usize = 20;
const ENTRIES_UNDER_LOST_CELLS: usize = 3;
const CELLS_NAMED: usize = 4;
const LOSSES_SHOWN: usize = 3;
/// For this many cells of an entry, the report finds the definition that keeps them reachable.
const CELLS_TRACED: usize = 50;

pub struct Leaks {
    entries: Vec<Diagnostic>,
    /// How many of the entries, at their end, are for cells that are still reachable.
    reachable_entries: usize,
    /// A line for each status that has more entries than are shown.
    omissions: Vec<String>,
    /// The report's last line.
    pub verdict: String,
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
        let mut omissions = Vec::new();
        let mut totals = Vec::new();
        for (&status, sites) in &sites {
            let shown = sites.iter().take(ENTRIES_PER_STATUS);
            let mut notes = if status == Status::StillReachable {
                holder_notes(shown.clone().map(|(_, cells)| cells), state)
            } else {
                Vec::new()
            }
            .into_iter();
            entries.extend(
                shown.map(|(&site, cells)| {
                    entry(status, site, cells).notes_before_help(notes.next().flatten())
                }),
            );
            if sites.len() > ENTRIES_PER_STATUS {
                let left_out = counted(sites.len() - ENTRIES_PER_STATUS, "more place");
                omissions.push(format!("left out: {left_out} with cells that are {}", status.words()));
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
        let verdict = if lost_cells > 0 {
            format!("leak summary: {}", totals.join(", "))
        } else {
            format!("no leaks: {}", totals.first().map_or("the heap is empty", String::as_str))
        };
        let reachable_entries =
            sites.get(&Status::StillReachable).map_or(0, BTreeMap::len).min(ENTRIES_PER_STATUS);
        Some(Leaks { entries, reachable_entries, omissions, verdict, lost_cells })
    }

    /// For output that scrolls: the lost cells go last, if the others would push them out of sight.
    pub fn for_scrolling(mut self) -> Leaks {
        if self.reachable_entries > ENTRIES_UNDER_LOST_CELLS {
            self.entries.rotate_right(self.reachable_entries);
        }
        self
    }

    /// As earlier releases printed it, before it said what keeps a cell reachable.
    pub fn without_holders(mut self) -> Leaks {
        let first_reachable = self.entries.len() - self.reachable_entries;
        for entry in &mut self.entries[first_reachable..] {
            entry.footers.clear();
        }
        self
    }

    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        format!("{}{}\n", self.details(sources, colour), self.verdict)
    }

    /// All that stands above the verdict.
    pub fn details(&self, sources: &Sources, colour: bool) -> String {
        let entries = self.entries.iter().map(|entry| entry.render(sources, colour));
        entries.chain(self.omissions.iter().cloned()).map(|part| part + "\n").collect()
    }
}

/// The cells of one status from one place, as far as a report shows them.
#[derive(Default)]
struct Cells {
    count: usize,
    named: Vec<String>,
    traced: Vec<CellKey>,
    losses: Vec<Loss>,
}

impl Cells {
    fn add(&mut self, cell: &Cell, loss: Option<Loss>) {
        self.count += 1;
        if self.count <= CELLS_TRACED {
            self.traced.push(cell.reference.key);
        }
        if self.count <= CELLS_NAMED {
            self.named.push(cell.reference.to_string());
        }
        self.losses
            .extend(loss.filter(|loss| self.losses.len() <= LOSSES_SHOWN && !self.losses.contains(loss)));
    }
}

/// For each entry, a note that names the definitions through which its cells are reachable.
fn holder_notes<'c>(
    entries: impl Iterator<Item = &'c Cells> + Clone,
    state: MachineState,
) -> Vec<Option<String>> {
    let keys: Vec<CellKey> = entries.clone().flat_map(|cells| &cells.traced).copied().collect();
    let mut found = first_definitions(&keys, state).into_iter();
    let note = |cells: &Cells| {
        let mut names: Vec<String> = Vec::new();
        for name in found.by_ref().take(cells.traced.len()).flatten() {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let subject =
            if cells.count > CELLS_TRACED { format!("the first {CELLS_TRACED} are ") } else { String::new() };
        (!names.is_empty())
            .then(|| format!("{subject}reachable through {}", listed_up_to(&names, CELLS_NAMED)))
    };
    entries.map(note).collect()
}

fn entry(status: Status, site: Span, Cells { count, named, losses, .. }: &Cells) -> Diagnostic {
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

fn how_released(release: Release) -> &'static str {
    match release {
        Release::Overwritten => "overwritten",
        Release::HolderFreed => "its holder was freed",
        Release::Redefined => "the name was defined again",
    }
}

/// The same as the report's marks, on one line.
pub fn loss_in_words(Loss { forms: (first, last), release }: Loss, sources: &Sources) -> String {
    let place = |span: Span| format!("{}: {}", line_of(span, sources), sources.excerpt(span, 50));
    match release.filter(|(_, span)| !span.in_library()) {
        Some((release, span)) => {
            format!("last reference lost at {} ({})", place(span), how_released(release))
        }
        None if first == last => format!("last reference lost in {}", place(last)),
        None => {
            format!("last reference lost between {} and {}", line_of(first, sources), line_of(last, sources))
        }
    }
}

fn with_loss(entry: Diagnostic, Loss { forms: (first, last), release }: Loss) -> Diagnostic {
    let (span, how) = release.map_or((last, ""), |(release, span)| (span, how_released(release)));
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
