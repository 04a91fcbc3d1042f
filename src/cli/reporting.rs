//! What `test` and `grade` have in common.

use std::path::{Path, PathBuf};

use super::refusal::Refusable;
use super::terminal::SharedTerminal;
use crate::host::write;
use crate::session::{Console, Outcome};
use crate::text::{Diagnostic, ErrorKind, Sources};
use crate::tools::transcript::replay::Preload;

/// Writes a report to `file`, or else prints it.
pub fn deliver(report: &str, file: Option<&Path>, terminal: &SharedTerminal) -> Refusable<()> {
    match file.filter(|path| !write::is_standard_output(path)) {
        Some(path) => write::write_whole(path, report.as_bytes())?,
        None => terminal.borrow_mut().print(report),
    }
    Ok(())
}

pub fn nothing_to_check(message: &str, terminal: &SharedTerminal) -> Outcome {
    let help = "in a transcript, an input is a line that starts with `$`, and its answer stands under it";
    terminal
        .borrow_mut()
        .report(&Diagnostic::error(ErrorKind::Other, message).help(help), &Sources::default());
    Outcome::Failed
}

pub fn read_preloads(paths: &[PathBuf]) -> Refusable<Vec<Preload>> {
    paths.iter().map(|path| Preload::read(path)).collect()
}
