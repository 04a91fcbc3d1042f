//! Where a session's text goes. The library prints nothing itself.

use std::cell::{Cell, RefCell};
use std::io;
use std::path::Path;
use std::rc::Rc;

use crate::text::{Diagnostic, Sources};

/// A terminal, a buffer or a recorder.
pub trait Console {
    /// Standard output. An error stops the program that is printing.
    fn write(&mut self, text: &str) -> io::Result<()>;

    /// An error or a warning, which must appear after the output before it.
    fn report(&mut self, diagnostic: &Diagnostic, sources: &Sources);

    /// Called again and again while a program runs.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Says that the text from here on is a top-level value, or is no longer.
    fn mark_value(&mut self, _is_value: bool) {}

    /// Lets the console take a file in place of the disk, as a download for example. Says whether it has.
    fn take_file(&mut self, _path: &Path, _contents: &str) -> bool {
        false
    }

    /// Whether anyone will read more than an error's first line. If not, its causes need not be looked for.
    fn shows_whole_reports(&self) -> bool {
        true
    }

    /// How many columns there are, if the text goes to a window.
    fn width(&self) -> Option<usize> {
        None
    }
}

pub type SharedConsole = Rc<RefCell<dyn Console>>;

/// A console, and whether its last line is unfinished.
pub struct Output {
    pub console: SharedConsole,
    pub mid_line: Cell<bool>,
    /// While this is set, what is written is dropped.
    pub is_muted: Cell<bool>,
}

impl Output {
    pub fn new(console: SharedConsole) -> Output {
        Output { console, mid_line: Cell::new(false), is_muted: Cell::new(false) }
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        if !text.is_empty() {
            self.mid_line.set(!text.ends_with('\n'));
        }
        if self.is_muted.get() { Ok(()) } else { self.console.borrow_mut().write(text) }
    }

    /// Ends the last line if it is unfinished.
    pub fn fresh_line(&self) -> io::Result<()> {
        if self.mid_line.get() { self.write("\n") } else { Ok(()) }
    }

    /// Writes `line` on a line of its own.
    pub fn line(&self, line: &str) -> io::Result<()> {
        self.fresh_line()?;
        self.write(line)?;
        self.write("\n")
    }
}
