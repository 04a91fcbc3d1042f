//! Takes a source through parsing and evaluation, and reports what goes wrong.

use std::cell::Cell;
use std::io;
use std::path::Path;

use super::explain::{explain, out_of_memory};
use crate::eval::Evaluator;
use crate::fast::Fast;
use crate::imperative::{self, Scope, Translation};
use crate::machine::builtins::printing::print_line;
use crate::machine::{
    Failure, Fallible, Fault, Interrupt, Limit, Machine, Options, SharedConsole, with_room,
};
use crate::runtime::Value;
use crate::source::Language;
use crate::source::{Diagnostic, ErrorKind, Purpose, Source, SourceId, Span, write};
use crate::syntax::{Context, Form, Program, parse_forms, parse_source};

const PRELUDE: &str = include_str!("../../prelude.scm");
/// More would push the first error, which matters most, off the screen.
const MAX_STATIC_ERRORS_SHOWN: usize = 50;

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
    support: Vec<&'static str>,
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

    fn load_library(&mut self, name: &str, text: &str) {
        let source = self.machine.sources_mut().add_library(name, text);
        let context = Context {
            is_defined: &|_| false,
            is_provided: &|_| false,
            is_called_as_standard: &|_| false,
            strict: false,
            is_file: false,
            requires_later: &Cell::default(),
        };
        with_room(|| {
            for form in parse_source(self.machine.sources(), source, context) {
                let defined = form.is_ok_and(|form| self.run(&form, false).is_ok());
                assert!(defined, "{name} holds only well-formed definitions");
            }
        });
    }

    /// The forms and diagnostics of `source`, which is RefLang unless `language` says otherwise.
    pub fn parse(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let has_colour_codes = source.text.contains("\x1b[");
        let mut program = self.parse_in(source, language, is_file);
        if let Some(Err(first_error)) = program.iter_mut().find(|item| has_colour_codes && item.is_err()) {
            first_error.notes = vec![(
                "help",
                "this text holds a terminal's colour codes; copy it again as plain text".to_owned(),
            )];
        }
        program
    }

    /// Adds the source to the session, if there is memory enough to parse it.
    pub fn admit(&mut self, source: Source, language: Option<Language>) -> Result<SourceId, Diagnostic> {
        self.machine.admit(Source { language, ..source }).map_err(|name| {
            Diagnostic::error(ErrorKind::Limit, out_of_memory(self.machine.options()))
                .note(format!("there is no room to read `{name}`"))
                .help("`--max-memory` changes the limit")
        })
    }

    fn parse_in(&mut self, source: Source, language: Option<Language>, is_file: bool) -> Program {
        let source = match self.admit(source, language) {
            Ok(source) => source,
            Err(error) => return vec![Err(error)],
        };
        let Some(language) = language else {
            return with_room(|| {
                self.machine.with_context(source, is_file, |context| {
                    parse_source(self.machine.sources(), source, context)
                })
            });
        };
        let (name, library) = imperative::support(language);
        if !self.support.contains(&name) {
            self.support.push(name);
            self.load_library(name, library);
        }
        // CLU has no `free`.
        if language == Language::Clu {
            self.machine.set_options(Options { gc: true, ..self.machine.options().clone() });
        }
        with_room(|| self.translate(source, language))
    }

    /// A whole program sees nothing that was declared before it, unless the session is in its language.
    fn translate(&mut self, source: SourceId, language: Language) -> Program {
        let (machine, nothing) = (&self.machine, Scope::default());
        self.scope.keep_defined(|name| machine.globals().is_own(name));
        let is_own_language = machine.options().language == Some(language);
        let stands_alone = machine.sources().get(source).purpose == Purpose::Program && !is_own_language;
        let scope = if stands_alone { &nothing } else { &self.scope };
        match imperative::translate(
            language,
            machine.sources(),
            source,
            scope,
            self.marks_phrases || is_own_language,
        ) {
            Ok(Translation { forms, globals, warnings }) => {
                self.scope.declare(globals);
                let items = warnings.into_iter().map(Err).chain(forms.into_iter().map(Ok)).collect();
                machine.with_context(source, true, |context| parse_forms(items, context))
            }
            Err(errors) => errors.into_iter().map(Err).collect(),
        }
    }

    /// Reports the program's warnings and errors, and gives its forms if it has no error.
    pub fn accept(&self, program: Program) -> Option<Vec<Form>> {
        let (mut forms, mut errors) = (Vec::new(), 0);
        for item in program {
            match item {
                Ok(form) => forms.push(form),
                Err(diagnostic) => {
                    errors += usize::from(diagnostic.is_error());
                    if errors <= MAX_STATIC_ERRORS_SHOWN {
                        self.machine.report(&diagnostic);
                    }
                }
            }
        }
        if errors > MAX_STATIC_ERRORS_SHOWN {
            self.machine.report(&Diagnostic::warning(format!(
                "only the first {MAX_STATIC_ERRORS_SHOWN} errors are shown"
            )));
        }
        (errors == 0).then_some(forms)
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
