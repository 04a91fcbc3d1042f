//! An error or a warning, once it has been put into words.

use crate::lang::Span;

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
    /// What the first line starts with, such as `Error: `.
    pub prefix: &'static str,
    /// The rest of the first line.
    pub message: String,
    pub labels: Vec<Label>,
    pub footers: Vec<Footer>,
    /// An earlier report has covered this one. A transcript keeps it, but a person is not shown it.
    pub is_repeat: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub span: Span,
    pub text: String,
    pub primary: bool,
}

/// A line under the source text.
#[derive(Clone, Debug, PartialEq)]
pub struct Footer {
    pub kind: FooterKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FooterKind {
    /// A fact.
    Note,
    /// What to do.
    Help,
    /// Help that only shows how a form is written, and so is right beside any other help.
    Shape,
}

impl FooterKind {
    pub fn heading(self) -> &'static str {
        if self == FooterKind::Note { "note" } else { "help" }
    }
}

impl Diagnostic {
    /// An entry of a report, which is neither an error nor a warning.
    pub fn titled(message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic {
            kind: None,
            prefix: "",
            message,
            labels: Vec::new(),
            footers: Vec::new(),
            is_repeat: false,
        }
    }

    pub fn error(kind: ErrorKind, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic { kind: Some(kind), prefix: "Error: ", ..Diagnostic::titled(message.as_ref()) }
    }

    pub fn syntax(message: impl AsRef<str>, span: Span) -> Diagnostic {
        Diagnostic::error(ErrorKind::Syntax, message).at(span, "")
    }

    pub fn warning(message: impl AsRef<str>) -> Diagnostic {
        Diagnostic { prefix: "Warning: ", ..Diagnostic::titled(message.as_ref()) }
    }

    /// The first line, whole.
    pub fn headline(&self) -> String {
        format!("{}{}", self.prefix, self.message)
    }

    /// The first line without a label in front. The lecture's `Error:null` is one word, and stays whole.
    pub fn bare_headline(&self) -> String {
        if self.prefix.ends_with(' ') { self.message.clone() } else { self.headline() }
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

    pub fn note(self, text: impl Into<String>) -> Diagnostic {
        self.footer(FooterKind::Note, text)
    }

    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        self.footer(FooterKind::Help, text)
    }

    pub fn footer(mut self, kind: FooterKind, text: impl Into<String>) -> Diagnostic {
        self.footers.push(Footer { kind, text: text.into() });
        self
    }

    /// Adds notes before any help, which reads best last.
    pub fn notes_before_help(mut self, notes: impl IntoIterator<Item = String>) -> Diagnostic {
        let at = self.footers.iter().take_while(|footer| footer.kind == FooterKind::Note).count();
        self.footers.splice(at..at, notes.into_iter().map(|text| Footer { kind: FooterKind::Note, text }));
        self
    }

    pub fn without_help(mut self) -> Diagnostic {
        self.footers.retain(|footer| footer.kind == FooterKind::Note);
        self
    }

    pub fn help_if(self, text: Option<impl Into<String>>) -> Diagnostic {
        text.into_iter().fold(self, Diagnostic::help)
    }

    pub fn span(&self) -> Option<Span> {
        self.labels.iter().find(|label| label.primary).map(|label| label.span)
    }
}
