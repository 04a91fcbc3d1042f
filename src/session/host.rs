//! The [`Host`] that a session's machine runs on: its console, its texts, and the files that it can open.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::fmt::Write;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Instant;

use super::console::{Output, SharedConsole};
use super::past::Opened;
use super::read::{self, Reading, Rules};
use super::report::{self, FileProblem};
use super::scopes::Scopes;
use super::sizes;
use super::state::{MachineState, SharedObserver};
use crate::host::{Folder, examples, path, system};
use crate::lang::machine::builtins::{Site, printing};
use crate::lang::machine::{Event, Failure, Fallible, Host, Limit, Machine, Notice, Reason, Stop, with_room};
use crate::lang::runtime::{GlobalScope, Str};
use crate::lang::syntax::{Builtin, Form};
use crate::lang::{SourceId, Span};
use crate::text::{Diagnostic, MAX_SOURCE_BYTES, Purpose, Source, Sources};

/// What opening a file costs, in steps and in bytes.
const FILE_COST: usize = 1 << 13;
/// While a file becomes a string, its text exists about this many times.
const COPIES_WHILE_READ: usize = 6;

/// A call of `read` or `require`.
pub struct FileRequest<'a> {
    pub name: &'a Str,
    /// Whether the file is to be run.
    pub is_required: bool,
    /// The text that holds the call.
    pub caller: &'a Source,
}

/// Answers a request for a file, in place of the disk.
pub type FileProvider = Box<dyn Fn(&FileRequest) -> Result<Source, Diagnostic>>;

pub struct SessionHost {
    pub output: Output,
    /// A second run shares these, so its spans are those of the first.
    pub sources: Rc<Sources>,
    pub folder: Folder,
    pub scopes: RefCell<Scopes>,
    /// The code of this scope gets its files from the provider alone.
    pub confined: RefCell<Option<(GlobalScope, FileProvider)>>,
    /// The files that typed inputs have required, until the prompt takes them.
    pub required: RefCell<Vec<Source>>,
    /// The files that are being run, the outermost first.
    pub running_files: RefCell<Vec<PathBuf>>,
    /// The files that `require` has run to their ends.
    pub finished_files: RefCell<HashSet<PathBuf>>,
    /// The places that have had a run-time warning.
    warned_at: RefCell<HashSet<Span>>,
    /// The files that the running form has opened. In a second run, they are here from its start.
    opened: RefCell<Vec<Opened>>,
    /// How many of those it has been given.
    opened_so_far: Cell<usize>,
    texts_read: RefCell<HashSet<Rc<str>>>,
    /// How many times the limits have been checked during the running form.
    pub checks: Cell<u64>,
    /// A second run must stop at the check at which the first was stopped.
    stop_at_check: Cell<Option<u64>>,
}

impl SessionHost {
    pub fn new(console: SharedConsole, folder: Folder, sources: Rc<Sources>) -> SessionHost {
        SessionHost {
            output: Output::new(console),
            sources,
            folder,
            scopes: RefCell::default(),
            confined: RefCell::default(),
            required: RefCell::default(),
            running_files: RefCell::default(),
            finished_files: RefCell::default(),
            warned_at: RefCell::default(),
            opened: RefCell::default(),
            opened_so_far: Cell::default(),
            texts_read: RefCell::default(),
            checks: Cell::default(),
            stop_at_check: Cell::default(),
        }
    }

    pub fn start_form(&self, opened: Vec<Opened>, stop_at_check: Option<u64>) {
        self.opened.replace(opened);
        self.opened_so_far.set(0);
        self.checks.set(0);
        self.stop_at_check.set(stop_at_check);
    }

    /// Runs `work` in the middle of a form, which then goes on as if `work` had not run.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let mid_line = self.output.mid_line.take();
        let opened = self.opened.take();
        let opened_so_far = self.opened_so_far.take();
        let checks = self.checks.take();
        let stop_at_check = self.stop_at_check.take();
        let result = work();
        self.start_form(opened, stop_at_check);
        self.opened_so_far.set(opened_so_far);
        self.checks.set(checks);
        self.output.mid_line.set(mid_line);
        result
    }

    pub fn take_opened(&self) -> Vec<Opened> {
        self.opened.take()
    }

    pub fn state<'a>(&'a self, machine: &'a Machine) -> MachineState<'a> {
        MachineState { machine, sources: &self.sources, output: &self.output }
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.output.console.borrow_mut().report(diagnostic, &self.sources);
    }

    /// Calls `read` with the rules for reading this source, as the session's names stand now.
    pub fn with_rules<T>(
        &self,
        machine: &Machine,
        source: SourceId,
        reading: Reading,
        read: impl FnOnce(&Rules) -> T,
    ) -> T {
        self.scopes.borrow().with_rules(machine, source, reading, read)
    }

    /// The forms of a RefLang text, with each error or warning in its place.
    pub fn parse(
        &self,
        machine: &Machine,
        source: SourceId,
        reading: Reading,
    ) -> Vec<Result<Form, Diagnostic>> {
        self.with_rules(machine, source, reading, |rules| {
            let sexps = read::sexps(&self.sources, source, rules);
            let warnings = report::stray_lines(&sexps, &self.sources, reading);
            let forms = read::forms(&self.sources, source, sexps, rules);
            report::program(forms, warnings, source, reading, self.state(machine))
        })
    }

    fn is_strict_at(&self, machine: &Machine, place: Span) -> bool {
        self.scopes.borrow().is_strict(machine, place.source)
    }

    /// Warns of a place only the first time that it runs.
    fn warn_once(&self, place: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.warned_at.borrow_mut().insert(place) {
            self.report(&warning());
        }
    }

    fn open(&self, machine: &mut Machine, site: &Site, name: &Str) -> Fallible<Source> {
        if self.is_strict_at(machine, site.span) {
            self.warn_once(site.span, || report::strict::file_warning(site.builtin, site.span));
        }
        let caller = self.sources.get(site.span.source);
        let request = FileRequest { name, is_required: site.builtin == Builtin::Require, caller };
        // Confined code may pass `read` as a value to other code, so the place that named it counts too.
        let scopes = [caller.scope, machine.scope_at(site.mention)];
        let opened = match self.confined.borrow().as_ref().filter(|(scope, _)| scopes.contains(scope)) {
            Some((_, provider)) => provider(&request),
            None => {
                let path = self.folder.locate(&name.content, caller.path.as_deref());
                let size = path.metadata().map_or(0, |file| file.len() as usize).min(MAX_SOURCE_BYTES);
                machine.afford(size * COPIES_WHILE_READ, site.span)?;
                self.open_in_folder(&path, &request)
            }
        };
        opened.map_err(|cause| file_failure(FileProblem::unreadable(cause, name), site))
    }

    /// What the call at `site` gets: in a second run what it got in the first, and otherwise the file as it is now.
    fn open_once(&self, machine: &mut Machine, site: &Site, name: &Str) -> Fallible<Opened> {
        let index = self.opened_so_far.replace(self.opened_so_far.get() + 1);
        if index == self.opened.borrow().len() {
            let opened = match self.open(machine, site, name) {
                Ok(source) if site.builtin == Builtin::Require => self.parse_required(machine, site, source),
                other => other.map(|source| Opened::Text(self.shared_copy(source.text, machine))),
            };
            self.opened.borrow_mut().push(opened.as_ref().map_or(Opened::Nothing, Opened::clone));
            opened?;
        }
        let opened = self.opened.borrow()[index].clone();
        let length = match &opened {
            Opened::Text(text) => text.len(),
            Opened::Forms(_, source) => self.sources.get(*source).text.len(),
            Opened::Nothing => return Err(file_failure(FileProblem::AsBefore, site)),
        };
        machine.spend(FILE_COST + length, &site.span)?;
        Ok(opened)
    }

    /// The journal keeps each text that is read. A file that is read again and again is kept, and counted, once.
    fn shared_copy(&self, text: Rc<str>, machine: &mut Machine) -> Rc<str> {
        let mut kept = self.texts_read.borrow_mut();
        if kept.insert(text.clone()) {
            machine.count_source(0, text.len());
        }
        kept.get(&text).cloned().unwrap_or(text)
    }

    fn parse_required(&self, machine: &mut Machine, site: &Site, source: Source) -> Fallible<Opened> {
        if let Some(cycle) = self.cycle(&source.path.clone().unwrap_or_default()) {
            return Err(file_failure(FileProblem::Cycle(cycle), site));
        }
        machine.count_source(0, FILE_COST);
        let source =
            sizes::add_source(source, &self.sources, machine).map_err(|_| Limit::Memory.at(&site.span))?;
        let mut forms = Vec::new();
        for item in with_room(|| self.parse(machine, source, Reading::File)) {
            match item {
                Ok(form) => forms.push(form),
                Err(error) if error.is_error() => {
                    return Err(file_failure(FileProblem::Malformed(error), site));
                }
                Err(warning) => self.report(&warning),
            }
        }
        Ok(Opened::Forms(forms.into(), source))
    }

    fn open_in_folder(&self, path: &Path, request: &FileRequest) -> Result<Source, Diagnostic> {
        let source = Source { scope: request.caller.scope, ..self.folder.read(path)? };
        self.mention_if_built_in(&source);
        if request.is_required && request.caller.purpose == Purpose::Input {
            self.required.borrow_mut().push(source.clone());
        }
        Ok(source)
    }

    pub fn mention_if_built_in(&self, source: &Source) {
        if let Some(path) = source.path.as_ref().filter(|path| self.folder.uses_built_in(path)) {
            self.report(&examples::notice(path));
        }
    }

    /// The files that require each other, if `file` is already being run.
    fn cycle(&self, file: &Path) -> Option<Vec<PathBuf>> {
        let running = self.running_files.borrow();
        let first = running.iter().position(|other| path::is_same_file(other, file))?;
        Some([&running[first..], &[file.to_owned()]].concat())
    }
}

fn file_failure(problem: FileProblem, site: &Site) -> Box<Failure> {
    Reason::File(Box::new(problem)).at(site.span)
}

impl Host for SessionHost {
    fn write(&self, text: &str) -> io::Result<()> {
        self.output.write(text)
    }

    fn flush(&self) -> io::Result<()> {
        self.checks.set(self.checks.get() + 1);
        if self.stop_at_check.get() == Some(self.checks.get()) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.output.console.borrow_mut().flush()
    }

    fn is_mid_line(&self) -> bool {
        self.output.mid_line.get()
    }

    fn notice(&self, machine: &mut Machine, notice: Notice) -> Fallible<()> {
        let is_users_reflang = |place: Span| !place.in_library() && !self.sources.is_translated(place);
        match notice {
            Notice::TestOfReference { test, operand } if is_users_reflang(operand.span) => {
                self.warn_once(operand.span, || report::test_of_reference(test, operand));
            }
            Notice::ComparisonOfOtherKinds(span) if self.is_strict_at(machine, span) => {
                self.warn_once(span, || report::strict::comparison_warning(span));
            }
            Notice::Alias { name, reference, span } if is_users_reflang(span) => {
                let lead = if self.is_mid_line() { "\n" } else { "" };
                let line = report::alias_line(name, reference);
                printing::stream(machine, span, |out| writeln!(out, "{lead}{line}"))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn read(&self, machine: &mut Machine, site: &Site, file: &Str) -> Fallible<String> {
        let Opened::Text(text) = self.open_once(machine, site, file)? else {
            return Err(file_failure(FileProblem::AsBefore, site));
        };
        Ok(text.to_string())
    }

    fn load(&self, machine: &mut Machine, site: &Site, file: &Str) -> Fallible<Rc<[Form]>> {
        let Opened::Forms(forms, source) = self.open_once(machine, site, file)? else {
            return Err(file_failure(FileProblem::AsBefore, site));
        };
        self.running_files.borrow_mut().push(self.sources.get(source).path.clone().unwrap_or_default());
        Ok(forms)
    }

    fn finish_load(&self) {
        self.finished_files.borrow_mut().extend(self.running_files.borrow_mut().pop());
    }

    fn now(&self) -> Instant {
        Instant::now()
    }

    fn stack_check(&self) -> fn(usize) -> bool {
        system::can_map
    }

    fn release_unused_memory(&self) {
        system::release_unused_memory();
    }
}

/// Shows a tool's observer the whole session, of which the machine knows only its own part.
pub struct HostedObserver {
    pub host: Rc<SessionHost>,
    pub observer: SharedObserver,
}

impl crate::lang::machine::Observer for HostedObserver {
    fn observe(&self, event: &Event, _: Span, machine: &mut Machine) -> Result<(), Stop> {
        self.observer.borrow_mut().observe(event, self.host.state(machine))
    }

    fn follows_library(&self) -> bool {
        false
    }
}
