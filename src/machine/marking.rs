//! How names and files differ in a session that marks a submission.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::Machine;
use crate::reader::Name;
use crate::source::{Author, Source, SourceId};

/// The file that a submission's `require` names, given the one that asks.
pub type FileFinder = Box<dyn Fn(&str, &Path) -> Option<Source>>;

pub struct Marking {
    /// Standard names that neither the submission nor the checks may use.
    pub withheld: Vec<String>,
    pub find_file: FileFinder,
    /// The files that have been required, and have run to their ends.
    pub finished: Vec<PathBuf>,
    /// From now on, what is read is the checks' code.
    pub is_checking: bool,
    /// The names that the submission has defined.
    pub submitted: HashSet<Name>,
}

impl Machine {
    fn author(&self, source: SourceId) -> Option<(&Marking, Author)> {
        self.marking.as_ref().map(|marking| (marking, self.sources.get(source).author))
    }

    pub fn is_withheld(&self, name: &str, source: SourceId) -> bool {
        self.author(source).is_some_and(|(marking, author)| {
            author != Author::User && marking.withheld.iter().any(|it| it == name)
        })
    }

    /// Whether the name is withheld, and has a definition that is not the submission's.
    pub(super) fn is_the_teachers_alone(&self, name: &str, source: SourceId) -> bool {
        self.is_withheld(name, source)
            && self.globals.is_own(name)
            && self.marking.as_ref().is_some_and(|marking| !marking.submitted.contains(name))
    }

    pub(super) fn marking_hides(&self, name: &str, source: SourceId) -> bool {
        self.is_withheld(name, source) || self.checks_slot(name, source).is_some()
    }

    pub(super) fn checks_slot(&self, name: &str, source: SourceId) -> Option<usize> {
        self.author(source).filter(|(_, author)| *author == Author::Check)?;
        self.globals.checks_slot(name)
    }

    /// A submission that defines `list` as a list must not break a check that calls `list`.
    pub(super) fn check_calls_standard(&self, name: &str, source: SourceId) -> bool {
        self.author(source)
            .is_some_and(|(marking, author)| author == Author::Check && marking.submitted.contains(name))
            && self.globals.is_displaced(name)
            && !self.marking_hides(name, source)
    }

    /// Whether this definition is for all to see. A check's is not, if it would change a name of the submission's
    /// or a standard one.
    pub(super) fn claim(&mut self, name: &Name, source: SourceId) -> bool {
        let Some(marking) = &mut self.marking else { return true };
        match self.sources.get(source).author {
            Author::Check => return !marking.submitted.contains(name) && !self.globals.provides(name),
            Author::Submission => {
                let is_new = marking.submitted.insert(name.clone());
                if is_new && marking.withheld.iter().any(|withheld| **withheld == **name) {
                    self.globals.next_generation();
                }
            }
            Author::User => {}
        }
        true
    }
}
