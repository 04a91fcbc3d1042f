//! The public API. All of it is promised for good, so it stays small.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::{Capture, Interpreter, Printed};
use crate::lang::machine::{Interrupt, with_room};
use crate::lang::runtime::{self, print};
use crate::session::Settings;
use crate::text::values::preview;
use crate::text::{Diagnostic, ErrorKind, Source, Sources};

const MAX_OUTPUT_BYTES: usize = 256 << 20;

/// A RefLang session. Its definitions and heap last from one [`eval`](Session::eval) to the next.
///
/// ```
/// use reflang::{ErrorKind, Session};
///
/// let mut session = Session::new();
/// session.eval("(define cell (ref 41))")?;
/// let values = session.eval("(set! cell (+ (deref cell) 1)) cell")?;
/// assert_eq!(values[0].as_number(), Some(42.0));
/// assert_eq!(values[1].to_string(), "loc:0");
///
/// let error = session.eval("(free cell) (deref cell)").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UseAfterFree);
/// assert!(error.to_string().starts_with("Error:null"));
/// # Ok::<(), reflang::Error>(())
/// ```
pub struct Session {
    interpreter: Interpreter,
    output: Rc<RefCell<Capture>>,
}

impl Session {
    /// A session with the prelude, an empty heap and the default limits.
    pub fn new() -> Session {
        let output = Rc::new(RefCell::new(Capture::new(MAX_OUTPUT_BYTES)));
        Session {
            interpreter: Interpreter::new(Settings::default(), output.clone(), Interrupt::default()),
            output,
        }
    }

    /// Runs each form in `text`, and gives one value for each. A `define` gives unit.
    ///
    /// # Errors
    ///
    /// After a syntax error nothing has run. After any other, the effects before it stay.
    /// The session can be used again in both cases.
    pub fn eval(&mut self, text: &str) -> Result<Vec<Value>, Error> {
        with_room(|| self.eval_with_room(text))
    }

    fn eval_with_room(&mut self, text: &str) -> Result<Vec<Value>, Error> {
        let interpreter = &mut self.interpreter;
        let program = interpreter.parse(Source::new("<text>", text), None, false);
        let without_warnings =
            program.into_iter().filter(|item| item.as_ref().err().is_none_or(Diagnostic::is_error));
        let values = without_warnings.collect::<Result<Vec<_>, _>>().and_then(|forms| {
            let run = |form| {
                interpreter
                    .run(form, false)
                    .map(Value)
                    .map_err(|failure| interpreter.explain_with_causes(&failure))
            };
            forms.iter().map(run).collect()
        });
        values.map_err(|diagnostic| Error::new(&diagnostic, interpreter.state().sources()))
    }

    /// Takes what `display` and `newline` have written since the last call.
    pub fn take_output(&mut self) -> String {
        let printed = self.output.borrow_mut().take();
        printed
            .into_iter()
            .filter_map(|part| if let Printed::Text(text) = part { Some(text) } else { None })
            .collect()
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}

/// A RefLang value. It displays as the prompt prints it.
#[derive(Clone)]
pub struct Value(runtime::Value);

impl Value {
    /// The number, if this is one.
    pub fn as_number(&self) -> Option<f64> {
        self.0.as_number()
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        self.0.as_boolean()
    }

    /// The string's text, without quotes or escapes, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        if let runtime::Value::Str(text) = &self.0 { Some(&text.content) } else { None }
    }

    /// Whether this is unit, which prints as nothing.
    pub fn is_unit(&self) -> bool {
        matches!(self.0, runtime::Value::Unit)
    }
}

/// A function that outlives its session takes its syntax with it, and that is dropped by recursion.
impl Drop for Value {
    fn drop(&mut self) {
        if self.0.sharing().is_some_and(|(_, owners)| owners == 1) {
            with_room(|| self.0 = runtime::Value::Unit);
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_room(|| print::write(f, &self.0))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_room(|| preview(&self.0, 200)))
    }
}

/// An error in a RefLang program. It displays as the whole report, with the source line marked.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    report: String,
    position: Option<(usize, usize)>,
}

impl Error {
    fn new(diagnostic: &Diagnostic, sources: &Sources) -> Error {
        Error {
            kind: diagnostic.kind.unwrap_or(ErrorKind::Other),
            report: diagnostic.render(sources, false),
            position: diagnostic.span().map(|span| sources.line_and_column(span)),
        }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and column, from 1, in the text that holds the faulty expression.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.report.trim_end())
    }
}

impl std::error::Error for Error {}
