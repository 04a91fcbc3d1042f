//! Runs a program under one of the three observers.

use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::rc::Rc;

use super::derivation::Deriver;
use super::ending::Ending;
use super::stepper::Stepper;
use super::trace::Trace;
use crate::machine::{Console, Failure, Observer, SharedConsole};
use crate::session::{Interpreter, Outcome};
use crate::source::{Diagnostic, Sources};
use crate::syntax::Form;

pub const DERIVATION_STEPS: usize = 2000;
pub const PAGE_STEPS: usize = 20_000;

#[derive(Clone, Copy)]
pub enum View<'a> {
    Trace,
    Derivation { latex: bool, max_steps: usize, file: Option<&'a Path> },
    Page { max_steps: usize, file: &'a Path },
}

impl<'a> View<'a> {
    /// Where it goes, if not to the output.
    pub fn file(self) -> Option<&'a Path> {
        match self {
            View::Trace => None,
            View::Derivation { file, .. } => file,
            View::Page { file, .. } => Some(file),
        }
    }

    /// Runs the forms in the session, up to the first error.
    pub fn show(self, interpreter: &mut Interpreter, forms: &[Form]) -> Outcome {
        let is_translated = forms.iter().any(|form| interpreter.machine.sources().is_translated(form.span()));
        let (text, ending) = match self {
            View::Trace => {
                let (_, result) = observe(interpreter, Trace::new(is_translated), forms, true);
                return interpreter.conclude(result);
            }
            View::Derivation { latex, max_steps, .. } => {
                let deriver = Deriver::new(&interpreter.machine, max_steps);
                let (deriver, result) = muted(interpreter, |it| observe(it, deriver, forms, false));
                let ending = Ending::of(result, max_steps);
                let derivation = deriver.borrow_mut().finish(&ending, interpreter);
                (if latex { derivation.latex() } else { derivation.text() }, ending)
            }
            View::Page { max_steps, .. } => {
                let stepper = Stepper::new(&interpreter.machine, max_steps, is_translated);
                let (stepper, result) = observe(interpreter, stepper, forms, true);
                let ending = Ending::of(result, max_steps);
                let page = stepper.borrow_mut().finish(forms, &ending, interpreter);
                (page, ending)
            }
        };
        let delivered = match self.file() {
            Some(file) => interpreter.write_file(file, &text),
            None => interpreter.print(&text),
        };
        delivered.max(match ending {
            Ending::Finished => Outcome::Succeeded,
            Ending::Stopped(notice) => interpreter.report(
                &Diagnostic::warning(notice).help("`reflang derive` and `reflang step` take `--max-steps`"),
            ),
            Ending::Failed(failure) => interpreter.conclude(Err(failure)),
        })
    }
}

fn observe<Watcher: Observer + 'static>(
    interpreter: &mut Interpreter,
    observer: Watcher,
    forms: &[Form],
    prints: bool,
) -> (Rc<RefCell<Watcher>>, Result<(), Box<Failure>>) {
    let observer = Rc::new(RefCell::new(observer));
    let earlier = interpreter.machine.set_observer(Some(observer.clone()));
    let result = interpreter.run_forms(forms, prints);
    interpreter.machine.set_observer(earlier);
    (observer, result)
}

/// A derivation has the program's output inside it, and a LaTeX document must have nothing before it.
fn muted<T>(interpreter: &mut Interpreter, work: impl FnOnce(&mut Interpreter) -> T) -> T {
    let output = interpreter.machine.output();
    let (console, mid_line) = (output.console.clone(), output.mid_line);
    output.console = Rc::new(RefCell::new(Muted(console.clone())));
    let result = work(interpreter);
    let output = interpreter.machine.output();
    (output.console, output.mid_line) = (console, mid_line);
    result
}

struct Muted(SharedConsole);

impl Console for Muted {
    fn write(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources) {
        self.0.borrow_mut().report(diagnostic, sources);
    }
}
