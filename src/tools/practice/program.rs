//! Runs a drill's program: for its answer, its picture, its trace or its steps. Each run is a new session.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::drill::{Drill, code_of};
use super::trace::Trace;
use crate::host::Folder;
use crate::lang::machine::Interrupt;
use crate::lang::syntax::Form;
use crate::session::past::Stack;
use crate::session::{Capture, Interpreter, MachineState, Printed, Settings};
use crate::text::{ErrorKind, Purpose, Source};
use crate::tools::inspect::{Breakpoint, PAGE_STEPS, View, pane_picture, text_picture};
use crate::tools::shell::{Action, Input, MAX_REPLAYED_OUTPUT_BYTES, Origin, Shell, action};
use crate::tools::transcript::answers::is_any_answer;

/// What a picture is drawn for.
#[derive(Clone, Copy)]
pub enum Canvas {
    Text { columns: usize },
    Svg,
}

impl Canvas {
    fn draw(self, state: MachineState, stack: &Stack) -> Option<String> {
        match self {
            Canvas::Text { columns } => text_picture(state, stack, columns),
            Canvas::Svg => pane_picture(state, stack),
        }
    }
}

pub struct Picture {
    /// The line that was about to run. `None` is the end of the program.
    pub line: Option<usize>,
    pub drawing: String,
}

/// What one input has printed.
pub struct Reply {
    pub printed: Vec<Printed>,
    /// The name that its error is about, if that is an unknown name.
    pub unknown_name: Option<String>,
}

/// A drill, and what its runs have given. The page takes a lesson again at each answer, so each result is kept.
pub struct Program {
    pub drill: Drill,
    /// Its transcript. The paths in its inputs are tried beside that.
    path: PathBuf,
    folder: Folder,
    canvas: Canvas,
    replies: OnceCell<Vec<Reply>>,
    picture: OnceCell<Option<Picture>>,
    trace: OnceCell<String>,
}

struct Session {
    shell: Shell,
    capture: Rc<RefCell<Capture>>,
}

impl Session {
    fn submit(&mut self, input: &Input) -> Vec<Printed> {
        self.shell.submit(input);
        self.capture.borrow_mut().take()
    }
}

impl Program {
    pub fn new(drill: Drill, path: &Path, folder: &Folder, canvas: Canvas) -> Program {
        Program {
            drill,
            path: path.to_owned(),
            folder: folder.clone(),
            canvas,
            replies: OnceCell::new(),
            picture: OnceCell::new(),
            trace: OnceCell::new(),
        }
    }

    /// Starts the session with `:drill`, as `reflang test` does, so that both have the same switches and limits.
    fn start(&self) -> Session {
        let capture = Rc::new(RefCell::new(Capture::new(MAX_REPLAYED_OUTPUT_BYTES)));
        let origin = Origin::Transcript { path: self.path.clone(), may_write_files: false };
        let shell = Shell::new(
            origin,
            Settings::default(),
            capture.clone(),
            Interrupt::default(),
            self.folder.apart(),
        );
        let mut session = Session { shell, capture };
        let heading = Input { text: ":drill this".to_owned(), is_complete: true, ..Input::default() };
        for input in self.drill.files.iter().chain([&heading]) {
            session.submit(input);
        }
        session
    }

    /// One for each input.
    pub fn replies(&self) -> &[Reply] {
        self.replies.get_or_init(|| {
            let mut session = self.start();
            let reply = |input| {
                let printed = session.submit(input);
                let has_failed = printed.iter().any(Printed::is_error);
                Reply {
                    printed,
                    unknown_name: unknown_name(&session.shell.interpreter).filter(|_| has_failed),
                }
            };
            self.drill.inputs().map(reply).collect()
        })
    }

    /// What the question prints.
    pub fn answer(&self) -> Vec<Printed> {
        let printed = || self.replies().last().map(|reply| reply.printed.clone()).unwrap_or_default();
        self.answer_past_limit().unwrap_or_else(printed)
    }

    /// The file's own answer, if a limit has stopped a program that the file says will end. Some browsers have
    /// less stack than a drill may use, and the right answer must be right in them too.
    pub fn answer_past_limit(&self) -> Option<Vec<Printed>> {
        let is_limit = |part: &Printed| matches!(part, Printed::Error { kind: ErrorKind::Limit, .. });
        let was_stopped = self.replies().iter().any(|reply| reply.printed.iter().any(is_limit));
        let written = &self.drill.question().expected;
        let is_value = !written.is_empty()
            && !is_any_answer(written)
            && !written.iter().any(|line| line.text.starts_with("Error"));
        (was_stopped && is_value)
            .then(|| written.iter().map(|line| Printed::Value(line.text.clone())).collect())
    }

    /// Runs the inputs in turn, with their lines numbered as the student sees them. `run` is given the forms of each
    /// input that is code, and the number of its last line. It says whether to go on.
    fn follow(&self, mut run: impl FnMut(&mut Interpreter, &[Form], usize) -> bool) -> Session {
        let mut session = self.start();
        let mut lines = 0;
        for input in self.drill.inputs() {
            let Some(code) = code_of(input) else {
                session.submit(input);
                continue;
            };
            let forms = self.parse(&mut session, &code, lines + 1);
            lines += code.lines().count();
            if !run(&mut session.shell.interpreter, &forms, lines) {
                break;
            }
        }
        session
    }

    fn parse(&self, session: &mut Session, code: &str, first_line: usize) -> Vec<Form> {
        let source = Source {
            purpose: Purpose::Input,
            path: Some(self.path.clone()),
            first_line,
            ..Source::new(&self.drill.heading.id, code)
        };
        let language = session.shell.language();
        let program = session.shell.interpreter.parse(source, language, false);
        session.capture.borrow_mut().take();
        program.into_iter().flatten().collect()
    }

    /// The moment that the drill's `at=` names; or the end, if the program never comes to that.
    pub fn picture(&self) -> Option<&Picture> {
        self.picture.get_or_init(|| self.draw()).as_ref()
    }

    fn draw(&self) -> Option<Picture> {
        let canvas = self.canvas;
        let mut waiting = self.drill.heading.at;
        let mut breakpoint: Option<Rc<RefCell<Breakpoint>>> = None;
        let session = self.follow(|interpreter, forms, last_line| {
            if let Some((line, count)) = waiting.take_if(|(line, _)| *line <= last_line) {
                let draw = Box::new(move |state: MachineState, stack: &Stack| canvas.draw(state, stack));
                let new = Breakpoint::new(forms, line, count, draw, interpreter.state().sources());
                interpreter.set_observer(Some(breakpoint.insert(Rc::new(RefCell::new(new))).clone()));
            }
            interpreter.run_forms(forms, true).ok();
            breakpoint.as_ref().is_none_or(|breakpoint| breakpoint.borrow().picture.is_none())
        });
        Some(match breakpoint.and_then(|breakpoint| breakpoint.borrow_mut().picture.take()) {
            Some(drawing) => Picture { line: self.drill.heading.at.map(|(line, _)| line), drawing },
            None => Picture {
                line: None,
                drawing: canvas.draw(session.shell.interpreter.state(), &Stack::default())?,
            },
        })
    }

    pub fn trace(&self) -> &str {
        self.trace.get_or_init(|| {
            let trace = Rc::new(RefCell::new(Trace::default()));
            self.follow(|interpreter, forms, _| {
                interpreter.set_observer(Some(trace.clone()));
                let result = interpreter.run_forms(forms, true);
                interpreter.set_observer(None);
                if let Err(failure) = result {
                    trace.borrow_mut().fail(&interpreter.explain(&failure), interpreter.state().sources());
                }
                !trace.borrow().is_full()
            });
            trace.borrow().text()
        })
    }

    /// The stepper's page. It shows one text, so the commands run first, and then the code as a whole.
    pub fn steps(&self) -> String {
        let mut session = self.start();
        for input in self.drill.inputs() {
            if matches!(action(&input.text), Some(Action::Set | Action::Load | Action::Embed)) {
                session.submit(input);
            }
        }
        let forms = self.parse(&mut session, &self.drill.code(), 1);
        View::Page { max_steps: PAGE_STEPS, file: Path::new("-") }
            .show(&mut session.shell.interpreter, &forms);
        match session.capture.borrow_mut().take().into_iter().next() {
            Some(Printed::Text(page)) => page,
            _ => String::new(),
        }
    }
}

fn unknown_name(interpreter: &Interpreter) -> Option<String> {
    let report = interpreter.last_error()?.report;
    let span = report.span().filter(|_| report.kind == Some(ErrorKind::UnknownName))?;
    Some(interpreter.state().sources().text(span).to_owned())
}
