//! One moment of a second run: what can be seen there, and the value of an expression there.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use super::journal::Counts;
use super::stack::Frame;
use crate::fast::Fast;
use crate::imperative::{
    self, Declarations, Language, PhraseMarker, Translated, answer_type, shown_name, values,
};
use crate::lang::eval::{Application, Evaluator};
use crate::lang::machine::{self, CellOperation, Event, Fallible, Machine, Reason, with_room};
use crate::lang::reader::{Name, Sexp, SexpKind};
use crate::lang::runtime::{RefVal, Value, Values};
use crate::lang::syntax::{Form, Keyword, defined_name};
use crate::lang::{SourceId, Span};
use crate::session::host::SessionHost;
use crate::session::read::{self, Reading};
use crate::session::state::MachineState;
use crate::session::{parsing, report};
use crate::text::values::{preview, summary};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind, Purpose, Source};

/// Of a value, and of what an expression prints.
const MAX_SHOWN_CHARS: usize = 2000;

pub struct Moment<'a> {
    machine: &'a mut Machine,
    host: &'a SessionHost,
    declarations: &'a Declarations,
    is_in_a_form: bool,
}

/// An expression that can be evaluated in any frame which has these variables.
pub struct Prepared {
    function: Form,
    variables: Vec<Name>,
}

pub struct Evaluation {
    pub result: Result<Value, Diagnostic>,
    /// What the prompt would show for it: its output, and then its value.
    pub answer: String,
    /// The cell that it read last, or that it failed on.
    pub cell: Option<RefVal>,
    /// If so, the second run is no longer the past, and must not go on.
    pub has_changed_heap: bool,
}

impl<'a> Moment<'a> {
    pub(super) fn in_a_form(
        machine: &'a mut Machine,
        host: &'a SessionHost,
        declarations: &'a Declarations,
    ) -> Self {
        Moment { machine, host, declarations, is_in_a_form: true }
    }

    pub(super) fn between_forms(
        machine: &'a mut Machine,
        host: &'a SessionHost,
        declarations: &'a Declarations,
    ) -> Self {
        Moment { machine, host, declarations, is_in_a_form: false }
    }

    pub fn state(&self) -> MachineState<'_> {
        self.host.state(self.machine)
    }

    pub fn declarations(&self) -> &Declarations {
        self.declarations
    }

    /// The value of `text`, as if it stood where the frame is running.
    pub fn evaluate(&mut self, text: &str, language: Option<Language>, frame: &Frame) -> Evaluation {
        match self.prepare(text, language, frame) {
            Ok(prepared) => self.run(&prepared, frame),
            Err(error) => {
                Evaluation { result: Err(error), answer: String::new(), cell: None, has_changed_heap: false }
            }
        }
    }

    /// Makes `text` the body of a function, whose parameters are the frame's variables.
    pub fn prepare(
        &mut self,
        text: &str,
        language: Option<Language>,
        frame: &Frame,
    ) -> Result<Prepared, Diagnostic> {
        let sources = &self.host.sources;
        let source = Source { purpose: Purpose::Input, ..Source::new("<expression>", text) };
        let source = sources.add(parsing::in_language(source, language));
        let whole = Span::new(source, 0..text.len());
        let variables = visible_variables(frame);
        with_room(|| {
            let body = match language {
                Some(language) => self.translate(source, language, frame)?,
                None => self.read(source)?,
            };
            if let Some(name) = body.iter().find_map(defined_name) {
                // To While, a name that is new is a new variable.
                let message = format!("{} cannot be defined here: the past does not change", quoted(name));
                let error = Diagnostic::error(ErrorKind::Other, message).at(whole, "");
                return Err(error.help("an expression here can use only the names that `:env` lists"));
            }
            let sexp = |kind: SexpKind| Sexp { span: whole, kind };
            let parameters = variables.iter().map(|name| sexp(SexpKind::Name(name.clone()))).collect();
            let head = [
                sexp(SexpKind::StandardName(Keyword::Lambda.name().into())),
                sexp(SexpKind::List(parameters)),
            ];
            let function = sexp(SexpKind::List(head.into_iter().chain(body).collect()));
            let forms = self.host.with_rules(self.machine, source, Reading::Input, |rules| {
                read::forms(sources, source, vec![Ok(function)], &read::Rules { is_strict: false, ..*rules })
            });
            let mut program = report::program(forms, Vec::new(), source, Reading::Input, self.state());
            let function = program.swap_remove(0)?;
            self.refuse_uncaptured(&function, frame)?;
            Ok(Prepared { function, variables })
        })
    }

    /// A closure keeps only the outer variables that it uses. Any other must not be taken for a definition of its name.
    fn refuse_uncaptured(&self, expression: &Form, frame: &Frame) -> Result<(), Diagnostic> {
        let sources = &self.host.sources;
        let Some(function) = frame.function().filter(|function| !sources.is_translated(function.span)) else {
            return Ok(());
        };
        let outer = read::names_bound_around(function.span, sources);
        let mut result = Ok(());
        read::each_use(expression, &mut |used| {
            if outer.iter().any(|name| **name == *used.name) {
                let message = format!(
                    "the value of {} is not kept, since this function does not use it",
                    quoted(used.name)
                );
                result = Err(Diagnostic::error(ErrorKind::Other, message)
                    .at(used.span, "")
                    .help("try it in the caller's frame, after `:up`"));
            }
        });
        result
    }

    fn read(&self, source: SourceId) -> Result<Vec<Sexp>, Diagnostic> {
        let items = self.host.with_rules(self.machine, source, Reading::Input, |rules| {
            read::sexps(&self.host.sources, source, rules)
        });
        let errors =
            items.iter().filter_map(|item| item.as_ref().err()).filter(|problem| !problem.kind.is_warning());
        let errors = errors.map(|problem| Err(problem.clone())).collect();
        match report::program(errors, Vec::new(), source, Reading::Input, self.state()).into_iter().next() {
            Some(Err(error)) => Err(error),
            _ => one_expression(items.into_iter().flatten().collect()),
        }
    }

    fn translate(
        &self,
        source: SourceId,
        language: Language,
        frame: &Frame,
    ) -> Result<Vec<Sexp>, Diagnostic> {
        let sources = &self.host.sources;
        let words = imperative::readable_tokens(language, &sources.get(source).text);
        for (name, _) in frame.variables.iter().filter(|(name, _)| frame.lacks_cell(name, sources)) {
            let name = shown_name(name, frame.place, sources);
            if words.iter().any(|word| sources.text(Span { source, ..word.span }) == name) {
                let message = format!(
                    "the parameter {} has no cell here, since its call is just starting or ending",
                    quoted(name)
                );
                return Err(Diagnostic::error(ErrorKind::Other, message)
                    .help("`:env` shows the value that was passed"));
            }
        }
        let mut declarations = self.declarations.clone();
        declarations.declare(imperative::locals(&frame.variables, frame.place, sources));
        let translation = imperative::translate(language, sources, source, &declarations, PhraseMarker::Off)
            .map_err(|problems| report::front_end_problems(&problems, sources).swap_remove(0))?;
        Translated::of(source, sources).expect("the source has its language").set_facts(translation.facts);
        Ok(translation.forms)
    }

    pub fn run(&mut self, Prepared { function, variables }: &Prepared, frame: &Frame) -> Evaluation {
        let before = Counts::of(self.machine);
        let span = function.span();
        let notes = Rc::new(Notes::default());
        let arguments = Values::of(variables.iter().map(|name| value_in(frame, name).unwrap_or_default()));
        let work = |machine: &mut Machine| -> Fallible<Value> {
            machine.aside(notes.clone(), |machine| {
                let mut evaluator = Evaluator { machine, accelerator: &mut Fast::default() };
                let function = evaluator.form(function).map_err(|unwind| unwind.into_failure())?;
                let closure = function.as_closure().expect("the form is a `lambda`").clone();
                // A call from the prelude is not listed under an error.
                let site = Span { source: SourceId::of_library(0), ..Span::default() };
                evaluator
                    .apply(Application::new(closure, arguments, site))
                    .map_err(|unwind| unwind.into_failure())
            })
        };
        let machine = &mut *self.machine;
        let result =
            self.host.aside(|| if self.is_in_a_form { work(machine) } else { machine.top_level(span, work) });

        let state = self.state();
        let mut answer = notes.output.take();
        if !answer.is_empty() && !answer.ends_with('\n') {
            answer.push('\n');
        }
        let mut cell = notes.last_read.take();
        let result = match result {
            Ok(value) => {
                answer += &match (&value, answer_type(span, state.sources())) {
                    (Value::Unit, _) => String::new(),
                    (_, Some(of)) => values::written(&value, of, state.heap(), MAX_SHOWN_CHARS) + "\n",
                    (Value::Closure(_), None) => summary(&value, MAX_SHOWN_CHARS) + "\n",
                    (_, None) => preview(&value, MAX_SHOWN_CHARS) + "\n",
                };
                Ok(value)
            }
            Err(mut failure) => {
                failure.span = failure.span.or_if_in_library(span);
                cell = match &failure.reason {
                    Reason::UseAfterFree(cell) | Reason::NoValueYet(cell) => Some(cell.clone()),
                    _ => None,
                };
                Err(report::explain(&failure, &Default::default(), state))
            }
        };
        Evaluation { result, answer, cell, has_changed_heap: before != Counts::of(self.machine) }
    }
}

/// As a body, `a + 1` would give the value of `1`.
fn one_expression(sexps: Vec<Sexp>) -> Result<Vec<Sexp>, Diagnostic> {
    let [_, second, ..] = &sexps[..] else { return Ok(sexps) };
    let message = format!("expected one expression, got {}", sexps.len());
    Err(Diagnostic::syntax(message, second.span).help("an operator goes first, inside brackets: `(= a b)`"))
}

impl Prepared {
    /// Whether it was prepared for a frame with the same variables as this one.
    pub fn fits(&self, frame: &Frame) -> bool {
        self.variables == visible_variables(frame)
    }
}

/// The frame's own variables, and the other functions of its `letrec`. Each name stands once.
fn visible_variables(frame: &Frame) -> Vec<Name> {
    let mut outer: Vec<&Name> =
        frame.function().iter().flat_map(|function| function.outer.places.keys()).collect();
    outer.sort();
    let mut seen = HashSet::new();
    outer
        .into_iter()
        .chain(frame.variables.iter().map(|(name, _)| name))
        .filter(|name| seen.insert(*name))
        .cloned()
        .collect()
}

fn value_in(frame: &Frame, name: &Name) -> Option<Value> {
    let own = frame.variables.iter().rfind(|(bound, _)| bound == name).map(|(_, value)| value.clone());
    own.or_else(|| frame.closure.as_ref()?.get(name))
}

/// Notes what an expression prints and reads.
#[derive(Default)]
struct Notes {
    output: RefCell<String>,
    last_read: RefCell<Option<RefVal>>,
}

impl machine::Observer for Notes {
    fn observe(&self, event: &Event, _: Span, _: &mut Machine) -> Result<(), machine::Stop> {
        match *event {
            Event::Output(text) if self.output.borrow().len() < MAX_SHOWN_CHARS => {
                *self.output.borrow_mut() += &text[..text.floor_char_boundary(MAX_SHOWN_CHARS)];
            }
            Event::Cell { operation: CellOperation::Read, cell, .. } => {
                _ = self.last_read.replace(Some(cell.clone()))
            }
            _ => {}
        }
        Ok(())
    }

    fn follows_library(&self) -> bool {
        false
    }
}
