//! Runs forms, and reports what goes wrong.

use std::io;
use std::path::Path;

use super::explain::explain;
use crate::eval::Evaluator;
use crate::fast::Fast;
use crate::imperative::Scope;
use crate::machine::builtins::printing::print_line;
use crate::machine::{
    Failure, Fallible, Fault, Interrupt, Limit, Machine, Options, SharedConsole, with_room,
};
use crate::runtime::Value;
use crate::source::Language;
use crate::source::{Diagnostic, ErrorKind, Source, Span, write};
use crate::syntax::Form;

const PRELUDE: &str = include_str!("../../prelude.scm");

/// How a piece of work ended. Whatever went wrong has been reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Succeeded,
    Failed,
    /// By Ctrl-C, which also drops whatever was waiting to run.
    Interrupted,
    /// No one is reading the output any more.
    OutputClosed,
}

pub struct Interpreter {
    pub machine: Machine,
    accelerator: Fast,
    /// The libraries that have been loaded for translations to call.
    pub(super) support: Vec<&'static str>,
    /// What the other languages have declared.
    pub scope: Scope,
    /// Whether translations are for a view that shows their phrases. Those of a session in their language always are.
    pub marks_phrases: bool,
    keeps_last_value: bool,
}

impl Interpreter {
    pub fn new(options: Options, console: SharedConsole, interrupt: Interrupt) -> Interpreter {
        let machine = Machine::new(console, interrupt);
        let mut interpreter = Interpreter {
            machine,
            accelerator: Fast::default(),
            support: Vec::new(),
            scope: Scope::default(),
            marks_phrases: false,
            keeps_last_value: false,
        };
        interpreter.machine.set_options(Options { plain: options.plain, ..Options::default() });
        interpreter.load_library("prelude.scm", PRELUDE);
        interpreter.machine.set_options(options);
        interpreter
    }

    /// Whether `_` is the last value that was printed.
    pub fn keep_last_value(&mut self, keeps: bool) {
        self.keeps_last_value = keeps;
        if !keeps {
            self.machine.set_last_value(Value::Unset);
        }
    }

    /// Runs a top-level form under the limits. If `prints`, its value is printed under them too.
    pub fn run(&mut self, form: &Form, prints: bool) -> Fallible<Value> {
        self.machine.top_level(form.span(), |machine| {
            let mut evaluator = Evaluator { machine, accelerator: &mut self.accelerator };
            let value = evaluator.form(form).map_err(|unwind| unwind.into_failure())?;
            if prints {
                if self.keeps_last_value && !matches!(value, Value::Unit) {
                    machine.set_last_value(value.clone());
                }
                print_line(machine, &value, form.span())?;
            }
            Ok(value)
        })
    }

    /// Stops at the first failure, and leaves it unreported.
    pub fn run_forms(&mut self, forms: &[Form], prints: bool) -> Fallible<()> {
        with_room(|| forms.iter().try_for_each(|form| self.run(form, prints).map(drop)))
    }

    /// Runs a whole program: not at all if it has a syntax error, and otherwise up to its first error.
    pub fn run_file(&mut self, source: Source, language: Option<Language>, prints: bool) -> Outcome {
        let program = self.parse(source, language, true);
        let Some(forms) = self.accept(program) else { return Outcome::Failed };
        let result = self.run_forms(&forms, prints);
        self.conclude(result)
    }

    /// Runs text as if it were typed. In RefLang an error ends its own form only.
    pub fn run_input(&mut self, source: Source) -> Outcome {
        if let language @ Some(_) = self.machine.options().language {
            return self.run_file(source, language, true);
        }
        let mut outcome = Outcome::Succeeded;
        for item in self.parse(source, None, false) {
            outcome = outcome.max(self.run_item(item, true));
            if outcome > Outcome::Failed {
                break;
            }
        }
        outcome
    }

    pub fn run_item(&mut self, item: Result<Form, Diagnostic>, prints: bool) -> Outcome {
        match item {
            Ok(form) => {
                let result = self.run_forms(&[form], prints);
                self.conclude(result)
            }
            Err(diagnostic) => self.report(&diagnostic),
        }
    }

    /// Reports the failure, if there is one.
    pub fn conclude(&self, result: Fallible<()>) -> Outcome {
        let Err(failure) = result else { return Outcome::Succeeded };
        match &failure.fault {
            Fault::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Outcome::OutputClosed,
            Fault::Limit(Limit::Interrupted) => {
                self.report(&self.explain(&failure)).max(Outcome::Interrupted)
            }
            _ => self.report(&self.explain(&failure)),
        }
    }

    pub fn explain(&self, failure: &Failure) -> Diagnostic {
        explain(failure, &self.machine)
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> Outcome {
        self.machine.report(diagnostic);
        if diagnostic.is_error() { Outcome::Failed } else { Outcome::Succeeded }
    }

    /// Writes a view to a file, and says so; or prints it, if that file is the output.
    pub fn write_file(&mut self, path: &Path, contents: &str) -> Outcome {
        if write::is_standard_output(path) {
            return self.print(contents);
        }
        let is_taken = self.machine.output().console.borrow_mut().take_file(path, contents);
        match if is_taken { Ok(()) } else { write::write_whole(path, contents.as_bytes()) } {
            Ok(()) => self.print(&format!("wrote {}\n", path.display())),
            Err(error) => self.report(&error),
        }
    }

    /// For a view of the heap that Ctrl-C has stopped.
    pub fn report_interruption(&self) -> Outcome {
        self.report(&Diagnostic::error(ErrorKind::Limit, "interrupted")).max(Outcome::Interrupted)
    }

    /// Drops what `work` prints, but not its errors. A derivation has the program's output inside it, and a
    /// document on standard output must have nothing before it.
    pub fn muted<T>(&mut self, is_muted: bool, work: impl FnOnce(&mut Interpreter) -> T) -> T {
        let mid_line = self.machine.output().mid_line;
        self.machine.output().is_muted = is_muted;
        let result = work(self);
        if std::mem::take(&mut self.machine.output().is_muted) {
            self.machine.output().mid_line = mid_line;
        }
        result
    }

    /// Prints whole lines, such as a view.
    pub fn print(&mut self, text: &str) -> Outcome {
        let output = self.machine.output();
        let written = output.fresh_line().and_then(|()| output.write(text));
        self.conclude(written.map_err(|cause| Fault::Output(cause).at(Span::default())))
    }
}

/// Syntax and code are dropped by recursion, and a session may end on a thread with a small stack.
impl Drop for Interpreter {
    fn drop(&mut self) {
        with_room(|| {
            self.accelerator = Fast::default();
            self.machine.clear();
        });
    }
}
