//! Why `read` or `require` did not get its file.

use std::path::PathBuf;

use crate::lang::Span;
use crate::lang::runtime::Str;
use crate::text::wording::shortened;
use crate::text::{Diagnostic, ErrorKind};

/// What a session puts in a [`Reason::File`](crate::lang::machine::Reason::File).
pub enum FileProblem {
    Unreadable(Diagnostic),
    /// The file's first syntax error.
    Malformed(Diagnostic),
    /// The files that require each other.
    Cycle(Vec<PathBuf>),
    /// In a second run: the first run had one of those problems here.
    AsBefore,
}

impl FileProblem {
    pub fn unreadable(cause: Diagnostic, path: &Str) -> FileProblem {
        FileProblem::Unreadable(cause.help_if(escape_advice(path)))
    }

    /// `call` is the call of `read` or `require`.
    pub(super) fn word(&self, call: Span) -> Diagnostic {
        match self {
            FileProblem::Malformed(error) if error.span().is_some() => {
                error.clone().also(call, "required here")
            }
            FileProblem::Unreadable(error) | FileProblem::Malformed(error) => error.clone().at(call, ""),
            FileProblem::AsBefore => {
                Diagnostic::error(ErrorKind::File, "the file could not be used").at(call, "")
            }
            FileProblem::Cycle(files) => {
                let files: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
                Diagnostic::error(
                    ErrorKind::File,
                    format!("`require` goes round in a cycle: {}", files.join(" → ")),
                )
                .at(call, "")
                .help("move what the files share into one that requires none of them")
            }
        }
    }
}

/// For a Windows path, such as "examples\tree.scm", in which a backslash has become an escape.
fn escape_advice(path: &Str) -> Option<String> {
    let spelling = path.spelling().to_string();
    let escapes = [('\t', "\\t", "a tab"), ('\n', "\\n", "a line break")];
    let (_, escape, meaning) =
        escapes.into_iter().find(|(c, escape, _)| path.content.contains(*c) && spelling.contains(escape))?;
    let repaired = shortened(&spelling.replace("\\\\", "/").replace('\\', "/"), 200);
    Some(format!("in a string, `{escape}` is {meaning}; write \"{repaired}\", which works on Windows too"))
}
