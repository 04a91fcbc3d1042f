//! `:save`. It replaces a file only if nothing in it would be lost, and says so if what it writes will not run.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use super::definitions::{self, Definition};
use super::{MAX_REPLAYED_OUTPUT_BYTES, OutputKind, Shell};
use crate::host::{file, path, write};
use crate::lang::machine::Options;
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::session::{Capture, Interpreter, MachineState, Outcome, Printed, Settings};
use crate::text::values::summary;
use crate::text::wording::{counted, listed_up_to, quoted, shortened};
use crate::text::{Diagnostic, ErrorKind, Lexer, MAX_SOURCE_BYTES, Source};

const MAX_NAMES_LISTED: usize = 10;
/// How much of a value is compared with what loading gives.
const MAX_COMPARED_CHARACTERS: usize = 200;
/// The trial of a saved program may take this many more steps than the session has, since it may never end.
const SPARE_STEPS: u64 = 10_000_000;
const KEEP_IT_ALL: &str =
    "a program holds only the definitions; `:save session.transcript` keeps the whole session";

/// What `:save` will write, and what it must say about that.
struct Draft {
    text: String,
    warnings: Vec<Diagnostic>,
}

impl Shell {
    pub(super) fn save(&mut self, name: &str) -> Result<Outcome, Diagnostic> {
        let path = path::destination(name);
        let Draft { text, warnings } = if path::extension(&path) == "scm" {
            self.program_for(&path)?
        } else {
            self.transcript_for(&path)?
        };
        let outcome = if self.origin.is_typed() || write::is_standard_output(&path) {
            self.interpreter.write_file(&path, &text)
        } else {
            write::write_whole(&path, text.as_bytes()).map(|()| Outcome::Succeeded)?
        };
        for warning in warnings.iter().filter(|_| outcome == Outcome::Succeeded) {
            self.interpreter.report(warning);
        }
        self.last_saved = text;
        Ok(outcome)
    }

    /// The text that saving would replace, if it is of a kind that may be replaced.
    fn replaced(&self, path: &Path, kind: OutputKind) -> Result<Rc<str>, Diagnostic> {
        self.writable(path.to_owned(), kind)?;
        if write::would_replace(path) { Ok(file::read_source(path)?.text) } else { Ok("".into()) }
    }

    fn transcript_for(&self, path: &Path) -> Result<Draft, Diagnostic> {
        let old = self.replaced(path, OutputKind::Transcript)?;
        let recorder = self.recorder.borrow();
        let (text, omissions) = recorder.transcript();
        let mut new_lines = text.lines().map(str::trim_end);
        let is_lost = |(line, _): &(&str, usize)| !line.is_empty() && !new_lines.any(|new| new == *line);
        if let Some((line, number)) = old.lines().map(str::trim_end).zip(1..).find(is_lost) {
            let lost = format!("its line {number}, {}, is not part of this session", quoted(line));
            return Err(would_lose(path, &lost));
        }
        let mut warnings = Vec::new();
        if omissions > 0 {
            let inputs = counted(omissions, "input");
            warnings.push(Diagnostic::warning(format!(
                "{inputs} would not replay; comments in the file say why"
            )));
        }
        let doubt = |reason| Diagnostic::warning(format!("{} may not replay, because {reason}", named(path)));
        warnings.extend(recorder.first_doubt.map(doubt));
        Ok(Draft { text, warnings })
    }

    fn program_for(&self, path: &Path) -> Result<Draft, Diagnostic> {
        if self.language().is_some() {
            let error =
                Diagnostic::error(ErrorKind::File, "this session is not in the language of a .scm file");
            return Err(error.help("`:save session.transcript` keeps a session in any language"));
        }
        let old = self.replaced(path, OutputKind::Definitions)?;
        let history = definitions::history(self.interpreter.state(), self.interpreter.folder(), path);
        check_nothing_is_lost(path, &old, &history, &self.last_saved)?;
        // The other switches only refuse more programs.
        let options = self.interpreter.state().options();
        let arithmetic = if options.reuse { &["ref-arithmetic", "reuse"][..] } else { &["ref-arithmetic"] };
        let draft = |switches: &[&str]| {
            let text = definitions::program(&history, switches);
            let warning = self.try_loading(path, &text).or_else(|| self.mention_of_last_value(&text));
            Draft { warnings: Vec::from_iter(warning), text }
        };
        if options.ref_arithmetic {
            return Ok(draft(arithmetic));
        }
        // The switch may have been on when a definition was made.
        let plain = draft(&[]);
        let second = (!plain.warnings.is_empty()).then(|| draft(arithmetic));
        Ok(second.filter(|second| second.warnings.is_empty()).unwrap_or(plain))
    }

    /// A function that uses `_` loads, and fails only when it is called.
    fn mention_of_last_value(&self, text: &str) -> Option<Diagnostic> {
        let is_mentioned = self.interpreter.state().globals().last_value().is_some()
            && Lexer::new(text).any(|token| &text[token.range] == "_");
        is_mentioned.then(|| {
            Diagnostic::warning("a definition mentions `_`, which is the last value only at the prompt")
        })
    }

    /// Loads the program in a new session, and says what a user would find wrong.
    fn try_loading(&self, path: &Path, text: &str) -> Option<Diagnostic> {
        let name = named(path);
        if text.len() > MAX_SOURCE_BYTES {
            return Some(Diagnostic::warning(format!(
                "{name} will not load: it is larger than the limit of 16 MiB"
            )));
        }
        let source = Source { path: Some(path.to_owned()), ..Source::new(path.display().to_string(), text) };
        let state = self.interpreter.state();
        let settings = Settings::from(Options {
            max_steps: Some(self.interpreter.steps() + SPARE_STEPS),
            max_memory_mib: state.options().max_memory_mib,
            timeout: state.options().timeout,
            ..Options::default()
        });
        let capture = Rc::new(RefCell::new(Capture::new(MAX_REPLAYED_OUTPUT_BYTES)));
        let folder = self.interpreter.folder().apart();
        let mut trial =
            Interpreter::with_folder(settings, capture.clone(), state.interrupt().clone(), folder);
        definitions::take_switches(&source, &mut trial);
        if trial.run_file(source, None, false) == Outcome::Interrupted {
            return Some(Diagnostic::warning(format!(
                "{name} may not load: the trial of it was interrupted"
            )));
        }
        let printed = capture.borrow_mut().take();
        if let Some(Printed::Error { headline, place, .. }) = printed.into_iter().find(Printed::is_error) {
            let cause = format!("{}: {}", place.unwrap_or_default(), shortened(&headline, 200));
            return Some(Diagnostic::warning(format!("{name} will not load")).note(cause).help(KEEP_IT_ALL));
        }
        let has_changed = |(name, value): &(&Name, &Value)| {
            let loaded = trial.value_of(name).map(|loaded| contents(loaded, trial.state()));
            loaded.is_some_and(|loaded| loaded != contents(value, state))
        };
        let names: Vec<String> =
            state.globals().iter().filter(has_changed).map(|(name, _)| quoted(name)).collect();
        (!names.is_empty()).then(|| {
            let list = listed_up_to(&names, MAX_NAMES_LISTED);
            Diagnostic::warning(format!("loading {name} will give another value to {list}")).help(KEEP_IT_ALL)
        })
    }
}

/// The value and what its cells hold, in a form that two sessions can compare. Their locations differ, so whatever
/// has a reference in it is left out.
fn contents(value: &Value, state: MachineState) -> Vec<String> {
    let shown = |value: &Value| {
        let is_plain_data =
            value.as_closure().is_none() && value.references(MAX_COMPARED_CHARACTERS).0.is_empty();
        if is_plain_data { summary(value, MAX_COMPARED_CHARACTERS) } else { String::new() }
    };
    let (cells, _) = value.references(MAX_COMPARED_CHARACTERS);
    let in_cells = cells.iter().map(|cell| state.heap().get(cell.key).map_or("freed".to_owned(), shown));
    in_cells.chain([shown(value)]).collect()
}

/// A definition may go only if this session has had it, and so has chosen to replace it. It has had all that it
/// saved itself, even if `:reload` has cleared the history since.
fn check_nothing_is_lost(
    path: &Path,
    old: &str,
    history: &[Definition],
    last_saved: &str,
) -> Result<(), Diagnostic> {
    let known: HashSet<&str> = history.iter().map(|definition| definition.text.as_str()).collect();
    let defined: HashSet<&Name> = history.iter().map(|definition| &definition.name).collect();
    let is_own = old == last_saved;
    let is_replaced = |old: &Definition| known.contains(&*old.text) || is_own && defined.contains(&old.name);
    let lost = definitions::in_program(old).into_iter().filter(|definition| !is_replaced(definition));
    let names: Vec<String> = lost.map(|definition| quoted(&definition.name)).collect();
    if names.is_empty() {
        return Ok(());
    }
    let lost = format!("this session lacks its definition of {}", listed_up_to(&names, MAX_NAMES_LISTED));
    Err(would_lose(path, &lost))
}

fn would_lose(path: &Path, what: &str) -> Diagnostic {
    Diagnostic::error(ErrorKind::File, format!("`:save` would overwrite {}, and {what}", named(path)))
        .help("choose another name, or delete that file first")
}

fn named(path: &Path) -> String {
    quoted(&path.display().to_string())
}
