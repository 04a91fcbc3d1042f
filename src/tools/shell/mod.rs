//! The prompt without its terminal: inputs, commands, and the record that `:save` writes.
//!
//! The terminal, a pipe and a transcript all go through this, so they cannot behave differently.

pub mod command;
pub mod completion;
mod debugging;
mod definitions;
pub mod drilling;
mod editing;
mod embedding;
mod entry;
mod execute;
mod gather;
mod help;
mod loading;
mod question;
mod record;
mod recording;
mod replacing;
mod saving;
pub mod settings;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

pub use command::{Action, COMMANDS, Takes, action, is_sketch, takes};
pub use completion::Names;
pub use definitions::take_switches;
pub use entry::{Entry, PROMPT_WIDTH};
pub use gather::LINES_BEFORE_ELSE;
pub use gather::starts_with_else;
pub use gather::{Gatherer, Input, after_dollar, else_comes_next};
pub use question::Question;
use record::SessionRecord;
pub use record::{MAX_REPLAYED_OUTPUT_BYTES, answer_lines};
pub use record::{is_wildcard, unescaped};
pub use replacing::OutputKind;
pub use settings::{SETTINGS, language_after};

use crate::host::Folder;
use crate::imperative::Language;
use crate::lang::machine::{Interrupt, Options};
use crate::session::{Interpreter, Outcome, Printed, Settings, SharedConsole};
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind, MAX_SOURCE_BYTES, Purpose, Source};
use crate::tools::debug::Debugger;
use crate::tools::inspect::Derivation;

/// Where the inputs come from.
#[derive(Clone)]
pub enum Origin {
    Keyboard,
    /// The playground's prompt. It has no editor to run, and its limits are lower than a replay's.
    Page,
    Pipe,
    /// Paths in its inputs are tried beside it.
    Transcript {
        path: PathBuf,
        may_write_files: bool,
    },
}

impl Origin {
    /// Whether a person types the inputs, and reads each answer.
    fn is_typed(&self) -> bool {
        matches!(self, Origin::Keyboard | Origin::Page)
    }
}

pub struct Shell {
    pub interpreter: Interpreter,
    pub has_quit: bool,
    /// Whether nothing has been run since the start or a `:reset`.
    pub is_new_session: bool,
    /// What `:edit` has made of an entry, for the history to take.
    pub edited_entry: Option<String>,
    pub origin: Origin,
    /// Whether a transcript's `:drill` has started this session, so that no flag holds in it.
    pub is_in_drill: bool,
    /// What `:reset` goes back to.
    starting_settings: Settings,
    recorder: Rc<RefCell<SessionRecord>>,
    inputs: usize,
    is_watching: bool,
    loaded: loading::LoadedFiles,
    /// What `:stop` has asked for the next input.
    planned_stop: Option<u64>,
    /// The last input that was no command.
    last_entry: String,
    /// What `:save` wrote last.
    last_saved: String,
    /// What the last view has derived, if it was a derivation.
    pub last_derivation: Option<Derivation>,
    debugger: Option<Debugger>,
    /// Whether leaving the debugger ends the session.
    pub ends_with_debugger: bool,
}

impl Shell {
    pub fn new(
        origin: Origin,
        settings: Settings,
        console: SharedConsole,
        interrupt: Interrupt,
        folder: Folder,
    ) -> Shell {
        let recorder = Rc::new(RefCell::new(SessionRecord::new(console)));
        let mut interpreter = new_interpreter(settings.clone(), &recorder, interrupt, folder);
        // The debugger stops at the marks. They cost steps, which marking counts.
        interpreter.marks_phrases = !matches!(origin, Origin::Transcript { may_write_files: false, .. });
        Shell {
            interpreter,
            has_quit: false,
            is_new_session: true,
            origin,
            is_in_drill: false,
            starting_settings: settings,
            recorder,
            inputs: 0,
            is_watching: false,
            edited_entry: None,
            loaded: loading::LoadedFiles::default(),
            planned_stop: None,
            last_entry: String::new(),
            last_saved: String::new(),
            last_derivation: None,
            debugger: None,
            ends_with_debugger: false,
        }
    }

    /// Runs the programs that the command line names, up to the first that fails.
    pub fn start_with(&mut self, programs: Vec<(Source, Option<Language>)>) -> Outcome {
        self.begin_session();
        for (source, language) in programs {
            let is_loadable = source.path.as_deref().is_some_and(|path| Language::of_path(path) == language);
            let as_typed =
                if is_loadable { format!(":load {}", source.name) } else { source.text.trim().to_owned() };
            let is_typeable = is_loadable
                || (language.is_none() && self.language().is_none() && !source.text.trim().contains('\n'));
            let before = self.before_input();
            let outcome = self.load_source(source, language);
            self.record_files();
            self.keep(&as_typed, (!is_typeable).then_some("it came from the command line"), &before, outcome);
            if outcome != Outcome::Succeeded {
                return outcome;
            }
        }
        Outcome::Succeeded
    }

    /// A transcript has no flags, so a saved session starts by setting what they did.
    fn begin_session(&mut self) {
        if std::mem::take(&mut self.is_new_session) {
            for command in settings::commands_for(&self.interpreter.settings()) {
                self.recorder.borrow_mut().keep(&command);
            }
        }
    }

    /// Runs one command, or any number of forms.
    pub fn submit(&mut self, input: &Input) -> Outcome {
        self.begin_session();
        if input.is_too_long {
            return self.refuse_too_long(input);
        }
        let is_defined = |name: &str| self.interpreter.value_of(name).is_some();
        let meant = if self.origin.is_typed() { command::meant(&input.text, is_defined) } else { None };
        let invocation = command::parse(
            meant.as_ref().unwrap_or(&input.text),
            is_defined("run") || self.language().is_some(),
        );
        let action = invocation.as_ref().and_then(|invocation| Some(invocation.command?.action));
        if self.is_debugging() {
            let outcome = self.debug(invocation.as_ref(), input);
            // The debugger changes nothing, so a saved session does without it.
            self.recorder.borrow_mut().discard();
            return outcome;
        }
        let before = self.before_input();
        let planned_stop = self.planned_stop.take().map(|steps| before.steps.saturating_add(steps));
        self.interpreter.interrupt_after(planned_stop);
        let outcome = match &invocation {
            Some(invocation) => self.execute(invocation, input),
            None => {
                let source = self.source(&input.text, input);
                self.last_entry.clone_from(&input.text);
                self.interpreter.run_input(source)
            }
        };
        self.interpreter.interrupt_after(None);
        for source in self.interpreter.take_required() {
            self.note_loaded(&source, None, true);
        }
        self.record(action, input, &before, outcome);
        outcome
    }

    fn refuse_too_long(&mut self, input: &Input) -> Outcome {
        let message = if input.text.len() > MAX_SOURCE_BYTES {
            "this text is larger than the limit of 16 MiB"
        } else {
            "this entry is too long for the prompt, so none of it has run"
        };
        let error = Diagnostic::error(ErrorKind::Limit, message);
        let outcome = self.interpreter.report(&error.help("put a long program in a file, and `:load` that"));
        self.recorder.borrow_mut().leave_out(&shortened(&input.text, 60), "it is too long");
        outcome
    }

    /// The language of the next input.
    pub fn language(&self) -> Option<Language> {
        self.debugger.as_ref().map_or(self.interpreter.settings().language, Debugger::language)
    }

    pub fn take_last_answer(&mut self) -> Vec<Printed> {
        std::mem::take(&mut self.recorder.borrow_mut().last_answer)
    }

    /// The session so far, and how many of its inputs are left out or may not replay.
    pub fn transcript(&self) -> (String, usize) {
        let recorder = self.recorder.borrow();
        let (text, omissions) = recorder.transcript();
        (text, omissions.max(usize::from(recorder.first_doubt.is_some())))
    }

    fn reset(&mut self) {
        self.loaded = loading::LoadedFiles::default();
        let mut settings = self.starting_settings.clone();
        if self.is_in_drill {
            settings = Options { plain: settings.options.plain, ..drilling::drill_options() }.into();
        }
        self.start_afresh(settings);
    }

    fn start_afresh(&mut self, settings: Settings) {
        let state = self.interpreter.state();
        let folder = self.interpreter.folder().clone();
        let mut new = new_interpreter(settings, &self.recorder, state.interrupt().clone(), folder);
        new.state().output().mid_line.set(state.output().mid_line.get());
        new.marks_phrases = self.interpreter.marks_phrases || self.is_in_drill;
        self.interpreter = new;
        self.is_new_session = true;
        self.is_watching = false;
        self.inputs = 0;
    }

    /// `text` is `input`, or the expression in it.
    fn source(&mut self, text: &str, input: &Input) -> Source {
        self.inputs += 1;
        let typed = Source::new(format!("<input {}>", self.inputs), text);
        let typed = Source { purpose: Purpose::Input, preamble: input.preamble.clone(), ..typed };
        match &self.origin {
            Origin::Keyboard | Origin::Page => typed,
            Origin::Pipe => Source { name: "<stdin>".to_owned(), first_line: input.first_line, ..typed },
            Origin::Transcript { path, .. } => Source { path: Some(path.clone()), ..typed },
        }
    }
}

fn new_interpreter(
    settings: Settings,
    recorder: &Rc<RefCell<SessionRecord>>,
    interrupt: Interrupt,
    folder: Folder,
) -> Interpreter {
    let mut interpreter = Interpreter::with_folder(settings, recorder.clone(), interrupt, folder);
    interpreter.track_losses();
    interpreter.keeps_last_value = true;
    interpreter
}
