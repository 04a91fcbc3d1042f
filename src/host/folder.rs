//! The files that a session can read: those that it holds itself, and then those on the disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{examples, file, path};
use crate::text::{Diagnostic, Source};

#[derive(Clone, Default)]
pub struct Folder {
    held: Rc<RefCell<BTreeMap<PathBuf, Held>>>,
    /// The text of each file that has been read from the disk, until it is taken.
    read_from_disk: Rc<RefCell<BTreeMap<PathBuf, Rc<str>>>>,
}

#[derive(Clone)]
struct Held {
    text: Rc<str>,
    progress: Use,
}

#[derive(Clone, PartialEq)]
enum Use {
    Unread,
    Read,
    Recorded,
}

impl Folder {
    pub fn hold(&self, name: &str, text: &str) {
        self.held.borrow_mut().insert(name.into(), Held { text: text.into(), progress: Use::Unread });
    }

    /// The same files, for a reader that leaves no record of what it has read.
    pub fn apart(&self) -> Folder {
        Folder { held: Rc::new(RefCell::new(self.held.borrow().clone())), read_from_disk: Rc::default() }
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.held.borrow().contains_key(path)
    }

    /// Whether reading `path` gives an example that is built into the binary.
    pub fn uses_built_in(&self, path: &Path) -> bool {
        !self.holds(path) && examples::built_in(path).is_some()
    }

    pub fn names(&self) -> Vec<String> {
        self.held.borrow().keys().map(|path| path.display().to_string()).collect()
    }

    /// Finds the file that `typed` names: beside the file that asks for it, or else from the working folder.
    pub fn locate(&self, typed: &str, asking_file: Option<&Path>) -> PathBuf {
        let plain = |path: PathBuf| path.strip_prefix(".").map_or(path.clone(), Path::to_owned);
        let held = path::candidates(typed, asking_file).map(plain).find(|path| self.holds(path));
        held.unwrap_or_else(|| path::locate(typed, asking_file))
    }

    pub fn read(&self, path: &Path) -> Result<Source, Diagnostic> {
        let mut files = self.held.borrow_mut();
        let Some(held) = files.get_mut(path) else {
            let source = file::read_source(path)?;
            self.read_from_disk.borrow_mut().insert(path.to_owned(), source.text.clone());
            return Ok(source);
        };
        if held.progress == Use::Unread {
            held.progress = Use::Read;
        }
        Ok(Source { path: Some(path.to_owned()), ..Source::new(path.display().to_string(), &held.text) })
    }

    /// The name and text of each held file that has been read for the first time since the last call.
    pub fn take_newly_read(&self) -> Vec<(String, Rc<str>)> {
        let mut files = self.held.borrow_mut();
        let record = |(path, held): (&PathBuf, &mut Held)| {
            held.progress = Use::Recorded;
            (path.display().to_string(), held.text.clone())
        };
        files.iter_mut().filter(|(_, held)| held.progress == Use::Read).map(record).collect()
    }

    pub fn take_read_from_disk(&self) -> BTreeMap<PathBuf, Rc<str>> {
        self.read_from_disk.take()
    }

    /// For a record that starts again.
    pub fn forget_reads(&self) {
        for held in self.held.borrow_mut().values_mut() {
            held.progress = Use::Unread;
        }
    }
}
