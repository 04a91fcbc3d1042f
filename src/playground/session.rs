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
use crate::session::{Console, Interpreter, Settings};
use crate::text::{Purpose, Source};
use crate::tools::inspect::{DERIVATION_STEPS, Leaks, PAGE_STEPS, STEP_PAGE, Style, View, pane_picture};
use crate::tools::shell::{Origin, Shell, settings};
use crate::tools::transcript::pasted::Paste;

const DERIVATION_FILE: &str = "derivation.txt";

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

fn new_shell(page: &Rc<RefCell<Page>>, folder: Folder) -> Shell {
    Shell::new(Origin::Page, Choices::default().settings(), page.clone(), Interrupt::default(), folder)
}

impl Session {
    pub fn new(send: Sender) -> Session {
        let page = Rc::new(RefCell::new(Page::new(send)));
        Session { shell: new_shell(&page, Folder::default()), page }
    }

    pub fn start_answer(&mut self) {
        self.page.borrow_mut().start_answer();
    }

    pub fn end_answer(&mut self) {
        self.shell.interpreter.state().output().fresh_line().ok();
        self.page.borrow_mut().flush().ok();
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
        self.shell = new_shell(&self.page, folder);
        self.shell.interpreter.set_settings(settings);
        self.shell.start_with(program.into_iter().map(|source| (source, language)).collect());
    }

    pub fn enter(&mut self, entry: &str) {
        let page = &self.page;
        Paste::default().run(entry, &mut self.shell, |shell, input| {
            page.borrow_mut().start_answer();
            page.borrow_mut().send(json!({ "kind": "began", "text": input.text }));
            shell.submit(input);
            shell.interpreter.state().output().fresh_line().ok();
            page.borrow_mut().send(json!({ "kind": "ended", "text": input.preamble.clone() + &input.text }));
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
        let leaks = Leaks::find(&mut self.shell.interpreter);
        let state = self.shell.interpreter.state();
        let settings: Map<String, Json> = settings::values(&self.shell.interpreter.settings())
            .map(|(name, value)| (name.to_owned(), value.into()))
            .collect();
        json!({
            "picture": self.shell.picture(pane_picture),
            "hasLeaks": leaks.as_ref().is_some_and(|leaks| leaks.lost_cells > 0),
            "leaks": leaks.map(|leaks| leaks.render(state.sources(), false)),
            "settings": settings,
            "prompt": names.prompt(),
        "names": names.names,
            "files": names.files,
        })
    }
}
