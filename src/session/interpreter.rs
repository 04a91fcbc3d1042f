//! Runs forms, and reports what goes wrong.

use std::cell::RefCell;
use std::fmt::Write;
use std::io;
use std::path::Path;
use std::rc::Rc;

use super::console::SharedConsole;
use super::host::{FileProvider, HostedObserver, SessionHost};
use super::past::{self, Causes, Change, Counts, Journal, LastError, Run, Shadow};
use super::report::{ForeignLines, explain};
use super::scopes::ScopeRules;
use super::state::{MachineState, SharedObserver};
use crate::fast::Fast;
use crate::host::{Folder, system, write};
use crate::imperative::{Declarations, Global, Language, answer_type, values};
use crate::lang::Span;
use crate::lang::eval::Evaluator;
use crate::lang::machine::builtins::printing;
use crate::lang::machine::{Failure, Fallible, Interrupt, Limit, Machine, Options, Reason, with_room};
use crate::lang::runtime::{GlobalScope, Value, print};
use crate::lang::syntax::Form;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, Source};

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

/// All that flags and `:set` can change.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The language of the inputs. `None` is RefLang.
    pub language: Option<Language>,
    pub options: Options,
}

impl From<Options> for Settings {
    fn from(options: Options) -> Settings {
        Settings { language: None, options }
    }
}

impl Default for Settings {
    /// The usual memory limit is lowered on a small machine.
    fn default() -> Settings {
        let max_memory_mib = system::fitted_mib(Options::default().max_memory_mib);
        Options { max_memory_mib, ..Options::default() }.into()
    }
}

/// A form may have a value, and then fail while that is printed.
pub(super) struct Evaluated {
    pub value: Option<Value>,
    pub result: Fallible<()>,
}

/// Where Ctrl-C or a limit has stopped a form.
#[derive(Clone, Copy)]
pub struct Stopped {
    /// The last count of the session's steps that it got past.
    pub after_steps: u64,
    /// Whether an interruption there is sure to leave the same heap. Memory can run out between two steps.
    pub is_exact: bool,
}

pub struct Interpreter {
    pub(super) machine: Machine,
    pub(super) host: Rc<SessionHost>,
    observer: Option<SharedObserver>,
    pub(super) accelerator: Fast,
    pub(super) journal: Journal,
    /// A second run that follows this one from error to error, to find their causes.
    pub(super) shadow: RefCell<Shadow>,
    pub(super) last_error: RefCell<Option<LastError>>,
    foreign_lines: RefCell<ForeignLines>,
    pub(super) language: Option<Language>,
    /// The global scope of the texts that are parsed from now on.
    pub(super) scope: GlobalScope,
    /// The libraries that have been loaded for translations to call.
    pub(super) support: Vec<&'static str>,
    /// What the other languages have declared.
    pub(super) declarations: Declarations,
    /// Whether translations mark their phrases, for a derivation or the stepper. Inputs in the session's own
    /// language always do.
    pub marks_phrases: bool,
    /// Whether `_` is the last value that was printed.
    pub keeps_last_value: bool,
    /// Of the last form that has run.
    pub stopped: Option<Stopped>,
}

impl Interpreter {
    pub fn new(settings: Settings, console: SharedConsole, interrupt: Interrupt) -> Interpreter {
        Interpreter::with_folder(settings, console, interrupt, Folder::default())
    }

    /// A session that shares the held files of another.
    pub fn with_folder(
        settings: Settings,
        console: SharedConsole,
        interrupt: Interrupt,
        folder: Folder,
    ) -> Interpreter {
        let mut interpreter =
            Interpreter::blank(SessionHost::new(console, folder, Rc::default()), interrupt, Fast::default());
        // The user's limits and switches must not stop the prelude from loading.
        interpreter.change(Change::Options(Options { plain: settings.options.plain, ..Options::default() }));
        interpreter.load_library(Source::new("prelude.scm", PRELUDE));
        interpreter.set_settings(settings);
        interpreter
    }

    /// A session in which nothing has run, not even the prelude.
    pub(super) fn blank(host: SessionHost, interrupt: Interrupt, accelerator: Fast) -> Interpreter {
        let host = Rc::new(host);
        Interpreter {
            machine: Machine::new(host.clone(), interrupt),
            host,
            observer: None,
            accelerator,
            journal: Journal::default(),
            shadow: RefCell::default(),
            last_error: RefCell::default(),
            foreign_lines: RefCell::default(),
            language: None,
            scope: GlobalScope::default(),
            support: Vec::new(),
            declarations: Declarations::default(),
            marks_phrases: false,
            keeps_last_value: false,
            stopped: None,
        }
    }

    /// Between two forms the machine changes only through this, so that the journal has every change.
    pub(super) fn change(&mut self, change: Change) {
        self.apply(&change);
        self.journal.add_change(change);
    }

    pub(super) fn apply(&mut self, change: &Change) {
        match change {
            Change::Options(options) => self.machine.set_options(options.clone()),
            Change::Scopes => self.host.scopes.borrow().apply(&mut self.machine),
            Change::CollectSoon => self.machine.collect_soon(),
            Change::Collect => self.machine.collect_now(),
        }
    }

    /// The heap, the definitions and the sources, to look at.
    pub fn state(&self) -> MachineState<'_> {
        self.host.state(&self.machine)
    }

    pub fn declarations(&self) -> &Declarations {
        &self.declarations
    }

    /// Whether any text of the session has been in one of the other languages.
    pub fn has_translated(&self) -> bool {
        !self.support.is_empty()
    }

    pub fn folder(&self) -> &Folder {
        &self.host.folder
    }

    pub fn settings(&self) -> Settings {
        Settings { language: self.language, options: self.machine.options().clone() }
    }

    pub fn set_settings(&mut self, settings: Settings) {
        self.language = settings.language;
        let changes_strict_mode = settings.options.strict != self.machine.options().strict;
        self.change(Change::Options(settings.options));
        if changes_strict_mode {
            self.change(Change::Scopes);
        }
    }

    /// The value of the program's own definition of `name`, as the next input would see it.
    pub fn value_of(&self, name: &str) -> Option<&Value> {
        let globals = self.machine.globals();
        Some(globals.get(globals.find(self.scope, name)?))
    }

    /// A line for each name that has been declared in that language.
    pub fn environment_lines(&self, language: Language) -> impl Iterator<Item = String> {
        let line = |global: &Global| {
            global.line(self.value_of(&global.definition), self.machine.heap(), &self.host.sources)
        };
        self.declarations.globals(language).filter_map(line)
    }

    /// Gives back the observer that was in place.
    pub fn set_observer(&mut self, observer: Option<SharedObserver>) -> Option<SharedObserver> {
        let hosted = observer.clone().map(|observer| HostedObserver { host: self.host.clone(), observer });
        self.machine.set_observer(hosted.map(|hosted| Rc::new(hosted) as Rc<_>));
        std::mem::replace(&mut self.observer, observer)
    }

    /// From now on, records where each cell is lost.
    pub fn track_losses(&mut self) {
        self.machine.track_losses();
    }

    /// Brings the record of lost cells up to date.
    pub fn search_for_losses(&mut self) {
        self.machine.search_for_losses();
    }

    /// Gives the number of cells that were collected.
    pub fn collect_garbage(&mut self) -> usize {
        let before = self.machine.heap().len();
        self.change(Change::Collect);
        before - self.machine.heap().len()
    }

    /// The files that inputs have required since the last call.
    pub fn take_required(&self) -> Vec<Source> {
        self.host.required.take()
    }

    /// The texts that are parsed from now on belong to `scope`.
    pub fn enter_scope(&mut self, scope: GlobalScope) {
        self.journal.stop_keeping();
        self.scope = scope;
    }

    pub fn set_scope_rules(&mut self, scope: GlobalScope, rules: ScopeRules) {
        self.host.scopes.borrow_mut().set(scope, rules);
        self.journal.stop_keeping();
        self.change(Change::Scopes);
    }

    /// The code of `scope` can open only the files that `provider` gives it.
    pub fn confine(&mut self, scope: GlobalScope, provider: FileProvider) {
        self.host.confined.replace(Some((scope, provider)));
    }

    /// Whether `require` has run this file to its end.
    pub fn has_required(&self, file: &Path) -> bool {
        self.host.finished_files.borrow().contains(file)
    }

    /// How many steps the session has taken. They are the same on any machine, and in both evaluators.
    pub fn steps(&self) -> u64 {
        self.machine.steps()
    }

    /// Interrupts the session when it passes this count of its steps.
    pub fn interrupt_after(&mut self, steps: Option<u64>) {
        self.machine.interrupt_after(steps);
    }

    /// If this is the same before and after an input, the input has changed neither a cell nor a definition.
    pub fn counts(&self) -> (Counts, usize) {
        (Counts::of(&self.machine), self.machine.globals().history().len())
    }

    fn stop_by(&self, failure: &Failure, before: Counts) -> Option<Stopped> {
        let Reason::Limit(limit) = failure.reason else { return None };
        // A call that is too deep is refused before its steps count. The other limits are checked as steps count.
        let after_steps = self.steps().saturating_sub(u64::from(!matches!(limit, Limit::Depth)));
        let is_exact = !matches!(limit, Limit::Memory) || before == Counts::of(&self.machine);
        Some(Stopped { after_steps, is_exact })
    }

    /// Runs a top-level form under the limits. If `prints`, its value is printed under them too.
    pub fn run(&mut self, form: &Form, prints: bool) -> Fallible<Value> {
        let mut run = with_room(|| self.new_run(form.clone(), prints));
        let counts = Counts::of(&self.machine);
        let steps = self.machine.steps();
        self.host.start_form(Vec::new(), None);
        let Evaluated { value, result } = self.evaluate(form, prints);
        run.files.replace(self.host.take_opened());
        self.stopped = result.as_ref().err().and_then(|failure| self.stop_by(failure, counts));
        // A `define` gives unit, but it is the defined value that a second run needs.
        let defined = if let Form::Define { name, .. } = form { self.value_of(name) } else { None };
        let outcome = past::Outcome {
            value: value.as_ref().map(|value| defined.unwrap_or(value)),
            failure: result.as_ref().err().map(Box::as_ref),
        };
        run.end(counts, &self.machine, self.machine.steps() - steps, self.host.checks.get(), outcome);
        with_room(|| self.journal.add_run(run));
        result.map(|()| value.unwrap_or_default())
    }

    pub(super) fn new_run(&self, form: Form, prints: bool) -> Run {
        Run {
            form,
            prints,
            keeps_last_value: self.keeps_last_value,
            starts_mid_line: self.host.output.mid_line.get(),
            files: RefCell::default(),
            ending: None,
            shortcut: None,
        }
    }

    /// Runs a form, and leaves it out of the journal.
    pub(super) fn evaluate(&mut self, form: &Form, prints: bool) -> Evaluated {
        let span = form.span();
        self.host.running_files.replace(self.host.sources.get(span.source).path.iter().cloned().collect());
        let mut evaluated = None;
        let result = self.machine.top_level(span, |machine| {
            let mut evaluator = Evaluator { machine, accelerator: &mut self.accelerator };
            let value = evaluated.insert(evaluator.form(form).map_err(|unwind| unwind.into_failure())?);
            if !prints {
                return Ok(());
            }
            if self.keeps_last_value && !matches!(value, Value::Unit) {
                machine.set_last_value(value.clone(), span);
            }
            let words =
                answer_type(span, &self.host.sources).map(|of| values::as_answer(value, of, machine.heap()));
            print_answer(machine, &self.host, value, words, span)
        });
        Evaluated { value: evaluated, result }
    }

    /// Stops at the first failure, and leaves it unreported.
    pub fn run_forms(&mut self, forms: &[Form], prints: bool) -> Fallible<()> {
        with_room(|| forms.iter().try_for_each(|form| self.run(form, prints).map(drop)))
    }

    /// Runs a whole program: not at all if it has a syntax error, and otherwise up to its first error.
    pub fn run_file(&mut self, source: Source, language: Option<Language>, prints: bool) -> Outcome {
        self.host.mention_if_built_in(&source);
        let program = self.parse(source, language, true);
        let Some(forms) = self.accept(program) else { return Outcome::Failed };
        let result = self.run_forms(&forms, prints);
        self.conclude(result)
    }

    /// The same, and if the program stops it says how much has not run. The session goes on without those definitions.
    pub fn load_file(&mut self, source: Source, language: Option<Language>) -> Outcome {
        self.host.mention_if_built_in(&source);
        let name = quoted(&source.name);
        let program = self.parse(source, language, true);
        let Some(forms) = self.accept(program) else {
            self.report(&Diagnostic::warning(format!("none of {name} has run")));
            return Outcome::Failed;
        };
        for (index, form) in forms.iter().enumerate() {
            let result = self.run_forms(std::slice::from_ref(form), true);
            let outcome = self.conclude(result);
            if outcome == Outcome::Succeeded {
                continue;
            }
            if index + 1 < forms.len() {
                let line = self.host.sources.line(form.span()).0;
                self.report(&Diagnostic::warning(format!(
                    "loading stopped at line {line}, and the rest of {name} did not run"
                )));
            }
            return outcome;
        }
        Outcome::Succeeded
    }

    /// Runs text as if it were typed. In RefLang an error ends its own form only.
    pub fn run_input(&mut self, source: Source) -> Outcome {
        if let language @ Some(_) = self.language {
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
        if matches!(&failure.reason, Reason::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe) {
            return Outcome::OutputClosed;
        }
        let is_read_whole = self.host.output.console.borrow().shows_whole_reports();
        let report = if is_read_whole { self.explain_with_causes(&failure) } else { self.explain(&failure) };
        self.show(&report);
        self.last_error.replace(Some(LastError::of_failure(report, &failure, &self.journal)));
        if matches!(failure.reason, Reason::Limit(Limit::Interrupted)) {
            Outcome::Interrupted
        } else {
            Outcome::Failed
        }
    }

    /// The report of a failure, from what the failure itself holds.
    pub fn explain(&self, failure: &Failure) -> Diagnostic {
        explain(failure, &Causes::default(), self.state())
    }

    pub fn report(&self, diagnostic: &Diagnostic) -> Outcome {
        // An error with no place is a command's, and not a program's.
        if diagnostic.is_error() && diagnostic.span().is_some() {
            self.last_error.replace(Some(LastError::before_running(diagnostic.clone())));
        }
        self.show(diagnostic)
    }

    /// Reports it, but does not make it the last error.
    pub fn show(&self, diagnostic: &Diagnostic) -> Outcome {
        let is_repeat = self.foreign_lines.borrow_mut().is_repeat(diagnostic, &self.host.sources);
        if is_repeat {
            self.host.report(&Diagnostic { is_repeat, ..diagnostic.clone() });
        } else {
            self.host.report(diagnostic);
        }
        if diagnostic.is_error() { Outcome::Failed } else { Outcome::Succeeded }
    }

    /// How many columns there are, if the text goes to a window.
    pub fn width(&self) -> Option<usize> {
        self.host.output.console.borrow().width()
    }

    pub fn last_error(&self) -> Option<LastError> {
        self.last_error.borrow().clone()
    }

    /// Writes a view to a file, and says so; or prints it, if that file is the output.
    pub fn write_file(&mut self, path: &Path, contents: &str) -> Outcome {
        if write::is_standard_output(path) {
            return self.print(contents);
        }
        let is_taken = self.host.output.console.borrow_mut().take_file(path, contents);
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
        let mid_line = self.host.output.mid_line.get();
        self.host.output.is_muted.set(is_muted);
        let result = work(self);
        if self.host.output.is_muted.take() {
            self.host.output.mid_line.set(mid_line);
        }
        result
    }

    /// Prints whole lines, such as a view.
    pub fn print(&mut self, text: &str) -> Outcome {
        let output = &self.host.output;
        let written = output.fresh_line().and_then(|()| output.write(text));
        self.conclude(written.map_err(|cause| Reason::Output(cause).at(Span::default())))
    }
}

/// Prints a top-level value on a line of its own. Unit prints nothing. If there are `words`, they stand for the value.
fn print_answer(
    machine: &mut Machine,
    host: &SessionHost,
    value: &Value,
    words: Option<String>,
    span: Span,
) -> Fallible<()> {
    if matches!(value, Value::Unit) {
        return Ok(());
    }
    let lead = if host.output.mid_line.get() { "\n" } else { "" };
    host.output.console.borrow_mut().mark_value(true);
    let result = printing::stream(machine, span, |out| {
        out.write_str(lead)?;
        match &words {
            Some(words) => out.write_str(words)?,
            None => print::write(out, value)?,
        }
        out.write_str("\n")
    });
    host.output.console.borrow_mut().mark_value(false);
    result
}

/// Syntax and code are dropped by recursion, and a session may end on a thread with a small stack.
impl Drop for Interpreter {
    fn drop(&mut self) {
        with_room(|| {
            self.shadow.take();
            self.journal = Journal::default();
            self.accelerator = Fast::default();
            self.machine.clear();
        });
    }
}
