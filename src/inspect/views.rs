//! Runs a program under one of the three observers.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::derivation::Deriver;
use super::ending::Ending;
use super::stepper::Stepper;
use super::trace::Trace;
use crate::machine::{Failure, Observer};
use crate::session::{Interpreter, Outcome};
use crate::source::wording::counted;
use crate::source::{Diagnostic, write};
use crate::syntax::Form;

pub const DERIVATION_STEPS: usize = 2000;
pub const STEP_PAGE: &str = "reflang-step.html";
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
                let (deriver, result) = interpreter.muted(true, |it| observe(it, deriver, forms, false));
                let ending = Ending::of(result, &counted(max_steps, "step"));
                let derivation = deriver.borrow_mut().finish(&ending, interpreter);
                (if latex { derivation.latex() } else { derivation.text() }, ending)
            }
            View::Page { max_steps, file } => {
                let stepper = Stepper::new(&interpreter.machine, max_steps);
                let (stepper, result) = interpreter
                    .muted(write::is_standard_output(file), |it| observe(it, stepper, forms, true));
                let ending = Ending::of(result, &stepper.borrow().limit());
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
