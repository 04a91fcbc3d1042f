//! `reflang test`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use colored::Colorize;

use super::arguments::{Test, TestFormat};
use super::files::refuse_overwrite;
use super::reporting::{deliver, nothing_to_check, read_preloads};
use super::terminal::has_colour;
use crate::cli::{Refusable, SharedTerminal};
use crate::host::file::Unreadable;
use crate::host::{path, write};
use crate::lang::machine::Options;
use crate::session::{Console, Outcome};
use crate::text::wording::{listed_up_to, shortened};
use crate::text::{Diagnostic, ErrorKind, Sources};
use crate::tools::external::replay as external;
use crate::tools::practice;
use crate::tools::transcript::parse::Transcript;
use crate::tools::transcript::replay::{Replay, replay};
use crate::tools::transcript::report;
use crate::tools::transcript::update::update;

pub fn test(test: &Test, options: &Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let preloads = read_preloads(&test.load)?;
    let mut files = Vec::new();
    test.paths.iter().try_for_each(|path| find_transcripts(path, &mut files))?;
    refuse_overwrite(test.output.as_deref(), files.iter().chain(&test.load))?;
    let mut interpreter = test.interpreter.as_ref().map(|command| test.dialogue.external(command, options));
    let read = if interpreter.is_some() { external::read_transcript } else { Transcript::read };
    let transcripts = files.iter().map(|path| read(path)).collect::<Refusable<Vec<_>>>()?;
    let file = test.output.as_deref().filter(|path| !write::is_standard_output(path));
    let (mut replays, mut outcome, mut text) = (Vec::new(), Outcome::Succeeded, String::new());
    for transcript in &transcripts {
        let replay = if let Some(interpreter) = &mut interpreter {
            warn_of_commands(transcript, terminal);
            external::replay(transcript, interpreter, options, &preloads)?
        } else {
            let mut replay = replay(transcript, options, &preloads);
            replay.drill_problems = practice::problems(transcript);
            replay
        };
        let verdict = verdict(&replay, test, terminal);
        if verdict == "FAILED" {
            outcome = Outcome::Failed;
        }
        text += &format!("{verdict} {}", report::details(&replay));
        if test.format == TestFormat::Text || file.is_some() {
            let tinted = if verdict == "FAILED" { verdict.red() } else { verdict.green() };
            let shown = if has_colour(&io::stdout()) { tinted } else { verdict.normal() };
            terminal.borrow_mut().print(&format!("{shown} {}", report::details(&replay)));
        }
        replays.push(replay);
    }
    let count = report::closing_count(&replays, test.update && outcome == Outcome::Succeeded);
    if test.format == TestFormat::Text || file.is_some() {
        terminal.borrow_mut().print(&count);
    }
    match test.format {
        TestFormat::Text if file.is_none() => {}
        TestFormat::Text => deliver(&(text + &count), file, terminal)?,
        TestFormat::Junit => deliver(&report::junit(&replays), file, terminal)?,
    }
    let is_empty = replays.iter().all(|replay| replay.answers.is_empty());
    Ok(if is_empty { nothing_to_check("no input to check was found", terminal) } else { outcome })
}

fn warn_of_commands(transcript: &Transcript, terminal: &SharedTerminal) {
    let left_out = transcript.exchanges.iter().filter(|exchange| external::is_left_out(exchange));
    let lines: Vec<String> = left_out.map(|exchange| exchange.input.first_line.to_string()).collect();
    if !lines.is_empty() {
        let warning = Diagnostic::warning(format!(
            "reflang's own commands are not typed into another interpreter: see line {} of {}",
            listed_up_to(&lines, 5),
            shortened(&transcript.path.display().to_string(), 1000)
        ));
        terminal.borrow_mut().report(&warning, &Sources::default());
    }
}

/// Another interpreter that has hung or died has given no answer to record.
fn update_if_answered(replay: &Replay, test: &Test) -> Refusable<()> {
    let unanswered = replay.mismatches().find(|answer| external::has_broken_down(&answer.printed));
    let Some(answer) = unanswered.filter(|_| test.interpreter.is_some()) else { return update(replay) };
    let path = replay.transcript.path.display();
    let line = answer.exchange.input.first_line;
    Err(Diagnostic::error(ErrorKind::File, format!("cannot update `{path}`: line {line} got no answer")))
}

fn verdict(replay: &Replay, test: &Test, terminal: &SharedTerminal) -> &'static str {
    if replay.has_passed() {
        return "ok";
    }
    // Answers that come from a broken `--load` are not worth keeping.
    match (test.update && replay.load_errors.is_empty() && replay.drill_problems.is_empty())
        .then(|| update_if_answered(replay, test))
    {
        Some(Ok(())) => "updated",
        Some(Err(error)) => {
            terminal.borrow_mut().report(&error, &Sources::default());
            "FAILED"
        }
        None => "FAILED",
    }
}

/// A link to a folder inside a folder is not followed, since it may lead back.
fn find_transcripts(path: &Path, found: &mut Vec<PathBuf>) -> Refusable<()> {
    if !path.is_dir() {
        found.push(path.to_owned());
        return Ok(());
    }
    let entries = fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>());
    let mut entries =
        entries.map_err(|cause| Unreadable::Io(cause).diagnostic(&path.display().to_string()))?;
    entries.retain(|it| {
        let name = it.file_name().unwrap_or_default().to_string_lossy();
        let is_wanted = if it.is_dir() { !it.is_symlink() } else { path::extension(it) == "transcript" };
        is_wanted && !path::is_system_file(&name)
    });
    entries.sort();
    entries.iter().try_for_each(|entry| find_transcripts(entry, found))
}
