//! `:load`, `:reload` and `:edit`.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Gatherer, Origin, Shell, editing};
use crate::host::{file, path};
use crate::imperative::Language;
use crate::lang::reader::Text;
use crate::lang::source::{Diagnostic, ErrorKind, Source};
use crate::session::Outcome;
use crate::tools::shell::Folder;

/// A file that the user has named.
pub struct Loaded {
    path: PathBuf,
    language: Option<Language>,
    is_required: bool,
    first_text: Rc<str>,
    /// When it was last named, as a count of loads.
    turn: usize,
}

impl Shell {
    fn folder(&self) -> &Folder {
        self.interpreter.folder()
    }

    pub(super) fn note_loaded(&mut self, source: &Source, language: Option<Language>, is_required: bool) {
        let is_there = |path: &PathBuf| path.is_file() || self.folder().holds(path);
        let Some(path) = source.path.clone().filter(is_there) else { return };
        let turn = self.loaded.iter().map(|file| file.turn + 1).max().unwrap_or_default();
        match self.loaded.iter_mut().find(|file| path::is_same_file(&file.path, &path)) {
            Some(file) => file.turn = turn,
            None => self.loaded.push(Loaded {
                path,
                language,
                is_required,
                first_text: source.text.clone(),
                turn,
            }),
        }
    }

    /// A file whose text is no longer what the record's answers came from.
    pub(super) fn changed_file(&self) -> Option<String> {
        let has_changed =
            |it: &&Loaded| file::read_source(&it.path).ok().is_none_or(|now| now.text != it.first_text);
        self.loaded
            .iter()
            .filter(|file| !self.folder().holds(&file.path))
            .find(has_changed)
            .map(|file| file.path.display().to_string())
    }

    pub(super) fn locate(&self, name: &str) -> PathBuf {
        self.folder()
            .locate(name, if let Origin::Transcript { path, .. } = &self.origin { Some(path) } else { None })
    }

    pub(super) fn load(&mut self, path: &Path, language: Option<Language>) -> Result<Outcome, Diagnostic> {
        let source = self.folder().read(path)?;
        self.note_loaded(&source, language, false);
        Ok(self.interpreter.run_file(source, language, true))
    }

    /// It is recorded as the inputs that it stands for, since the files may have changed.
    pub(super) fn reload(&mut self) -> Result<Outcome, Diagnostic> {
        if self.loaded.is_empty() {
            let error = Diagnostic::error(ErrorKind::Other, "no file has been loaded yet");
            return Err(error.help("`:load FILE` loads one, and `:reset` starts afresh"));
        }
        self.folder().forget_reads();
        // The session is kept unless there is something to put in its place.
        let read = |file: &Loaded| self.folder().read(&file.path);
        let sources = self.loaded.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        if let Some(name) = self.changed_file() {
            self.recorder.borrow_mut().leave_out_all(&format!("{name} has changed since"));
        }
        let (files, settings) = (std::mem::take(&mut self.loaded), self.interpreter.settings());
        let was_watching = self.is_watching;
        self.recorder.borrow_mut().keep(":reset", None);
        self.start_afresh(settings);
        self.begin_session();
        let mut outcome = Outcome::Succeeded;
        for (file, source) in files.iter().zip(sources) {
            outcome = outcome.max(if file.is_required && self.language().is_none() {
                self.submit_text(&format!("(require \"{}\")", Text::from_content(&source.name).spelling))
            } else {
                self.start_with(vec![(source, file.language)])
            });
        }
        for (new, old) in self.loaded.iter_mut().zip(files) {
            new.turn = old.turn;
        }
        Ok(if was_watching { outcome.max(self.submit_text(":watch")) } else { outcome })
    }

    /// It is recorded as the load or the entry that follows.
    pub(super) fn edit(&mut self, name: &str) -> Result<Outcome, Diagnostic> {
        if matches!(self.origin, Origin::Transcript { .. }) {
            return Err(Diagnostic::error(ErrorKind::Other, "`:edit` does not work in a transcript"));
        }
        if matches!(self.origin, Origin::Page) {
            let error = Diagnostic::error(ErrorKind::Other, "`:edit` does not work in the playground");
            return Err(error.help("the page has an editor of its own"));
        }
        let has_keyboard = matches!(self.origin, Origin::Keyboard);
        let last_loaded =
            self.loaded.iter().max_by_key(|file| file.turn).map(|it| (it.path.clone(), it.language));
        let named =
            (!name.is_empty()).then(|| self.locate(name)).map(|it| (it.clone(), Language::of_path(&it)));
        let Some((path, language)) = named.or(last_loaded) else {
            let text = editing::edit_text(&self.last_entry, has_keyboard)?;
            self.interpreter.state().interrupt().clear();
            let outcome = self.submit_text(&text);
            self.edited_entry = Some(text.trim_end().to_owned());
            self.last_entry = text;
            return Ok(outcome);
        };
        editing::edit_file(&path, has_keyboard)?;
        self.interpreter.state().interrupt().clear();
        Ok(self.start_with(vec![(file::read_source(&path)?, language)]))
    }

    fn submit_text(&mut self, text: &str) -> Outcome {
        let inputs = Gatherer::new(self.language()).inputs(&text.lines().collect::<Vec<_>>());
        let mut outcome = Outcome::Succeeded;
        for input in inputs.iter().filter(|input| !input.text.starts_with(":edit")) {
            if outcome <= Outcome::Failed {
                outcome = outcome.max(self.submit(input));
            }
        }
        outcome
    }
}
