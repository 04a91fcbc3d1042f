//! Reads entries from the keyboard: with the line editor, or else as plain lines.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::Context;
use rustyline::error::ReadlineError;

use super::editor::{LineEditor, new_editor};
use super::history::History;
use super::keys::{BETWEEN_PASTED_KEYS, Keys};
use super::terminal::is_dumb;
use crate::lang::machine::Interrupt;
use crate::tools::shell::{Entry, Names};

/// Whether a plain line is being waited for, which Ctrl-C does not end.
static IS_READING: AtomicBool = AtomicBool::new(false);

/// A terminal that edits lines itself keeps only this many bytes of one.
const MAX_PLAIN_LINE: usize = 4095;

pub struct Keyboard {
    editor: LineEditor,
    keys: Keys,
    history: History,
    interrupt: Interrupt,
    /// The editor draws with escape codes, which neither a dumb terminal nor a pipe can take.
    is_plain: bool,
}

pub enum Typed {
    /// It `follows_on` if it was waiting when the prompt appeared, as the rest of a paste is.
    Entry {
        text: String,
        follows_on: bool,
    },
    /// The entry is taller than the window, and the user wants to change its top.
    TooTall(String),
    Dropped,
    NotText,
    /// The terminal has thrown away the end of a long line.
    Cut,
    End,
}

impl Keyboard {
    pub fn open(interrupt: &Interrupt) -> anyhow::Result<Keyboard> {
        let raised = interrupt.clone();
        let on_ctrl_c = move || {
            raised.raise();
            // The terminal has just echoed `^C`.
            io::stderr().write_all(if IS_READING.load(Ordering::SeqCst) { b"\n$ " } else { b"\n" }).ok();
        };
        ctrlc::set_handler(on_ctrl_c).context("cannot listen for Ctrl-C")?;
        let keys = Keys::default();
        let mut editor = new_editor(&keys).context("cannot set up the terminal")?;
        let history = History::load(&mut editor);
        keys.state().history = editor.history().iter().cloned().collect();
        let is_plain = is_dumb() || !io::stdout().is_terminal();
        Ok(Keyboard { editor, keys, history, interrupt: interrupt.clone(), is_plain })
    }

    pub fn remember(&mut self, entry: &str) {
        if !entry.trim().is_empty() {
            self.history.add(&mut self.editor, entry);
            self.keys.state().history.push(entry.to_owned());
        }
    }

    pub fn read(&mut self, names: Names) -> anyhow::Result<Typed> {
        self.interrupt.clear();
        let prompt = names.prompt();
        self.keys.state().start_entry(names);
        let asked = Instant::now();
        let read = if self.is_plain { self.read_plainly(prompt) } else { self.editor.readline(prompt) };
        self.interrupt.clear();
        let wait = self.keys.state().first_key.map_or(Duration::MAX, |first| first.duration_since(asked));
        match read {
            Ok(text) if self.keys.state().needs_editor => Ok(Typed::TooTall(text)),
            Ok(text) if self.is_plain && text.lines().any(may_be_cut) => Ok(Typed::Cut),
            Ok(text) => Ok(Typed::Entry { text, follows_on: wait < BETWEEN_PASTED_KEYS }),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Interrupted) => Ok(Typed::Dropped),
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => Ok(Typed::NotText),
            Err(cause) => Err(cause).context("cannot read from the terminal"),
        }
    }

    fn read_plainly(&mut self, prompt: &str) -> rustyline::Result<String> {
        let mut entry = String::new();
        loop {
            let mut line = String::new();
            IS_READING.store(true, Ordering::SeqCst);
            io::stdout().write_all(if entry.is_empty() { prompt } else { "  " }.as_bytes())?;
            io::stdout().flush()?;
            let read = io::stdin().read_line(&mut line);
            IS_READING.store(false, Ordering::SeqCst);
            self.keys.state().first_key.get_or_insert_with(Instant::now);
            if read? == 0 {
                io::stdout().write_all(b"\n")?;
                return Err(ReadlineError::Eof);
            }
            // Ctrl-C reaches its handler on another thread, which may come second to a line typed straight after it.
            if !entry.is_empty() {
                std::thread::sleep(Duration::from_millis(2));
            }
            if self.interrupt.is_raised() {
                self.interrupt.clear();
                entry.clear();
            }
            entry += &line;
            let text = entry.trim_end_matches(['\r', '\n']);
            if line.lines().any(may_be_cut) || Entry(text, self.keys.state().names.language).is_complete() {
                return Ok(text.to_owned());
            }
        }
    }
}

fn may_be_cut(line: &str) -> bool {
    line.len() == MAX_PLAIN_LINE
}
