//! `reflang check`.

use std::collections::HashSet;
use std::io;

use super::arguments::{Check, CheckFormat};
use super::programs::read_or_take_from_pipe;
use super::refusal::Refusable;
use super::terminal::{SharedTerminal, has_colour};
use crate::host::file;
use crate::imperative::Language;
use crate::lang::machine::{Interrupt, Options};
use crate::session::{Console, Interpreter, Outcome};
use crate::text::wording::visible;
use crate::text::{Diagnostic, Purpose, Source, Sources};

/// Each program is checked by itself, after the files of `--load`.
pub fn check(check: &Check, options: &Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let mut preloads = Vec::new();
    for path in &check.load {
        preloads.push((
            Source { purpose: Purpose::Preload, ..file::read_source(path)? },
            Language::of_path(path),
        ));
    }
    // A mistake in a file that several programs share is shown once.
    let mut shown = HashSet::new();
    for program in read_or_take_from_pipe(&check.program)? {
        let name = program.0.name.clone();
        let mut interpreter =
            Interpreter::new(options.clone().into(), terminal.clone(), Interrupt::default());
        for finding in interpreter.check(preloads.iter().cloned().chain([program]).collect(), &[]) {
            let sources = interpreter.state().sources();
            let width = terminal.borrow().width();
            let line = short_line(&finding, &name, sources);
            if !shown.insert(line.clone()) {
                continue;
            }
            match check.format {
                CheckFormat::Short => terminal.borrow_mut().print(&line),
                CheckFormat::Text if finding.is_repeat => {}
                CheckFormat::Text => terminal.borrow_mut().print(&finding.render_within(
                    sources,
                    has_colour(&io::stdout()),
                    width,
                )),
            }
        }
    }
    Ok(if shown.is_empty() { Outcome::Succeeded } else { Outcome::Failed })
}

/// `file:line:column: message`
fn short_line(finding: &Diagnostic, file: &str, sources: &Sources) -> String {
    let place = finding.span().map_or_else(|| format!("{file}:1:1"), |span| sources.place(span));
    let message = format!("{}: {}", if finding.is_error() { "error" } else { "warning" }, finding.message);
    format!("{place}: {message}").chars().map(visible).chain(['\n']).collect()
}
