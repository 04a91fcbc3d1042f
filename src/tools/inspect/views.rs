//! Runs a program under one of the observers.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use super::derivation::{Derivation, Deriver, PhraseRecorder, Style, statics};
use super::ending::Ending;
use super::stepper::Stepper;
use super::trace::Trace;
use crate::host::write;
use crate::imperative::{self, Language, PhraseMarker, language_at, tinyc};
use crate::lang::machine::Failure;
use crate::lang::reader::Name;
use crate::lang::syntax::Form;
use crate::session::{HAS_COMMAND_LINE, Interpreter, Observer, Outcome, front_end_problems};
use crate::text::wording::{counted, quoted};
use crate::text::{Diagnostic, ErrorKind, Source};

pub const DERIVATION_STEPS: usize = 2000;
pub const STEP_PAGE: &str = "reflang-step.html";
pub const PAGE_STEPS: usize = 20_000;

#[derive(Clone, Copy)]
pub enum View<'a> {
    /// Of the functions with these names, or if there are none of all.
    Trace {
        only: &'a [Name],
    },
    Derivation {
        style: Style,
        max_steps: usize,
        file: Option<&'a Path>,
    },
    Page {
        max_steps: usize,
        file: &'a Path,
    },
}

impl<'a> View<'a> {
    /// Where it goes, if not to the output.
    pub fn file(self) -> Option<&'a Path> {
        match self {
            View::Trace { .. } => None,
            View::Derivation { file, .. } => file,
            View::Page { file, .. } => Some(file),
        }
    }

    /// Runs the forms in the session, up to the first error.
    pub fn show(self, interpreter: &mut Interpreter, forms: &[Form]) -> Outcome {
        self.show_and_keep(interpreter, forms).0
    }

    /// The same, and it also gives the derivation, if that is the view.
    pub fn show_and_keep(
        self,
        interpreter: &mut Interpreter,
        forms: &[Form],
    ) -> (Outcome, Option<Derivation>) {
        let mut kept = None;
        let language_of = |form: &Form, it: &Interpreter| language_at(form.span(), it.state().sources());
        let is_translated = forms.iter().any(|form| language_of(form, interpreter).is_some());
        let is_marked = interpreter.marks_phrases || interpreter.settings().language.is_some();
        let (text, ending) = match self {
            View::Trace { only } => {
                let (trace, result) = observe(interpreter, Trace::new(is_translated, only), forms, true);
                for name in &trace.borrow().uncalled {
                    interpreter.report(&Diagnostic::warning(format!(
                        "no function named {} was called",
                        quoted(name)
                    )));
                }
                return (interpreter.conclude(result), None);
            }
            View::Derivation { style, max_steps, .. } => {
                let language =
                    forms.first().and_then(|form| language_of(form, interpreter)).filter(|_| is_marked);
                let limit = counted(max_steps, "step");
                let (derivation, ending) = match language {
                    Some(Language::Clu) => {
                        let error = Diagnostic::error(
                            ErrorKind::Other,
                            "CLU's lecture has pictures and no rules, so there is no derivation",
                        );
                        return (
                            interpreter.report(&error.help("the picture and the stepper show its objects")),
                            None,
                        );
                    }
                    Some(language) => {
                        let recorder = PhraseRecorder::new(language, interpreter, max_steps);
                        let (recorder, result) =
                            interpreter.muted(true, |it| observe(it, recorder, forms, false));
                        let ending = Ending::of(result, &limit);
                        (recorder.borrow_mut().finish(&ending, interpreter, style.code_width()), ending)
                    }
                    None => {
                        let deriver = Deriver::new(interpreter.state(), max_steps, style.code_width());
                        let (deriver, result) =
                            interpreter.muted(true, |it| observe(it, deriver, forms, false));
                        let ending = Ending::of(result, &limit);
                        (deriver.borrow_mut().finish(&ending, interpreter), ending)
                    }
                };
                let text = style.write(&derivation);
                kept = Some(derivation);
                (text, ending)
            }
            View::Page { max_steps, file } => {
                let stepper = Stepper::new(interpreter.state(), max_steps);
                let (stepper, result) = interpreter
                    .muted(write::is_standard_output(file), |it| observe(it, stepper, forms, true));
                let ending = Ending::of(result, &stepper.borrow().limit());
                let page = stepper.borrow_mut().finish(forms, &ending, interpreter);
                (page, ending)
            }
        };
        let outcome = self.deliver(&text, interpreter).max(match ending {
            Ending::Finished => Outcome::Succeeded,
            Ending::Stopped(notice) => {
                let help = if HAS_COMMAND_LINE {
                    "`reflang derive` and `reflang step` take `--max-steps`"
                } else {
                    "try a smaller input"
                };
                interpreter.report(&Diagnostic::warning(notice).help(help))
            }
            Ending::Failed(failure) => interpreter.conclude(Err(failure)),
        });
        (outcome, kept)
    }

    /// TinyC's static derivation, and then any static errors. Nothing runs.
    pub fn show_static(self, interpreter: &mut Interpreter, source: Source) -> Outcome {
        let View::Derivation { style, max_steps, .. } = self else { return Outcome::Failed };
        let id = match interpreter.add_source(source, Some(Language::TinyC)) {
            Ok(id) => id,
            Err(error) => return interpreter.report(&error),
        };
        let sources = interpreter.state().sources();
        let errors = imperative::translate(
            Language::TinyC,
            sources,
            id,
            interpreter.declarations(),
            PhraseMarker::Off,
        )
        .err()
        .unwrap_or_default();
        let errors = front_end_problems(&errors, sources);
        let earlier: Vec<_> = interpreter.declarations().globals(Language::TinyC).cloned().collect();
        let derivation = tinyc::syntax(sources, id)
            .map(|it| statics(&it, &earlier, errors.first(), sources, max_steps, style.code_width()));
        let text = derivation.map(|derivation| style.write(&derivation));
        let delivered = text.map_or(Outcome::Failed, |text| self.deliver(&text, interpreter));
        interpreter.accept(errors.into_iter().map(Err).collect()).map_or(Outcome::Failed, |_| delivered)
    }

    fn deliver(self, text: &str, interpreter: &mut Interpreter) -> Outcome {
        match self.file() {
            Some(file) => interpreter.write_file(file, text),
            None => interpreter.print(text),
        }
    }
}

fn observe<Watcher: Observer + 'static>(
    interpreter: &mut Interpreter,
    observer: Watcher,
    forms: &[Form],
    prints: bool,
) -> (Rc<RefCell<Watcher>>, Result<(), Box<Failure>>) {
    let observer = Rc::new(RefCell::new(observer));
    let earlier = interpreter.set_observer(Some(observer.clone()));
    let result = interpreter.run_forms(forms, prints);
    interpreter.set_observer(earlier);
    (observer, result)
}
