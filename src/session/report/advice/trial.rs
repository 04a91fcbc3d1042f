//! Tries a hint's edits on a copy of the text, by reading, parsing and checking the result.

use std::collections::HashSet;
use std::ops::Range;

use super::hint::{Edit, edited};
use super::outline::Item;
use super::scene::{Scene, Symptom};
use crate::lang::machine::Reason;
use crate::lang::reader::Name;
use crate::lang::runtime::Globals;
use crate::session::check::{self, Definitions, File, Mistake};
use crate::session::read::{self, Reading, Rules, TextError};
use crate::text::{Source, Sources};

/// A longer form gets no hint that edits it, so that an error stays cheap.
const MAX_BYTES_TRIED: usize = 4000;

/// A problem or a finding in the text that is tried.
pub struct Fault {
    pub range: Range<usize>,
    kind: FaultKind,
}

enum FaultKind {
    Unclosed,
    Syntax,
    UnknownName(Name),
    Other,
}

impl<'a> Scene<'a> {
    /// The top-level form with the problem, and whatever the layout joins to it: a stray `)` may have cut it in two.
    pub fn paragraph(&self) -> Option<(&'a [Item<'a>], Range<usize>)> {
        let items = &self.outline.items;
        let starts_one =
            |item: &Item| item.starts_line && (item.column == 0 || item.defined_name().is_some());
        let own = self.spot.outwards().last()?.index;
        let first = items[..=own].iter().rposition(starts_one).unwrap_or(0);
        let end = (own + 1..items.len()).find(|&index| starts_one(&items[index])).unwrap_or(items.len());
        let line_start = self.outline.text[..items[first].start].rfind('\n').map_or(0, |newline| newline + 1);
        let start = if items[first].starts_line { line_start } else { items[first].start };
        let range = start..items.get(end).map_or(self.outline.text.len(), |next| next.start);
        (range.len() <= MAX_BYTES_TRIED).then(|| (&items[first..end], range))
    }

    /// Whether the edits remove the problem, and bring no new one. Other mistakes in the same form may stay.
    pub fn is_cured_by(&self, edits: &[Edit]) -> bool {
        let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return true };
        let Some(faults) = self.new_faults(edits) else { return false };
        // A syntax error hides the other mistakes in its form, so those that are away from the edits are not new.
        let was_hidden = |fault: &Fault| {
            let ends_before = fault.range.end < first.range.start && fault.range.start != self.item().start;
            let starts_after =
                before_edits(fault.range.start, edits).is_some_and(|start| start > last.range.end);
            (ends_before || starts_after) && matches!(fault.kind, FaultKind::Syntax | FaultKind::Other)
        };
        faults.is_empty()
            || faults.iter().all(was_hidden)
                && self.faults().iter().any(|it| matches!(it.kind, FaultKind::Syntax | FaultKind::Unclosed))
    }

    /// The faults after the edits, without those that the text has now, apart from the problem itself.
    /// `None` if the edits cannot be tried.
    pub fn new_faults(&self, edits: &[Edit]) -> Option<Vec<Fault>> {
        let (items, paragraph) = self.paragraph()?;
        let mut faults =
            self.faults_in(&edited(self.outline.text, paragraph.clone(), edits)?, paragraph.start);
        if faults.is_empty() {
            return Some(faults);
        }
        let old_starts: HashSet<usize> = self.faults().iter().map(|fault| fault.range.start).collect();
        let locals: HashSet<&str> =
            items.iter().flat_map(Item::all).flat_map(Item::binders).map(|it| it.text).collect();
        faults.retain(|fault| {
            let old_start = before_edits(fault.range.start, edits);
            let is_new = old_start.is_none_or(|start| start == self.item().start || !old_starts.contains(&start));
            match &fault.kind {
                FaultKind::Unclosed => true,
                FaultKind::UnknownName(name) if matches!(self.symptom, Symptom::UnknownName(own) if *own == **name) => {
                    // The hint for `f(3)` is about the notation, even if `f` is still to be defined.
                    old_start.is_some() || self.spot.line().len() == 1
                }
                // A global may yet be defined.
                FaultKind::UnknownName(name) => is_new && locals.contains(&**name),
                FaultKind::Syntax | FaultKind::Other => is_new,
            }
        });
        Some(faults)
    }

    /// The faults of the paragraph as it is.
    pub fn faults(&self) -> Vec<Fault> {
        self.paragraph()
            .map_or(Vec::new(), |(_, range)| self.faults_in(&self.outline.text[range.clone()], range.start))
    }

    /// `start` is the offset in the outline at which the text stands.
    fn faults_in(&self, text: &str, start: usize) -> Vec<Fault> {
        let sources = Sources::default();
        let source = sources.add(Source::new("", text));
        let rules = Rules {
            reading: Reading::FileToCheck,
            is_strict: false,
            is_defined: &|name| self.global(name).is_some(),
            is_standard_in_calls: None,
            globals: &Globals::default(),
        };
        let mut faults = Vec::new();
        let mut forms = Vec::new();
        for item in read::forms(&sources, source, read::sexps(&sources, source, &rules), &rules) {
            match item {
                Ok(form) => forms.push(form),
                Err(problem) => faults.push(match problem.kind {
                    TextError::Unclosed { .. } => (problem.span, FaultKind::Unclosed),
                    _ if problem.kind.is_warning() => continue,
                    _ => (problem.span, FaultKind::Syntax),
                }),
            }
        }
        let files = [File { forms, is_required: false }];
        for finding in check::findings(&files, &self.definitions_for(&files), self.state) {
            faults.push(match finding.kind {
                Mistake::Failure(Reason::UnknownName(name)) => (finding.span, FaultKind::UnknownName(name)),
                _ => (finding.span, FaultKind::Other),
            });
        }
        let range =
            |span| Range { start: start + sources.range(span).start, end: start + sources.range(span).end };
        faults.into_iter().map(|(span, kind)| Fault { range: range(span), kind }).collect()
    }

    /// What the forms define, and the other globals that they use.
    fn definitions_for(&self, files: &[File]) -> Definitions {
        let mut definitions = Definitions::default();
        definitions.add_files(files);
        for form in files.iter().flat_map(|file| &file.forms) {
            read::each_use(form, &mut |used| {
                if let Some(known) =
                    self.global(used.name).filter(|_| !definitions.names.contains_key(used.name))
                {
                    definitions.add_given(&used.name.into(), known);
                }
            });
        }
        definitions
    }
}

/// Where this offset of the edited text was before the edits. `None` if it is in new text.
fn before_edits(mut offset: usize, edits: &[Edit]) -> Option<usize> {
    for edit in edits {
        if offset < edit.range.start {
            break;
        }
        offset = edit.range.end + offset.checked_sub(edit.range.start + edit.text.len())?;
    }
    Some(offset)
}
