//! Feeds a shell from the keyboard or from a pipe.

use std::io::{self, BufRead, IsTerminal};

use super::keyboard::{Keyboard, Typed};
use super::refusal::Refusable;
use super::terminal::SharedTerminal;
use crate::host::LineReader;
use crate::imperative::Language;
use crate::session::Outcome;
use crate::text::{Diagnostic, ErrorKind, Source};
use crate::tools::shell::{Gatherer, LINES_BEFORE_ELSE, Shell, starts_with_else};
use crate::tools::transcript::pasted::Paste;

/// Runs `parts`, and then what is typed or piped.
pub fn converse(
    shell: &mut Shell,
    parts: Vec<(Source, Option<Language>)>,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    if !io::stdin().is_terminal() {
        return Ok(shell.start_with(parts).max(from_pipe(
            shell,
            &mut LineReader::new(io::stdin().lock()),
            terminal,
        )?));
    }
    let result = from_keyboard(shell, parts, terminal);
    result
        .map(|()| Outcome::Succeeded)
        .map_err(|cause| Diagnostic::error(ErrorKind::Other, format!("{cause:#}")))
}

/// Opens the debugger at the start of `parts`, and feeds it until it is left.
pub fn debug(
    shell: &mut Shell,
    parts: Vec<(Source, Option<Language>)>,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let refusal = |cause: anyhow::Error| Diagnostic::error(ErrorKind::Other, format!("{cause:#}"));
    shell.ends_with_debugger = true;
    let outcome = shell.debug_programs(parts)?;
    if !shell.is_debugging() {
        return Ok(outcome);
    }
    if !io::stdin().is_terminal() {
        return from_pipe(shell, &mut LineReader::new(io::stdin().lock()), terminal);
    }
    let mut keyboard = Keyboard::open(shell.interpreter.state().interrupt()).map_err(refusal)?;
    read_entries(shell, &mut keyboard, terminal).map(|()| Outcome::Succeeded).map_err(refusal)
}

pub fn from_pipe(
    shell: &mut Shell,
    lines: &mut LineReader<impl BufRead>,
    terminal: &SharedTerminal,
) -> Refusable<Outcome> {
    let mut gatherer = Gatherer::default();
    let mut outcome = Outcome::Succeeded;
    for number in 1.. {
        let line = lines.next_line().map_err(|cause| cause.diagnostic("<stdin>"))?;
        gatherer.language = shell.language();
        let input = match &line {
            Some(line) => gatherer.feed(line, number, || else_comes_next(lines)),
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

/// It waits for as many lines as it takes to tell.
fn else_comes_next(lines: &mut LineReader<impl BufRead>) -> bool {
    for ahead in 0..LINES_BEFORE_ELSE {
        let Some(line) = lines.peek(ahead) else { break };
        if let Some(answer) = starts_with_else(line) {
            return answer;
        }
    }
    false
}

fn from_keyboard(
    shell: &mut Shell,
    parts: Vec<(Source, Option<Language>)>,
    terminal: &SharedTerminal,
) -> anyhow::Result<()> {
    let mut keyboard = Keyboard::open(shell.interpreter.state().interrupt())?;
    let name =
        shell.language().map_or("RefLang".to_owned(), |language| format!("{}, in reflang", language.title()));
    terminal
        .borrow_mut()
        .print(&format!("{name} {}. Type :help for help, and Ctrl-D to leave.\n", env!("CARGO_PKG_VERSION")));
    terminal.borrow_mut().answer_entry("");
    shell.start_with(parts);
    read_entries(shell, &mut keyboard, terminal)
}

/// Runs what is typed, up to `:quit` or Ctrl-D.
pub fn read_entries(
    shell: &mut Shell,
    keyboard: &mut Keyboard,
    terminal: &SharedTerminal,
) -> anyhow::Result<()> {
    let mut paste = Paste::default();
    while !shell.has_quit && end_line(shell, terminal) {
        match keyboard.read(shell.names())? {
            Typed::Entry { text, follows_on } => {
                keyboard.remember(&text);
                terminal.borrow_mut().answer_entry(&text);
                paste = if follows_on { paste } else { Paste::default() };
                paste.run(&text, shell, |shell, input| {
                    shell.submit(input) <= Outcome::Failed && !shell.has_quit && end_line(shell, terminal)
                });
            }
            Typed::TooTall(text) => {
                keyboard.remember(&text);
                terminal.borrow_mut().print("This entry is taller than the window, so it goes to `:edit`.\n");
                terminal.borrow_mut().answer_entry("");
                if let Err(error) = shell.edit_entry(&text) {
                    shell.interpreter.show(&error);
                }
            }
            Typed::Dropped => {}
            Typed::NotText => {
                let error = Diagnostic::error(ErrorKind::Syntax, "that line was not UTF-8, and is dropped");
                shell.interpreter.report(&error.help("put the text in a file, and `:load` that"));
            }
            Typed::Cut => {
                let warning =
                    Diagnostic::warning("the terminal cut that line at 4,095 bytes, so the entry is dropped");
                shell
                    .interpreter
                    .report(&warning.help("break the line, or put the text in a file and `:load` that"));
            }
            Typed::End if shell.is_debugging() => shell.leave_debugger(),
            Typed::End => break,
        }
        if let Some(entry) = &shell.edited_entry.take() {
            keyboard.remember(entry);
        }
    }
    Ok(())
}

/// The editor would draw over an unfinished line. Says whether the output is still open.
fn end_line(shell: &mut Shell, terminal: &SharedTerminal) -> bool {
    let was_mid_line = shell.interpreter.state().output().mid_line.take();
    let mut terminal = terminal.borrow_mut();
    terminal.print(if was_mid_line { "\n" } else { "" });
    !terminal.is_closed()
}
