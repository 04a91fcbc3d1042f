//! The requests that run code.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use serde_json::{Map, Value as Json, json};

use super::console::Page;
use super::{Sender, text};
use crate::inspect::{DERIVATION_STEPS, Leaks, PAGE_STEPS, STEP_PAGE, View, pane_picture};
use crate::machine::{Console, Interrupt, Limit, Options};
use crate::session::Interpreter;
use crate::shell::{Origin, Shell, settings};
use crate::source::{Purpose, Source, Span};
use crate::transcript::Paste;

const MEMORY_MIB: usize = 256;
const DERIVATION_FILE: &str = "derivation.txt";

pub struct Session {
    shell: Shell,
    page: Rc<RefCell<Page>>,
}

/// The options after a `:set` of each member. One that is not understood is left as it was.
pub fn options(settings: &Json) -> Options {
    let set = |options: Options, (name, value): (&String, &Json)| {
        settings::changed(&options, &format!("{name} {}", value.as_str().unwrap_or_default()))
            .unwrap_or(options)
    };
    settings
        .as_object()
        .into_iter()
        .flatten()
        .fold(Options { max_memory_mib: MEMORY_MIB, ..Options::default() }, set)
}

fn new_shell(page: &Rc<RefCell<Page>>) -> Shell {
    Shell::new(Origin::Keyboard, options(&Json::Null), page.clone(), Interrupt::default())
}

impl Session {
    pub fn new(send: Sender) -> Session {
        let page = Rc::new(RefCell::new(Page::new(send)));
        Session { shell: new_shell(&page), page }
    }

    pub fn answer(&mut self, request: &Json) -> Json {
        self.page.borrow_mut().start_answer();
        let mut reply = Json::Null;
        match text(request, "kind") {
            "hold" => {
                self.shell.interpreter.machine.folder.hold(text(request, "name"), text(request, "text"))
            }
            "start" => self.start(request),
            "enter" => self.enter(text(request, "text")),
            "step" | "derive" | "deriveStatic" => self.show(request),
            "look" => reply = self.look(),
            "transcript" => {
                let (text, omissions) = self.shell.transcript();
                reply = json!({ "text": text, "omissions": omissions });
            }
            // The engine's stack ran out before the count of calls did.
            _ => {
                let mut error = self.shell.interpreter.explain(&Limit::Depth.at(&Span::default()));
                error.labels.clear();
                self.shell.interpreter.report(&error.note("deeply nested brackets take some of that stack"));
            }
        }
        self.shell.interpreter.machine.output().fresh_line().ok();
        self.page.borrow_mut().flush().ok();
        reply
    }

    /// A new session, which runs the file if one is named.
    fn start(&mut self, request: &Json) {
        let (options, folder) =
            (options(&request["settings"]), self.shell.interpreter.machine.folder.clone());
        folder.forget_reads();
        let program = request["name"].as_str().and_then(|name| folder.read(Path::new(name)).ok());
        self.shell = new_shell(&self.page);
        self.shell.interpreter.machine.folder = folder;
        self.shell.interpreter.machine.set_options(options.clone());
        self.shell.start_with(program.into_iter().map(|source| (source, options.language)).collect());
    }

    fn enter(&mut self, entry: &str) {
        let page = &self.page;
        Paste::default().run(entry, &mut self.shell, |shell, input| {
            page.borrow_mut().start_answer();
            page.borrow_mut().send(json!({ "kind": "began", "text": input.text }));
            shell.submit(input);
            shell.interpreter.machine.output().fresh_line().ok();
            page.borrow_mut().send(json!({ "kind": "ended", "text": input.preamble.clone() + &input.text }));
            true
        });
    }

    /// Runs the program apart from the session. The view comes as a file.
    fn show(&mut self, request: &Json) {
        let (options, folder) = (options(&request["settings"]), &self.shell.interpreter.machine.folder);
        let mut interpreter = Interpreter::new(options.clone(), self.page.clone(), Interrupt::default());
        (interpreter.machine.folder, interpreter.marks_phrases) =
            (folder.clone(), options.language.is_some());
        let (kind, name) = (text(request, "kind"), text(request, "name"));
        let mut source = Source { path: Some(name.into()), ..Source::new(name, text(request, "text")) };
        let view = if kind == "step" {
            View::Page { max_steps: PAGE_STEPS, file: Path::new(STEP_PAGE) }
        } else {
            source.purpose = options.language.map_or(Purpose::Program, |_| Purpose::Input);
            View::Derivation {
                latex: false,
                max_steps: DERIVATION_STEPS,
                file: Some(Path::new(DERIVATION_FILE)),
            }
        };
        if kind == "deriveStatic" {
            view.show_static(&mut interpreter, source);
            return;
        }
        let program = interpreter.parse(source, options.language, true);
        if let Some(forms) = interpreter.accept(program) {
            view.show(&mut interpreter, &forms);
        }
    }

    fn look(&mut self) -> Json {
        let names = self.shell.names();
        let machine = &mut self.shell.interpreter.machine;
        let settings: Map<String, Json> = settings::values(machine.options())
            .map(|(name, value)| (name.to_owned(), value.into()))
            .collect();
        json!({
            "picture": pane_picture(machine),
            "leaks": Leaks::find(machine).map(|leaks| leaks.render(machine.sources(), false)),
            "settings": settings,
            "names": names.names,
            "files": names.files,
        })
    }
}
