//! The [`Host`] that every session runs on: this computer, and the files that the session holds itself.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::advice;
use crate::host::{Folder, path, system};
use crate::lang::machine::{FileRequest, Host, SharedConsole};
use crate::lang::reader::Sexp;
use crate::lang::source::{Diagnostic, GlobalScope, Purpose, Source, Sources};

/// Answers a request for a file, in place of the disk.
pub type FileProvider = Box<dyn Fn(&FileRequest) -> Result<Source, Diagnostic>>;

pub struct Computer {
    pub console: SharedConsole,
    pub folder: Folder,
    /// The code of this scope gets its files from the provider alone.
    pub confined: RefCell<Option<(GlobalScope, FileProvider)>>,
    /// The files that typed inputs have required, until the prompt takes them.
    pub required: RefCell<Vec<Source>>,
}

impl Computer {
    fn provided(&self, request: &FileRequest) -> Option<Result<Source, Diagnostic>> {
        let confined = self.confined.borrow();
        let (scope, provider) = confined.as_ref()?;
        if request.caller.scope == *scope || request.named_in.scope == *scope {
            Some(provider(request))
        } else {
            None
        }
    }

    fn locate(&self, request: &FileRequest) -> PathBuf {
        self.folder.locate(&request.name.content, request.caller.path.as_deref())
    }
}

impl Host for Computer {
    fn console(&self) -> SharedConsole {
        self.console.clone()
    }

    fn file_size(&self, request: &FileRequest) -> usize {
        match self.provided(request) {
            Some(_) => 0,
            None => self.locate(request).metadata().map_or(0, |file| file.len() as usize),
        }
    }

    fn open(&self, request: &FileRequest) -> Result<Source, Diagnostic> {
        if let Some(answer) = self.provided(request) {
            return answer;
        }
        let source = Source { scope: request.caller.scope, ..self.folder.read(&self.locate(request))? };
        if request.is_required && request.caller.purpose == Purpose::Input {
            self.required.borrow_mut().push(source.clone());
        }
        Ok(source)
    }

    fn is_same_file(&self, a: &Path, b: &Path) -> bool {
        path::is_same_file(a, b)
    }

    fn now(&self) -> Instant {
        Instant::now()
    }

    fn stack_check(&self) -> fn(usize) -> bool {
        system::can_map
    }

    fn release_unused_memory(&self) {
        system::release_unused_memory();
    }

    fn warnings(&self, forms: &[&Sexp], sources: &Sources, is_file: bool) -> Vec<Diagnostic> {
        advice::warnings(forms, sources, is_file)
    }
}
