//! Printing, under the limits.

use std::borrow::Cow;
use std::fmt::{
    Write, {self},
};

use super::{Site, numbers};
use crate::lang::machine::{Event, Fallible, Machine, Reason};
use crate::lang::reader::Name;
use crate::lang::runtime::{Kind, Value, print};
use crate::lang::source::Span;
use crate::lang::source::wording::shortened;
use crate::lang::syntax::Builtin;

/// Text is handed on, and the limits are checked, in pieces of this many bytes.
const PIECE_BYTES: usize = 1 << 13;

/// The text of `(error "message" value …)`.
pub(super) fn message(arguments: &[Value]) -> String {
    let part = |(index, value): (usize, &Value)| match value {
        Value::Str(text) if index == 0 => shortened(&text.content, 400),
        other => print::preview(other, 60),
    };
    arguments.iter().take(10).enumerate().map(part).collect::<Vec<_>>().join(" ")
}

/// Prints a top-level value on a line of its own. Unit prints nothing. If there are `words`, they stand for the value.
pub fn print_line(machine: &mut Machine, value: &Value, words: Option<String>, span: Span) -> Fallible<()> {
    if matches!(value, Value::Unit) {
        return Ok(());
    }
    let lead = if machine.output.mid_line.get() { "\n" } else { "" };
    machine.output.console.borrow_mut().mark_value(true);
    let result = stream(machine, span, |out| {
        out.write_str(lead)?;
        match &words {
            Some(words) => out.write_str(words)?,
            None => print::write(out, value)?,
        }
        out.write_str("\n")
    });
    machine.output.console.borrow_mut().mark_value(false);
    result
}

/// `(text-join part …)`, of strings and whole numbers.
pub(super) fn joined(machine: &mut Machine, site: &Site, parts: &[Value]) -> Fallible<Value> {
    let mut pieces: Vec<Cow<str>> = Vec::with_capacity(parts.len());
    for (index, part) in parts.iter().enumerate() {
        pieces.push(match part {
            Value::Str(part) => Cow::Borrowed(&part.content),
            _ => Cow::Owned(numbers::whole_number(site, index, part)?.to_string()),
        });
    }
    let length: usize = pieces.iter().map(|piece| piece.len()).sum();
    machine.afford(length, site.span)?;
    machine.spend(length / 4, &site.span)?;
    Ok(pieces.concat().into())
}

/// Under `--aliases`, prints a line for each of the program's names that is bound to a reference at `span`.
#[inline(never)]
pub fn aliases(machine: &mut Machine, names: &[Name], values: &[Value], span: Span) -> Fallible<()> {
    if !machine.options.aliases || span.in_library() || machine.sources.is_translated(span) {
        return Ok(());
    }
    for (name, value) in names.iter().zip(values).filter(|(_, value)| value.kind() == Kind::Reference) {
        let lead = if machine.output.mid_line.get() { "\n" } else { "" };
        let value = print::preview(value, 40);
        stream(machine, span, |out| writeln!(out, "{lead}Alias created : name {name} ref value {value}"))?;
    }
    Ok(())
}

pub(super) fn display(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<()> {
    match arguments {
        [Value::Str(text)] => stream(machine, site.span, |out| out.write_str(&text.content)),
        [value] => stream(machine, site.span, |out| print::write(out, value)),
        _ if site.builtin == Builtin::FreshLine && !machine.output.mid_line.get() => Ok(()),
        _ => stream(machine, site.span, |out| out.write_str("\n")),
    }
}

fn stream(
    machine: &mut Machine,
    span: Span,
    write: impl FnOnce(&mut Printer) -> fmt::Result,
) -> Fallible<()> {
    let mut printer = Printer { machine, piece: String::new(), span, result: Ok(()) };
    if write(&mut printer).is_ok() { printer.flush() } else { printer.result }
}

/// Streams text to the output, and stops when a limit says so.
struct Printer<'a> {
    machine: &'a mut Machine,
    piece: String,
    span: Span,
    result: Fallible<()>,
}

impl Printer<'_> {
    /// Hands on what has been gathered.
    fn flush(&mut self) -> Fallible<()> {
        let piece = std::mem::take(&mut self.piece);
        self.hand_on(&piece)
    }

    fn hand_on(&mut self, text: &str) -> Fallible<()> {
        self.machine.output.write(text).map_err(|cause| Reason::Output(cause).at(self.span))?;
        self.machine.notify(self.span, &Event::Output(text))?;
        self.machine.spend(text.len(), &self.span)
    }
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // A long string is not copied.
        if self.piece.is_empty() && text.len() >= PIECE_BYTES {
            self.result = self.hand_on(text);
        } else {
            let (first, rest) = text.split_at(text.ceil_char_boundary(PIECE_BYTES));
            self.piece.push_str(first);
            if self.piece.len() >= PIECE_BYTES {
                self.result =
                    self.flush().and_then(|()| if rest.is_empty() { Ok(()) } else { self.hand_on(rest) });
            }
        }
        self.result.as_ref().map_or(Err(fmt::Error), |()| Ok(()))
    }
}
