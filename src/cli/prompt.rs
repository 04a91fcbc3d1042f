//! Feeds a shell from the keyboard or from a pipe.

use std::io::{self, IsTerminal, Write};

use anyhow::Context;
use rustyline::error::ReadlineError;

use super::editor::new_editor;
use super::history::History;
use super::{Refusable, SharedTerminal};
use crate::imperative::Language;
use crate::session::Outcome;
use crate::shell::{Gatherer, Input, Shell};
use crate::source::decode::with_plain_line_ends;
use crate::source::{Diagnostic, ErrorKind, LineReader, Source};

/// Runs `parts`, and then what is typed or piped.
pub fn converse(
    shell: &mut Shell,
    parts: Vec<(Source, Option<Language>)>,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    if !io::stdin().is_terminal() {
        return Ok(shell.start_with(parts).max(from_pipe(shell, terminal)?));
    }
    let result = from_keyboard(shell, parts, terminal);
    result
        .map(|()| Outcome::Succeeded)
        .map_err(|cause| Diagnostic::error(ErrorKind::Other, format!("{cause:#}")))
}

fn from_pipe(shell: &mut Shell, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let (mut lines, mut gatherer) = (LineReader::new(io::stdin().lock()), Gatherer::default());
    let mut outcome = Outcome::Succeeded;
    for number in 1.. {
        let line = lines.next_line().map_err(|cause| cause.diagnostic("<stdin>"))?;
        let input = match &line {
            Some(line) => gatherer.feed(line, number),
            None => gatherer.finish(),
        };
        if let Some(input) = input {
            outcome = outcome.max(shell.submit(&input));
            // Whoever is at the other end may be waiting for this answer.
            terminal.borrow_mut().print("");
        }
        if line.is_none()
            || shell.has_quit
            || outcome == Outcome::OutputClosed
            || terminal.borrow().is_closed()
        {
            break;
        }
    }
    Ok(outcome)
}

fn from_keyboard(
    shell: &mut Shell,
    parts: Vec<(Source, Option<Language>)>,
    terminal: &SharedTerminal,
) -> anyhow::Result<()> {
    let interrupt = shell.interpreter.machine.interrupt().clone();
    let raised = interrupt.clone();
    let on_ctrl_c = move || {
        // The terminal has just echoed `^C`.
        io::stderr().write_all(b"\n").ok();
        raised.raise();
    };
    ctrlc::set_handler(on_ctrl_c).context("cannot listen for Ctrl-C")?;
    let mut editor = new_editor().context("cannot set up the terminal")?;
    let history = History::load(&mut editor);
    terminal.borrow_mut().print(concat!(
        "RefLang ",
        env!("CARGO_PKG_VERSION"),
        ". Type :help for help, and Ctrl-D to leave.\n"
    ));
    shell.start_with(parts);
    // rustyline waits for the brackets to close, but not on a dumb terminal.
    let mut gatherer = Gatherer::default();
    while !shell.has_quit && end_line(shell, terminal) {
        editor
            .helper()
            .into_iter()
            .for_each(|helper| helper.learn_names(shell.interpreter.machine.globals()));
        let text = match editor.readline(if gatherer.is_waiting() { "  " } else { "$ " }) {
            Ok(text) => text,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted) => {
                gatherer.finish();
                continue;
            }
            Err(ReadlineError::Io(cause)) if cause.kind() == io::ErrorKind::InvalidData => {
                let error = Diagnostic::error(ErrorKind::Syntax, "that line was not UTF-8, and is dropped");
                shell.interpreter.report(&error.help("put the text in a file, and `:load` that"));
                continue;
            }
            Err(cause) => return Err(cause).context("cannot read from the terminal"),
        };
        history.add(&mut editor, &text);
        interrupt.clear();
        let inputs: Vec<Input> =
            with_plain_line_ends(&text).split('\n').filter_map(|line| gatherer.feed(line, 1)).collect();
        for input in inputs {
            if shell.submit(&input) > Outcome::Failed || shell.has_quit || !end_line(shell, terminal) {
                break;
            }
        }
    }
    Ok(())
}

/// The editor would draw over an unfinished line. Says whether the output is still open.
fn end_line(shell: &mut Shell, terminal: &SharedTerminal) -> bool {
    let was_mid_line = std::mem::take(&mut shell.interpreter.machine.output().mid_line);
    let mut terminal = terminal.borrow_mut();
    terminal.print(if was_mid_line { "\n" } else { "" });
    !terminal.is_closed()
}
