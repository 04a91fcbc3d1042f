//! `:load`, `:reload`, `:check` and `:edit`.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{Gatherer, Origin, Shell, definitions, editing, take_switches};
use crate::host::{Folder, examples, path};
use crate::imperative::{Language, shown_name, users_name};
use crate::lang::Span;
use crate::lang::reader::{Name, Text};
use crate::session::{Interpreter, Outcome};
use crate::text::wording::{listed_up_to, quoted};
use crate::text::{Diagnostic, ErrorKind, Purpose, Source};

const NAMES_LISTED: usize = 20;

enum Target {
    /// With the line to start at.
    File(PathBuf, Option<usize>),
    Text(String),
}

/// A file that the user has named.
struct Loaded {
    path: PathBuf,
    language: Option<Language>,
    is_required: bool,
}

#[derive(Default)]
pub struct LoadedFiles {
    files: Vec<Loaded>,
    /// Where each is in `files`, by its real path. So two names of one file count once.
    indexes: HashMap<PathBuf, usize>,
    /// The one that was named last.
    latest: Option<PathBuf>,
}

impl LoadedFiles {
    fn add(&mut self, file: Loaded) {
        let index = *self.indexes.entry(real_path(&file.path)).or_insert(self.files.len());
        if index == self.files.len() {
            self.files.push(file);
        }
        self.latest = Some(self.files[index].path.clone());
    }

    fn get(&self, path: &Path) -> Option<&Loaded> {
        Some(&self.files[*self.indexes.get(&real_path(path))?])
    }
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Shell {
    fn folder(&self) -> &Folder {
        self.interpreter.folder()
    }

    pub(super) fn note_loaded(&mut self, source: &Source, language: Option<Language>, is_required: bool) {
        let is_there =
            |path: &PathBuf| path.is_file() || self.folder().holds(path) || self.folder().uses_built_in(path);
        if let Some(path) = source.path.clone().filter(is_there) {
            self.loaded.add(Loaded { path, language, is_required });
        }
    }

    pub(super) fn locate(&self, name: &str) -> PathBuf {
        self.folder()
            .locate(name, if let Origin::Transcript { path, .. } = &self.origin { Some(path) } else { None })
    }

    pub(super) fn load(&mut self, path: &Path, language: Option<Language>) -> Result<Outcome, Diagnostic> {
        let source = self.folder().read(path)?;
        self.recorder.borrow_mut().last_error = None;
        Ok(self.load_source(source, language))
    }

    pub(super) fn load_source(&mut self, source: Source, language: Option<Language>) -> Outcome {
        self.note_loaded(&source, language, false);
        take_switches(&source, &mut self.interpreter);
        self.interpreter.load_file(source, language)
    }

    /// It is recorded as the inputs that it stands for, since the files may have changed.
    pub(super) fn reload(&mut self) -> Result<Outcome, Diagnostic> {
        if self.loaded.files.is_empty() {
            let error = Diagnostic::error(ErrorKind::Other, "no file has been loaded yet");
            return Err(error.help("`:load FILE` loads one, and `:reset` starts afresh"));
        }
        self.folder().forget_reads();
        // The session is kept unless there is something to put in its place.
        let read = |file: &Loaded| self.folder().read(&file.path);
        let sources = self.loaded.files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        self.warn_of_typed_definitions(&sources);
        self.recorder.borrow_mut().last_error = None;
        let LoadedFiles { files, latest, .. } = std::mem::take(&mut self.loaded);
        let settings = self.interpreter.settings();
        let was_watching = self.is_watching;
        self.recorder.borrow_mut().keep(":reset");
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
        self.loaded.latest = latest;
        Ok(if was_watching { outcome.max(self.submit_text(":watch")) } else { outcome })
    }

    fn warn_of_typed_definitions(&self, files: &[Source]) {
        // `:save` may have put a typed definition into one of the files.
        let in_files: HashSet<String> = files
            .iter()
            .flat_map(|file| definitions::in_program(&file.text))
            .map(|definition| definition.text)
            .collect();
        let globals = self.interpreter.state().globals();
        let sources = self.interpreter.state().sources();
        let typed = globals.with_places().filter(|(name, _, place)| {
            sources.get(place.source).purpose == Purpose::Input
                && !in_files.contains(sources.text(*place))
                && (!sources.is_translated(*place) || users_name(name, *place, sources).is_some())
        });
        let names: Vec<String> =
            typed.map(|(name, _, place)| quoted(shown_name(name, place, sources))).collect();
        if names.is_empty() {
            return;
        }
        let list = listed_up_to(&names, NAMES_LISTED);
        self.interpreter.report(&Diagnostic::warning(format!("`:reload` drops what you defined at the prompt: {list}"))
.help("to get a definition back from the history, type its start and press Up. To keep it, put it in the file"));
    }

    /// `:check FILE`. The definitions that other texts have made in this session count as given.
    pub(super) fn check(&mut self, name: &str) -> Result<Outcome, Diagnostic> {
        let path = self.locate(name);
        let state = self.interpreter.state();
        let is_from_elsewhere = |place: Span| {
            let source = state.sources().get(place.source);
            source.purpose == Purpose::Input
                || source
                    .path
                    .as_ref()
                    .is_none_or(|other| *other != path && !path::is_same_file(other, &path))
        };
        let given: Vec<Name> = state
            .globals()
            .with_places()
            .filter(|(.., place)| is_from_elsewhere(*place))
            .map(|(name, ..)| name.clone())
            .collect();
        let program = (self.folder().read(&path)?, Language::of_path(&path));
        let settings = self.interpreter.settings().options.into();
        let mut checker = Interpreter::with_folder(
            settings,
            self.recorder.clone(),
            state.interrupt().clone(),
            self.folder().clone(),
        );
        let findings = checker.check(vec![program], &given);
        if findings.is_empty() {
            return Ok(self.interpreter.print("no mistakes found\n"));
        }
        Ok(findings.iter().map(|finding| checker.report(finding)).fold(Outcome::Succeeded, Outcome::max))
    }

    /// What `:edit name` opens.
    fn target(&self, name: &str) -> Target {
        let globals = self.interpreter.state().globals();
        let sources = self.interpreter.state().sources();
        let last_error = self.recorder.borrow().last_error.clone().filter(|(path, _)| path.is_file());
        if name.is_empty() {
            return match (last_error, &self.loaded.latest) {
                (Some((path, line)), _) => Target::File(path, Some(line)),
                (None, Some(path)) => Target::File(path.clone(), None),
                (None, None) => Target::Text(self.last_entry.clone()),
            };
        }
        let path = self.locate(name);
        let definition =
            globals.with_places().find(|(defined, _, place)| shown_name(defined, *place, sources) == name);
        if let Some((.., place)) = definition.filter(|_| !path.is_file()) {
            let source = sources.get(place.source);
            return match &source.path {
                Some(file) => Target::File(file.clone(), Some(sources.line(place).0)),
                None if sources.is_translated(place) => Target::Text(source.text.to_string()),
                None => Target::Text(sources.text(place).to_owned()),
            };
        }
        let line = last_error.filter(|(file, _)| path::is_same_file(file, &path)).map(|(_, line)| line);
        Target::File(path, line)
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
        match self.target(name) {
            Target::Text(text) => self.edit_entry(&text),
            Target::File(path, line) => {
                examples::write_if_built_in(&path)?;
                editing::edit_file(&path, line, has_keyboard)?;
                self.interpreter.state().interrupt().clear();
                self.recorder.borrow_mut().last_error = None;
                let loaded = self.loaded.get(&path);
                let language = loaded.map_or(Language::of_path(&path), |file| file.language);
                Ok(self.start_with(vec![(self.folder().read(&path)?, language)]))
            }
        }
    }

    /// Opens the text in the user's editor, and then runs it.
    pub fn edit_entry(&mut self, text: &str) -> Result<Outcome, Diagnostic> {
        let text = editing::edit_text(text, matches!(self.origin, Origin::Keyboard))?;
        self.interpreter.state().interrupt().clear();
        let outcome = self.submit_text(&text);
        self.edited_entry = Some(text.trim_end().to_owned());
        self.last_entry = text;
        Ok(outcome)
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
