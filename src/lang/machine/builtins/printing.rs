//! Printing, under the limits.

use std::fmt::{self, Write};

use super::Site;
use crate::lang::Span;
use crate::lang::machine::{Event, Fallible, Machine, Reason};
use crate::lang::runtime::{Value, print};
use crate::lang::syntax::Builtin;

/// Text is handed on, and the limits are checked, in pieces of this many bytes.
const PIECE_BYTES: usize = 1 << 13;

pub(super) fn display(machine: &mut Machine, site: &Site, arguments: &[Value]) -> Fallible<()> {
    match arguments {
        [Value::Str(text)] => stream(machine, site.span, |out| out.write_str(&text.content)),
        [value] => stream(machine, site.span, |out| print::write(out, value)),
        _ if site.builtin == Builtin::FreshLine && !machine.host.is_mid_line() => Ok(()),
        _ => stream(machine, site.span, |out| out.write_str("\n")),
    }
}

/// Prints what `write` writes. Each byte counts as a step, so a limit can stop a long print.
pub fn stream(
    machine: &mut Machine,
    span: Span,
    write: impl FnOnce(&mut Printer) -> fmt::Result,
) -> Fallible<()> {
    let mut printer = Printer { machine, piece: String::new(), span, result: Ok(()) };
    if write(&mut printer).is_ok() { printer.flush() } else { printer.result }
}

/// Streams text to the output, and stops when a limit says so.
pub struct Printer<'a> {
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
        self.machine.host.write(text).map_err(|cause| Reason::Output(cause).at(self.span))?;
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
