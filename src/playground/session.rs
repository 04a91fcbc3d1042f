//! The requests that run code.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Map, Value as Json, json};

use super::console::{Page, Sender};
use super::request::{Choices, Program};
use crate::host::Folder;
use crate::lang::Span;
use crate::lang::machine::{Interrupt, Limit};
use crate::session::{Interpreter, Settings};
use crate::text::{Purpose, Source};
use crate::tools::inspect::{DERIVATION_STEPS, Leaks, PAGE_STEPS, STEP_PAGE, Style, View, pane_picture};
use crate::tools::shell::command::{self, DebuggerAction};
use crate::tools::shell::{Action, Names, Origin, Shell, action, settings};
use crate::tools::transcript::pasted::Paste;

const DERIVATION_FILE: &str = "derivation.txt";
const COMMANDS_IN_PAGE: &str = "In this page, :step opens the stepper, :save and :draw FILE give downloads, and :edit and :quit are not needed.";
const NO_QUITTING: &str =
    "To leave, close the tab: your files and this session are kept. :reset starts a new session.";

pub struct Session {
    shell: Shell,
    page: Rc<RefCell<Page>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Steps,
    Derivation,
    StaticDerivation,
}

fn new_shell(page: &Rc<RefCell<Page>>, interrupt: Interrupt, folder: Folder) -> Shell {
    Shell::new(Origin::Page, Choices::default().settings(), page.clone(), interrupt, folder)
}

impl Session {
    pub fn new(send: Sender) -> Session {
        let page = Rc::new(RefCell::new(Page::new(send)));
        Session { shell: new_shell(&page, Interrupt::default(), Folder::default()), page }
    }

    pub fn start_answer(&mut self) {
        self.page.borrow_mut().start_answer();
    }

    pub fn end_answer(&mut self) {
        self.shell.interpreter.state().output().fresh_line().ok();
        self.page.borrow_mut().send_output();
    }

    pub fn hold(&mut self, name: &str, text: &str) {
        self.shell.interpreter.folder().hold(name, text);
    }

    pub fn transcript(&self) -> Json {
        let (text, omissions) = self.shell.transcript();
        json!({ "text": text, "omissions": omissions })
    }

    pub fn report_overflow(&self) {
        let mut error = self.shell.interpreter.explain(&Limit::Depth.at(&Span::default()));
        error.labels.clear();
        self.shell.interpreter.report(&error.note("deeply nested brackets take some of that stack"));
    }

    pub fn start(&mut self, settings: Settings, file: Option<&str>) {
        let folder = self.shell.interpreter.folder().clone();
        let language = settings.language;
        folder.forget_reads();
        let program = file.and_then(|name| folder.read(Path::new(name)).ok());
        let interrupt = self.shell.interpreter.state().interrupt().clone();
        self.shell = new_shell(&self.page, interrupt, folder);
        self.shell.interpreter.set_settings(settings);
        self.shell.start_with(program.into_iter().map(|source| (source, language)).collect());
    }

    /// Starts the program, and interrupts it at the moment of an earlier `progress` message.
    pub fn start_and_stop(&mut self, settings: Settings, file: &str, checks: u64) {
        self.page.borrow_mut().stop_after(checks, self.shell.interpreter.state().interrupt().clone());
        self.start(settings, Some(file));
    }

    pub fn enter(&mut self, entry: &str) {
        let page = &self.page;
        let mut lines: Vec<&str> = entry.lines().filter(|line| !line.trim().is_empty()).rev().collect();
        Paste::default().run(entry, &mut self.shell, |shell, input| {
            take_lines(&mut lines, &input.text);
            let prompt = Names { is_debugging: shell.is_debugging(), ..Names::default() }.prompt();
            page.borrow_mut().start_answer();
            page.borrow_mut().send(
                json!({ "kind": "began", "text": input.text, "prompt": prompt, "linesLeft": lines.len() }),
            );
            let was_debugging = shell.is_debugging();
            shell.submit(input);
            shell.interpreter.state().output().fresh_line().ok();
            if std::mem::take(&mut shell.has_quit) {
                page.borrow_mut().send(json!({ "kind": "remark", "text": NO_QUITTING }));
            } else if !was_debugging && is_about_commands(&input.text) {
                page.borrow_mut().send(json!({ "kind": "remark", "text": COMMANDS_IN_PAGE }));
            }
            let effect = effect(action(&input.text), was_debugging, shell);
            let text = input.preamble.clone() + &input.text;
            page.borrow_mut().send(json!({ "kind": "ended", "text": text, "effect": effect }));
            true
        });
    }

    /// Runs the program apart from the session. The view comes as a file.
    pub fn show(&mut self, shown: Shown, Program { name, text, settings }: &Program) {
        let settings = settings.settings();
        let folder = self.shell.interpreter.folder().clone();
        let language = settings.language;
        let mut interpreter =
            Interpreter::with_folder(settings, self.page.clone(), Interrupt::default(), folder);
        let mut source = Source { path: Some(name.into()), ..Source::new(name, text) };
        let view = if shown == Shown::Steps {
            View::Page { max_steps: PAGE_STEPS, file: Path::new(STEP_PAGE) }
        } else {
            source.purpose = language.map_or(Purpose::Program, |_| Purpose::Input);
            View::Derivation {
                style: Style::default(),
                max_steps: DERIVATION_STEPS,
                file: Some(Path::new(DERIVATION_FILE)),
            }
        };
        if shown == Shown::StaticDerivation {
            view.show_static(&mut interpreter, source);
            return;
        }
        let program = interpreter.parse(source, language, true);
        if let Some(forms) = interpreter.accept(program) {
            view.show(&mut interpreter, &forms);
        }
    }

    pub fn look(&mut self) -> Json {
        let names = self.shell.names();
        // The leak report is about the present, and the debugger's picture is of the past.
        let leaks = if names.is_debugging { None } else { Leaks::find(&mut self.shell.interpreter) };
        let sources = self.shell.interpreter.state().sources();
        let leaks = leaks.map(
            |it| json!({ "details": it.details(sources, false), "verdict": it.verdict, "lost": it.lost_cells }),
        );
        let settings = Settings { language: names.language, ..self.shell.interpreter.settings() };
        let settings: Map<String, Json> =
            settings::values(&settings).map(|(name, value)| (name.to_owned(), value.into())).collect();
        json!({
            "picture": self.shell.picture(pane_picture),
            "leaks": leaks,
            "settings": settings,
            "isDebugging": names.is_debugging,
            "prompt": names.prompt(),
            "names": names.names,
            "files": names.files,
        })
    }
}

/// Takes off an entry's lines up to the last one of this input. The next line of the entry is last in `lines`.
fn take_lines(lines: &mut Vec<&str>, input: &str) {
    for wanted in input.lines().map(str::trim).filter(|line| !line.is_empty()) {
        // Comments and pasted answers may stand between two inputs.
        while lines.pop().is_some_and(|line| !line.contains(wanted)) {}
    }
}

/// Whether it is `:help`, alone or with the name of a command. That help is written for the terminal.
fn is_about_commands(input: &str) -> bool {
    action(input) == Some(Action::Help)
        && command::parse(input, false)
            .is_some_and(|it| it.argument.is_empty() || it.argument.starts_with(':'))
}

/// What the page must do about an input that has ended, to be able to rebuild the session. A question such as `:why`
/// may be slow, and need not be asked again.
fn effect(action: Option<Action>, was_debugging: bool, shell: &Shell) -> &'static str {
    match (was_debugging, shell.is_debugging(), action) {
        (false, false, Some(Action::Why | Action::Debug | Action::Help | Action::Save | Action::Quit)) => {
            "none"
        }
        (false, false, _) if shell.is_new_session => "reset",
        (false, false, _) => "session",
        (true, true, Some(Action::InDebugger(DebuggerAction::Where))) => "none",
        (false, true, _) | (true, true, Some(Action::InDebugger(_) | Action::Step)) => "debugger",
        (true, true, _) => "none",
        (true, false, _) => "leftDebugger",
    }
}
