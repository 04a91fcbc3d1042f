//! An error or a warning, ready to be drawn.

use super::Span;

/// What went wrong, for code that needs to tell errors apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a well-formed program.
    Syntax,
    /// A name has no binding.
    UnknownName,
    /// The operator of a call is not a function.
    NotAFunction,
    /// A call has too many or too few arguments.
    ArgumentCount,
    /// A test is not a boolean.
    NotABoolean,
    /// An operand is the wrong kind of value.
    WrongKind,
    /// A freed cell was read or written.
    UseAfterFree,
    /// A freed cell was freed again.
    DoubleFree,
    /// The program ran out of time, memory or stack, or was interrupted.
    Limit,
    /// A file could not be read or written.
    File,
    /// Any other error, such as a call of `error`.
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    /// `None` for a warning or a report.
    pub kind: Option<ErrorKind>,
    /// The first line, whole: `Error: …`.
    pub headline: String,
    pub labels: Vec<Label>,
    /// Each is a heading, such as `help`, and its text.
    pub notes: Vec<(&'static str, String)>,
    /// An earlier report has covered this one. A transcript keeps it, but a person is not shown it.
    pub is_repeat: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub span: Span,
    pub text: String,
    pub primary: bool,
}

impl Diagnostic {
    pub fn titled(kind: Option<ErrorKind>, headline: String) -> Diagnostic {
        Diagnostic { kind, headline, labels: Vec::new(), notes: Vec::new(), is_repeat: false }
    }

    pub fn error(kind: ErrorKind, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic::titled(Some(kind), format!("Error: {}", message.as_ref()))
    }

    pub fn syntax(message: impl AsRef<str>, span: Span) -> Diagnostic {
        Diagnostic::error(ErrorKind::Syntax, message).at(span, "")
    }

    pub fn warning(message: impl AsRef<str>) -> Diagnostic {
        Diagnostic::titled(None, format!("Warning: {}", message.as_ref()))
    }

    pub fn is_error(&self) -> bool {
        self.kind.is_some()
    }

    /// Marks the place of the error.
    pub fn at(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, text: text.into(), primary: true });
        self
    }

    /// Marks a place that explains it.
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, text: text.into(), primary: false });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(("note", text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(("help", text.into()));
        self
    }

    pub fn help_if(self, text: Option<impl Into<String>>) -> Diagnostic {
        text.into_iter().fold(self, Diagnostic::help)
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.iter().find(|label| label.primary).map(|label| label.span)
    }
}
