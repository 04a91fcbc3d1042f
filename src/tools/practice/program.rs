//! Runs a drill's program: for its answer, its picture, its trace or its steps. Each run is a new session.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::drill::Drill;
use crate::host::Folder;
use crate::imperative::Language;
use crate::lang::machine::{Interrupt, Options};
use crate::lang::syntax::Form;
use crate::session::past::Stack;
use crate::session::{Capture, MachineState, Printed};
use crate::text::{Purpose, Source};
use crate::tools::inspect::{Breakpoint, Changes, PAGE_STEPS, View, pane_picture, text_picture};
use crate::tools::shell::{Action, Input, Origin, Shell, action, language_after};
use crate::tools::transcript::compare;

/// A drill that loops must not hold up its lesson.
const MAX_STEPS: u64 = 10_000_000;
const MAX_OUTPUT_BYTES: usize = 32 << 20;
const TRACE_LINES: usize = 40;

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

pub struct Program<'a> {
    pub drill: &'a Drill,
    pub path: &'a Path,
    pub options: &'a Options,
    pub interrupt: &'a Interrupt,
}

struct Run {
    shell: Shell,
    capture: Rc<RefCell<Capture>>,
}

impl Program<'_> {
    pub fn language(&self) -> Option<Language> {
        self.drill.inputs.iter().fold(None, |language, input| language_after(&input.text, language))
    }

    /// The commands that the student should know of, such as `:set gc on`.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        let is_shown = |text: &&str| {
            matches!(action(text), Some(Action::Set | Action::Load)) && language_after(text, None).is_none()
        };
        self.drill.inputs.iter().map(|input| input.text.as_str()).filter(is_shown)
    }

    /// The inputs that are no commands, as one text.
    pub fn code(&self) -> String {
        let inputs = self.drill.inputs.iter().filter(|input| action(&input.text).is_none());
        // In a transcript, an input's later lines are indented past its `$`.
        let texts: Vec<String> = inputs.map(|input| input.text.trim().replace("\n  ", "\n")).collect();
        match self.language() {
            Some(Language::Imp | Language::While) => {
                texts.iter().map(|text| text.trim_end_matches(';')).collect::<Vec<_>>().join(";\n")
            }
            _ => texts.join("\n"),
        }
    }

    /// Runs the inputs, and keeps what the last one prints.
    fn run<'i>(&self, inputs: impl IntoIterator<Item = &'i Input>) -> Run {
        let capture = Rc::new(RefCell::new(Capture::new(MAX_OUTPUT_BYTES)));
        let origin = Origin::Transcript { path: self.path.to_owned(), may_write_files: false };
        let options = Options { max_steps: Some(MAX_STEPS), ..self.options.clone() };
        let mut shell =
            Shell::new(origin, options.into(), capture.clone(), self.interrupt.clone(), Folder::default());
        for input in inputs {
            capture.borrow_mut().take();
            shell.submit(input);
        }
        Run { shell, capture }
    }

    /// Runs the commands, and parses the code as a whole, so that a view shows it as the student saw it.
    fn prepared(&self) -> (Run, Vec<Form>) {
        let is_needed =
            |input: &&Input| matches!(action(&input.text), Some(Action::Set | Action::Load | Action::Embed));
        let mut run = self.run(self.drill.inputs.iter().filter(is_needed));
        let source = Source {
            purpose: Purpose::Input,
            path: Some(self.path.to_owned()),
            ..Source::new(&self.drill.heading.id, &self.code())
        };
        let program = run.shell.interpreter.parse(source, self.language(), false);
        run.capture.borrow_mut().take();
        (run, program.into_iter().flatten().collect())
    }

    pub fn answer(&self) -> Vec<Printed> {
        self.run(&self.drill.inputs).capture.borrow_mut().take()
    }

    /// With the words that say when it was taken.
    pub fn picture(&self, canvas: Canvas) -> Option<(String, String)> {
        if let Some((line, count)) = self.drill.heading.at {
            let (mut run, forms) = self.prepared();
            let interpreter = &mut run.shell.interpreter;
            let draw = Box::new(move |state: MachineState, stack: &Stack| canvas.draw(state, stack));
            let breakpoint = Rc::new(RefCell::new(Breakpoint::new(
                &forms,
                line,
                count,
                draw,
                interpreter.state().sources(),
            )));
            interpreter.set_observer(Some(breakpoint.clone()));
            interpreter.run_forms(&forms, false).ok();
            if let Some(picture) = breakpoint.borrow_mut().picture.take() {
                return Some((format!("Just before line {line} runs:"), picture));
            }
        }
        let picture =
            canvas.draw(self.run(&self.drill.inputs).shell.interpreter.state(), &Stack::default())?;
        Some(("At the end:".to_owned(), picture))
    }

    pub fn trace(&self) -> String {
        let (mut run, forms) = self.prepared();
        let interpreter = &mut run.shell.interpreter;
        if let Some(language) = self.language() {
            interpreter.set_observer(Some(Rc::new(RefCell::new(Changes(language)))));
            let result = interpreter.run_forms(&forms, true);
            interpreter.conclude(result);
        } else {
            View::Trace { only: &[] }.show(interpreter, &forms);
        }
        let printed = run.capture.borrow_mut().take();
        let mut lines = compare::lines(&printed).map(|(line, _)| line);
        let mut shown: Vec<&str> = lines.by_ref().take(TRACE_LINES).collect();
        shown.extend(lines.next().map(|_| "…"));
        shown.join("\n")
    }

    /// The stepper's page.
    pub fn steps(&self) -> String {
        let (mut run, forms) = self.prepared();
        View::Page { max_steps: PAGE_STEPS, file: Path::new("-") }.show(&mut run.shell.interpreter, &forms);
        match run.capture.borrow_mut().take().into_iter().next() {
            Some(Printed::Text(page)) => page,
            _ => String::new(),
        }
    }
}
