//! Printing, and reading files.

use std::fmt::{self, Write};
use std::path::Path;

use super::Site;
use crate::eval::node::{Eval, Unwind};
use crate::eval::{Event, Fault, Machine};
use crate::reader::Text;
use crate::runtime::{Value, print};
use crate::source::wording::shortened;
use crate::source::{Diagnostic, Source, Span, file};
use crate::syntax::{Builtin, parse_source};

/// Text is handed on, and the limits are checked, in pieces of this many bytes.
const PIECE_BYTES: usize = 1 << 13;
/// About how many bytes of syntax and code a byte of source becomes.
const BYTES_PER_SOURCE_BYTE: usize = 32;

/// The text of `(error "message" value …)`.
pub fn message(arguments: &[Value]) -> String {
    let part = |(index, value): (usize, &Value)| match value {
        Value::Str(text) if index == 0 => shortened(&text.content, 400),
        other => print::preview(other, 60),
    };
    arguments.iter().take(10).enumerate().map(part).collect::<Vec<_>>().join(" ")
}

/// Streams a value to the output, and stops when a limit says so.
struct Printer<'a> {
    machine: &'a mut Machine,
    piece: String,
    span: Span,
}

impl Printer<'_> {
    fn hand_on(&mut self) -> Eval<()> {
        let Printer { machine, piece, span } = self;
        machine.output.write(piece).map_err(|cause| machine.raise(Fault::Output(cause), *span))?;
        machine.notify(*span, &Event::Output(piece))?;
        machine.spend(std::mem::take(piece).len(), span)
    }
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.piece.push_str(text);
        if self.piece.len() < PIECE_BYTES { Ok(()) } else { self.hand_on().map_err(|_| fmt::Error) }
    }
}

impl Machine {
    /// Prints a top-level value on a line of its own. Unit prints nothing.
    pub(in crate::eval) fn print_line(&mut self, value: &Value, span: Span) -> Eval<()> {
        if matches!(value, Value::Unit) {
            return Ok(());
        }
        let lead = if self.output.mid_line { "\n" } else { "" };
        self.print(span, |out| {
            out.write_str(lead).and_then(|()| print::write(out, value)).and_then(|()| out.write_str("\n"))
        })
    }

    pub(super) fn display(&mut self, builtin: Builtin, arguments: &[Value], site: Site) -> Eval<()> {
        match arguments {
            [Value::Str(text)] => self.print(site.span, |out| out.write_str(&text.content)),
            [value] => self.print(site.span, |out| print::write(out, value)),
            _ if builtin == Builtin::FreshLine && !self.output.mid_line => Ok(()),
            _ => self.print(site.span, |out| out.write_str("\n")),
        }
    }

    fn print(&mut self, span: Span, write: impl FnOnce(&mut Printer) -> fmt::Result) -> Eval<()> {
        let mut printer = Printer { machine: self, piece: String::new(), span };
        write(&mut printer).map_err(|_| Unwind)?;
        printer.hand_on()
    }

    pub(super) fn read(&mut self, path: &Value, site: Site) -> Eval<Value> {
        Ok(Text::from_content(&self.open("read", path, site)?.text).into())
    }

    /// Runs a file without printing its values, and gives the last one.
    pub(super) fn require(&mut self, path: &Value, site: Site) -> Eval<Value> {
        if self.limits.needs_deeper_stack() {
            return self.deeper(site.span, |machine| machine.require(path, site));
        }
        if self.options.strict {
            let warning =
                || Diagnostic::warning("the course's interpreter cannot open a file with `require`");
            self.warn_once(site.span, || {
                warning().help("paste the file's definitions here before you hand it in")
            });
        }
        let source = self.open("require", path, site)?;
        let path = source.path.clone().unwrap_or_default();
        self.refuse_cycle(&path, site)?;
        self.code.required_bytes += PIECE_BYTES + source.text.len() * BYTES_PER_SOURCE_BYTE;
        let source = self.sources.add(source);
        let mut forms = Vec::new();
        for item in self.with_context(true, |context| parse_source(&self.sources, source, context)) {
            match item {
                Ok(form) => forms.push(form),
                Err(error) if error.is_error() => return Err(self.raise(Fault::File(error), site.span)),
                Err(warning) => self.report(&warning),
            }
        }
        self.open_files.push(path);
        let value = forms.iter().try_fold(Value::Unit, |_, form| self.form(form))?;
        self.open_files.pop();
        Ok(value)
    }

    fn refuse_cycle(&mut self, path: &Path, site: Site) -> Eval<()> {
        let real_path = path.canonicalize().ok();
        let Some(first) = self.open_files.iter().position(|open| open.canonicalize().ok() == real_path)
        else {
            return Ok(());
        };
        let cycle = self.open_files[first..]
            .iter()
            .map(|file| &**file)
            .chain([path])
            .map(|file| file.display().to_string())
            .collect();
        Err(self.raise(Fault::RequireCycle(cycle), site.span))
    }

    fn open(&mut self, function: &'static str, path: &Value, site: Site) -> Eval<Source> {
        if [site.span, site.mention].iter().any(|span| !self.sources.get(span.source).trusted) {
            return Err(self.raise(Fault::FilesForbidden, site.span));
        }
        let path = self.string(function, path, site.operand(0))?;
        let path = file::locate(&path.content, self.sources.get(site.span.source).path.as_deref());
        let source = file::read_source(&path).map_err(|error| self.raise(Fault::File(error), site.span))?;
        self.spend(PIECE_BYTES + source.text.len(), &site.span)?;
        Ok(source)
    }

    pub(super) fn warn_once(&mut self, span: Span, warning: impl FnOnce() -> Diagnostic) {
        if self.warned_at.insert(span) {
            self.report(&warning().at(span, ""));
        }
    }
}
