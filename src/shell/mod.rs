//! The prompt without its terminal: inputs, commands, and the record that `:save` writes.
//!
//! The terminal, a pipe and a transcript all go through this, so they cannot behave differently.

mod command;
mod completion;
mod editing;
mod embedding;
mod entry;
mod execute;
mod gather;
mod help;
mod loading;
mod question;
mod record;
mod replacing;
pub mod settings;
mod tint;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

pub use command::{Action, COMMANDS, Takes, action, is_sketch, takes};
pub use completion::Names;
pub use entry::Entry;
#[cfg(playground)]
pub use entry::PROMPT_WIDTH;
pub use gather::{Gatherer, Input, LINES_BEFORE_ELSE, else_comes_next, starts_with_else};
pub use question::Question;
pub use record::{answer_lines, is_wildcard, unescaped};
pub use replacing::Product;
pub use settings::{SETTINGS, language_after};
pub use tint::{Tint, tints};

use crate::machine::{Interrupt, Options, SharedConsole};
use crate::session::{Interpreter, Outcome, Printed};
use crate::source::wording::shortened;
use crate::source::{Diagnostic, ErrorKind, Language, MAX_SOURCE_BYTES, Purpose, Source};
use record::Recorder;

/// Where the inputs come from.
#[derive(Clone)]
pub enum Origin {
    Keyboard,
    Pipe,
    /// Paths in its inputs are tried beside it.
    Transcript {
        path: PathBuf,
        may_write_files: bool,
    },
}

pub struct Shell {
    pub interpreter: Interpreter,
    pub has_quit: bool,
    /// Whether nothing has been run since the start or a `:reset`.
    pub is_new_session: bool,
    /// What `:edit` has made of an entry, for the history to take.
    pub edited_entry: Option<String>,
    origin: Origin,
    /// What `:reset` goes back to.
    starting_options: Options,
    recorder: Rc<RefCell<Recorder>>,
    inputs: usize,
    is_watching: bool,
    loaded: Vec<loading::Loaded>,
    /// The last input that was no command.
    last_entry: String,
}

impl Shell {
    pub fn new(origin: Origin, options: Options, console: SharedConsole, interrupt: Interrupt) -> Shell {
        let recorder = Rc::new(RefCell::new(Recorder::new(console)));
        let interpreter = new_interpreter(&options, &recorder, interrupt);
        let starting_options = options;
        Shell {
            interpreter,
            has_quit: false,
            is_new_session: true,
            origin,
            starting_options,
            recorder,
            inputs: 0,
            is_watching: false,
            edited_entry: None,
            loaded: Vec::new(),
            last_entry: String::new(),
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
            self.note_loaded(&source, language, false);
            let outcome = self.interpreter.run_file(source, language, true);
            let obstacle = match outcome {
                Outcome::Interrupted => Some("it was interrupted"),
                _ => (!is_typeable).then_some("it came from the command line"),
            };
            self.record_files();
            self.recorder.borrow_mut().keep(&as_typed, obstacle);
            if outcome != Outcome::Succeeded {
                return outcome;
            }
        }
        Outcome::Succeeded
    }

    /// A transcript has no flags, so a saved session starts by setting what they did.
    fn begin_session(&mut self) {
        if std::mem::take(&mut self.is_new_session) {
            for command in settings::commands_for(self.interpreter.machine.options()) {
                self.recorder.borrow_mut().keep(&command, None);
            }
        }
    }

    /// Runs one command, or any number of forms.
    pub fn submit(&mut self, input: &Input) -> Outcome {
        self.begin_session();
        if input.is_too_long {
            return self.refuse_too_long(input);
        }
        let globals = self.interpreter.machine.globals();
        let at_keyboard = matches!(self.origin, Origin::Keyboard);
        let meant = command::meant(&input.text, |name| !at_keyboard || globals.is_own(name));
        let invocation = command::parse(
            meant.as_ref().unwrap_or(&input.text),
            globals.is_own("run") || self.language().is_some(),
        );
        let action = invocation.as_ref().and_then(|invocation| Some(invocation.command?.action));
        let outcome = match &invocation {
            Some(invocation) => self.execute(invocation, input),
            None => {
                let source = self.source(&input.text, input);
                self.last_entry.clone_from(&input.text);
                self.interpreter.run_input(source)
            }
        };
        for id in self.interpreter.machine.take_required() {
            self.note_loaded(&self.interpreter.machine.sources().get(id).clone(), None, true);
        }
        self.record(action, input, outcome);
        outcome
    }

    fn refuse_too_long(&mut self, input: &Input) -> Outcome {
        let message = match input.text.len() > MAX_SOURCE_BYTES {
            true => "this text is larger than the limit of 16 MiB",
            false => "this entry is too long for the prompt, so none of it has run",
        };
        let error = Diagnostic::error(ErrorKind::Limit, message);
        let outcome = self.interpreter.report(&error.help("put a long program in a file, and `:load` that"));
        self.recorder.borrow_mut().keep(&shortened(&input.text, 60), Some("it is too long"));
        outcome
    }

    pub fn language(&self) -> Option<Language> {
        self.interpreter.machine.options().language
    }

    pub fn take_last_answer(&mut self) -> Vec<Printed> {
        std::mem::take(&mut self.recorder.borrow_mut().last_answer)
    }

    /// A file that is not on the disk goes into the record, before the first input that reads it.
    fn record_files(&mut self) {
        for (name, text) in self.interpreter.machine.folder.take_newly_read() {
            self.recorder.borrow_mut().append(&embedding::written(&name, &text));
        }
    }

    /// The session so far, and how many inputs that lacks.
    pub fn transcript(&self) -> (String, usize) {
        self.recorder.borrow().transcript()
    }

    fn record(&mut self, action: Option<Action>, input: &Input, outcome: Outcome) {
        self.record_files();
        let mut recorder = self.recorder.borrow_mut();
        let obstacle = match (action, &self.origin) {
            (
                Some(
                    Action::Save
                    | Action::Quit
                    | Action::Help
                    | Action::Reload
                    | Action::Edit
                    | Action::Embed,
                ),
                _,
            )
            | (_, Origin::Transcript { may_write_files: false, .. }) => {
                return recorder.discard();
            }
            // How it is drawn depends on the window.
            (Some(Action::Draw), _) if is_sketch(&input.text) => return recorder.discard(),
            _ if outcome == Outcome::Interrupted => Some("it was interrupted"),
            _ if !input.is_complete => Some("it is unfinished"),
            (Some(Action::Leaks), Origin::Pipe) => Some("its answer names lines of a pipe"),
            _ => None,
        };
        if !recorder.keep(&input.text, obstacle) && action.is_none() {
            // It will not be replayed, and the inputs after it must have the same numbers then.
            self.inputs = self.inputs.saturating_sub(1);
        }
    }

    fn reset(&mut self) {
        self.loaded.clear();
        self.start_afresh(self.starting_options.clone());
    }

    fn start_afresh(&mut self, options: Options) {
        let machine = &mut self.interpreter.machine;
        let (mid_line, folder) = (machine.output().mid_line, machine.folder.clone());
        self.interpreter = new_interpreter(&options, &self.recorder, machine.interrupt().clone());
        self.interpreter.machine.output().mid_line = mid_line;
        self.interpreter.machine.folder = folder;
        (self.is_new_session, self.is_watching, self.inputs) = (true, false, 0);
    }

    /// `text` is `input`, or the expression in it.
    fn source(&mut self, text: &str, input: &Input) -> Source {
        self.inputs += 1;
        let typed = Source::new(format!("<input {}>", self.inputs), text);
        let typed = Source { purpose: Purpose::Input, preamble: input.preamble.clone(), ..typed };
        match &self.origin {
            Origin::Keyboard => typed,
            Origin::Pipe => Source { name: "<stdin>".to_owned(), first_line: input.first_line, ..typed },
            Origin::Transcript { path, .. } => Source { path: Some(path.clone()), ..typed },
        }
    }
}

fn new_interpreter(options: &Options, recorder: &Rc<RefCell<Recorder>>, interrupt: Interrupt) -> Interpreter {
    let mut interpreter = Interpreter::new(options.clone(), recorder.clone(), interrupt);
    interpreter.machine.track_losses();
    interpreter.keep_last_value(true);
    interpreter
}
