//! Runs a journal again, on a second machine. It prints nothing, and opens no file that the first run opened.

use std::cell::RefCell;
use std::io;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::journal::{Change, Counts, Entry, Gap, Journal, Run, Shortcut, Stop};
use super::moment::Moment;
use crate::imperative::{Declarations, Language};
use crate::lang::Span;
use crate::lang::machine::{self, Event, Failure, Limit, Machine, Options, Reason, with_room};
use crate::lang::runtime::Value;
use crate::lang::runtime::meter::Charge;
use crate::session::console::{Console, SharedConsole};
use crate::session::host::SessionHost;
use crate::session::interpreter::Interpreter;
use crate::session::state::MachineState;
use crate::text::{Diagnostic, Source, Sources};

/// Is told of each step of a second run, and may end it.
pub trait Watcher {
    /// The entry with this index is about to run.
    fn start_form(&mut self, entry: usize);

    fn watch(&mut self, event: &Event, span: Span, moment: &mut Moment) -> ControlFlow<()>;

    /// Whether it wants the steps inside the prelude too.
    fn follows_library(&self) -> bool {
        false
    }
}

/// Why an earlier moment cannot be had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPast {
    Gap(Gap),
    /// The second run did not end as the first did.
    Diverged,
    Interrupted,
    /// The session and its second run do not fit the memory limit together.
    NoRoom,
    /// Watched calls take more stack than others.
    TooDeep,
}

/// Where a replay has got to.
pub enum Reached {
    End,
    /// The last form that ran has failed, as it should.
    Failure(Box<Failure>),
    /// The watcher has ended the replay, which is of no more use.
    WatchersStop,
}

pub struct Replay {
    session: Interpreter,
    /// The index of the entry that runs next.
    pub next: usize,
    /// From this entry on, a form runs even if it has a shortcut.
    pub in_full_from: usize,
    /// The first session's heap, which the memory limit must count too.
    _first_heap: Charge,
}

impl Interpreter {
    /// A copy of the journal, as it stands.
    pub fn past(&self) -> Journal {
        let mut journal = self.journal.clone();
        journal.declarations = Rc::new(self.declarations.clone());
        journal
    }

    /// A second machine, on which nothing has run yet.
    pub fn replay(&self) -> Replay {
        let console = Rc::new(RefCell::new(Silent(self.host.output.console.clone())));
        let host = SessionHost::new(console, self.folder().apart(), self.host.sources.clone());
        let session =
            Interpreter::blank(host, self.machine.interrupt().clone(), self.accelerator.for_same_syntax());
        session.machine.globals().may_change_midway.set(self.machine.globals().may_change_midway.get());
        let mut first_heap = Charge::default();
        first_heap.set(self.machine.heap().bytes());
        Replay { session, next: 0, in_full_from: usize::MAX, _first_heap: first_heap }
    }

    /// The past, followed by the forms of these programs. They have not run, and this session does not change.
    /// The error holds their static errors.
    pub fn past_and_then(
        &self,
        programs: Vec<(Source, Option<Language>)>,
    ) -> Result<Result<Journal, Vec<Diagnostic>>, NoPast> {
        let mut journal = self.past();
        let mut replay = self.replay();
        replay.run_all(&journal)?;
        let second = &mut replay.session;
        second.declarations = self.declarations.clone();
        second.support = self.support.clone();
        second.language = self.language;
        second.marks_phrases = true;
        for (source, language) in programs {
            let program = second.parse(source, language, true);
            let errors: Vec<Diagnostic> =
                program.iter().filter_map(|item| item.as_ref().err().cloned()).collect();
            if errors.iter().any(Diagnostic::is_error) {
                return Ok(Err(errors));
            }
            for form in program.into_iter().flatten() {
                second.journal.add_run(second.new_run(form, true));
            }
        }
        // The programs may have put `require` in a function, which every later replay must know.
        self.machine.globals().may_change_midway.set(second.machine.globals().may_change_midway.get());
        journal.extend(&second.journal);
        journal.declarations = Rc::new(second.declarations.clone());
        Ok(Ok(journal))
    }
}

impl Replay {
    pub fn state(&self) -> MachineState<'_> {
        self.session.state()
    }

    /// The moment between two forms that the replay is at.
    pub fn moment<'a>(&'a mut self, journal: &'a Journal) -> Moment<'a> {
        Moment::between_forms(&mut self.session.machine, &self.session.host, &journal.declarations)
    }

    pub fn run_all(&mut self, journal: &Journal) -> Result<Reached, NoPast> {
        if let Some(gap) = journal.gap {
            return Err(NoPast::Gap(gap));
        }
        self.run_to(journal.len(), journal, None)
    }

    /// Runs the entries before `end`. A form that only the debugger runs is the last, if it fails.
    pub fn run_to(
        &mut self,
        end: usize,
        journal: &Journal,
        watcher: Option<Rc<RefCell<dyn Watcher>>>,
    ) -> Result<Reached, NoPast> {
        let observer = watcher.clone().map(|watcher| {
            let follows_library = watcher.borrow().follows_library();
            let host = self.session.host.clone();
            Rc::new(Watching { watcher, follows_library, host, declarations: journal.declarations.clone() })
        });
        self.session.machine.set_observer(observer.map(|observer| observer as Rc<_>));
        let mut reached = Reached::End;
        while self.next < end {
            let index = self.next;
            self.next += 1;
            // An earlier failure holds values, which would keep cells from the collector.
            reached = Reached::End;
            match journal.entry(index) {
                Entry::Change(Change::Options(options)) => {
                    self.session.apply(&Change::Options(Options { timeout: None, ..options.clone() }));
                }
                Entry::Change(change) => self.session.apply(change),
                Entry::Run(run) => {
                    if let Some(watcher) = &watcher {
                        watcher.borrow_mut().start_form(index);
                    }
                    reached = with_room(|| self.run(run, index))?;
                    match reached {
                        Reached::WatchersStop => break,
                        Reached::Failure(_) if run.ending.is_none() => break,
                        _ => {}
                    }
                }
            }
        }
        self.session.machine.set_observer(None);
        Ok(reached)
    }

    fn run(&mut self, run: &Run, index: usize) -> Result<Reached, NoPast> {
        let session = &mut self.session;
        if session.machine.interrupt().is_raised() {
            return Err(NoPast::Interrupted);
        }
        let shortcut = run.shortcut.as_ref().filter(|_| index < self.in_full_from);
        let form = match shortcut {
            None => &run.form,
            Some(Shortcut::Value(form)) => form,
            Some(Shortcut::Failed) => return Ok(Reached::End),
            Some(Shortcut::OutOfMemory) => {
                session.machine.set_last_value(Value::Unset, run.form.span());
                return Ok(Reached::End);
            }
        };
        let stop = run.ending.as_ref().and_then(|ending| ending.stop);
        session.keeps_last_value = run.keeps_last_value;
        session.host.output.mid_line.set(run.starts_mid_line);
        session.host.start_form(
            run.files.borrow().clone(),
            if let Some(Stop::AtCheck(check)) = stop { Some(check) } else { None },
        );
        let steps_before = session.machine.steps();
        let result = session.evaluate(form, run.prints).result;
        run.files.replace(session.host.take_opened());

        let failure = result.err();
        let is_as_before = run.ending.as_ref().is_some_and(|ending| {
            ending.counts == Counts::of(&session.machine)
                && ending.failed_at == failure.as_ref().map(|failure| failure.span)
                && (shortcut.is_some() || ending.steps == session.machine.steps() - steps_before)
        });
        match (failure.as_ref().map(|failure| &failure.reason), stop) {
            (Some(Reason::Limit(Limit::Observer)), _) => Ok(Reached::WatchersStop),
            (Some(Reason::Limit(Limit::Interrupted)), _) => Err(NoPast::Interrupted),
            (_, Some(Stop::Unrepeatable(gap))) => Err(NoPast::Gap(gap)),
            (Some(Reason::Limit(Limit::Memory)), _) if !is_as_before => Err(NoPast::NoRoom),
            _ if is_as_before || run.ending.is_none() => Ok(failure.map_or(Reached::End, Reached::Failure)),
            (Some(Reason::Limit(Limit::Depth)), _) => Err(NoPast::TooDeep),
            _ => Err(NoPast::Diverged),
        }
    }
}

/// Passes the machine's events on to a watcher.
struct Watching {
    watcher: Rc<RefCell<dyn Watcher>>,
    follows_library: bool,
    host: Rc<SessionHost>,
    declarations: Rc<Declarations>,
}

impl machine::Observer for Watching {
    fn observe(&self, event: &Event, span: Span, machine: &mut Machine) -> Result<(), machine::Stop> {
        let mut moment = Moment::in_a_form(machine, &self.host, &self.declarations);
        match self.watcher.borrow_mut().watch(event, span, &mut moment) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(machine::Stop::Enough),
        }
    }

    fn follows_library(&self) -> bool {
        self.follows_library
    }
}

/// Drops all text, but lets the real console know that something is still running.
struct Silent(SharedConsole);

impl Console for Silent {
    fn write(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn report(&mut self, _: &Diagnostic, _: &Sources) {}

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush().ok();
        Ok(())
    }
}
