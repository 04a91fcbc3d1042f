//! `:why`

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::frames::{self, own_frames};
use super::history::{CellId, Extent, Life};
use super::walk::{self, Position};
use crate::imperative::{Language, language_at};
use crate::lang::Span;
use crate::lang::machine::Event;
use crate::lang::reader::is_name;
use crate::lang::runtime::{Role, Value};
use crate::session::Interpreter;
use crate::session::origin::journey;
use crate::session::past::{Journal, LastError, Moment, NoPast, Origin, Origins, Watcher};
use crate::text::wording::{counted, quoted, wrapped};
use crate::text::{Diagnostic, ErrorKind, Purpose};
use crate::tools::inspect::loss_in_words;

/// A form that reached a limit after more steps than this is not run again to its end.
pub const MAX_STEPS_OF_RUNAWAY: u64 = 2_000_000;
/// How far into such a form a history goes.
const EVENTS_INTO_RUNAWAY: u64 = 10_000;

/// The frame at some moment, in which an expression is evaluated.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub position: Position,
    /// Counted from the innermost.
    pub frame: usize,
    pub language: Option<Language>,
}

/// What follows `:why`.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    /// Empty for the last error.
    pub text: &'a str,
    pub extent: Extent,
}

impl Question<'_> {
    pub fn parse(argument: &str) -> Question<'_> {
        let argument = argument.trim();
        match argument.strip_prefix("--all").or_else(|| argument.strip_suffix(" --all")) {
            Some(text) => Question { text: text.trim(), extent: Extent::All },
            None => Question { text: argument, extent: Extent::Ends },
        }
    }
}

/// The language of the text after `:why` or `:debug`. Loading a file does not change the prompt's language, but the
/// next question is about that file. So it is in the file's language, unless it is plainly RefLang.
pub fn language_of_question(text: &str, session: &Interpreter) -> Option<Language> {
    let sources = session.state().sources();
    let mut definitions = session.state().globals().with_places();
    let is_reflang = text.starts_with('(')
        || definitions.any(|(name, _, place)| **name == *text && !sources.is_translated(place));
    let last_file = sources.latest().find(|(_, source)| source.purpose != Purpose::Input);
    let of_file = last_file.and_then(|(source, _)| language_at(Span { source, ..Span::default() }, sources));
    session.settings().language.or(of_file.filter(|_| !is_reflang))
}

/// `:why`, at the prompt.
pub fn why(argument: &str, session: &mut Interpreter) -> Result<String, Diagnostic> {
    let question = Question::parse(argument);
    if question.text.is_empty() { why_error(question.extent, session) } else { why_value(question, session) }
}

/// Breaks the lines of a history or a list of calls at the window's edge.
pub fn fitted(text: &str, session: &Interpreter) -> String {
    wrapped(text, session.width(), "       ")
}

pub fn last_error(session: &Interpreter) -> Result<LastError, Diagnostic> {
    session.last_error().ok_or_else(|| {
        Diagnostic::error(ErrorKind::Other, "there has been no error in this session")
            .help("`:why EXPR` gives the life of a cell, and `:debug EXPR` steps through an expression")
    })
}

/// The index of the error's form in the journal.
pub fn entry_of(error: &LastError, session: &Interpreter) -> Result<usize, Diagnostic> {
    if !error.has_run {
        let message = format!(
            "the last error was found before its program ran, so it has no past: {}",
            error.report.message
        );
        return Err(Diagnostic::error(ErrorKind::Other, message));
    }
    error.entry.ok_or_else(|| session.past().gap.map_or(NoPast::Diverged, NoPast::Gap).into())
}

/// `:why`, with nothing after it.
fn why_error(extent: Extent, session: &Interpreter) -> Result<String, Diagnostic> {
    let error = last_error(session)?;
    let as_reported = error.report.render_within(session.state().sources(), false, session.width());
    if !error.has_run {
        return Ok(as_reported + "this was found before the program ran, so there is no more to tell\n");
    }
    if error.is_limit {
        return Ok(as_reported + "`:debug` steps through the run that was stopped\n");
    }
    let entry = entry_of(&error, session)?;
    explain_failure(session, &session.past().up_to(entry + 1), entry, extent)
}

/// The report of the entry's failure, with all that is known of its causes.
pub fn explain_failure(
    session: &Interpreter,
    past: &Journal,
    entry: usize,
    extent: Extent,
) -> Result<String, Diagnostic> {
    let sources = session.state().sources();
    let found = session.investigate(past, entry)?;
    let report = found.report.render_within(sources, false, session.width());
    let mut text = String::new();
    if !found.notes_list_every_call {
        let span = found.report.span().unwrap_or_default();
        text += &format!(
            "\nthe calls in progress:\n{}",
            frames::listing(&found.stack, span, None, found.replay.state())
        );
    }
    if let Some(wrong) = &found.causes.wrong_value {
        text += &journey_text("\nthe wrong value", &wrong.origin, session).unwrap_or_default();
    }
    let cell = CellId::of_failure(&found);
    // The next run needs the memory.
    drop(found);
    if let Some(cell) = cell {
        let life = Life::of(cell, Position::end_of(entry), extent, session, past)?;
        text.extend(life.text().map(|life| format!("\n{life}")));
    }
    Ok(report + &fitted(&text, session))
}

fn journey_text(subject: &str, origin: &Origin, session: &Interpreter) -> Option<String> {
    let lines: String =
        journey(origin, session.state().sources()).iter().map(|line| format!("  {line}\n")).collect();
    (!lines.is_empty()).then(|| format!("{subject} was\n{lines}"))
}

/// `:why EXPR`, in the present.
fn why_value(question: Question, session: &mut Interpreter) -> Result<String, Diagnostic> {
    let past = session.past();
    if let Some(gap) = past.gap {
        return Err(NoPast::Gap(gap).into());
    }
    let viewpoint = Viewpoint {
        position: Position::after(&past),
        frame: 0,
        language: language_of_question(question.text, session),
    };
    let (mut answer, life) = explain_value(session, &past, viewpoint, question)?;
    session.search_for_losses();
    let state = session.state();
    let loss = life.and_then(|life| state.losses()?.of(state.heap().reference(life.cell?.0)?));
    answer.extend(loss.map(|loss| loss_in_words(loss, state.sources()) + "\n"));
    Ok(fitted(&answer, session))
}

/// The life of the cell that `text` is about, or else where its value came from.
pub fn explain_value(
    session: &Interpreter,
    past: &Journal,
    viewpoint: Viewpoint,
    Question { text, extent }: Question,
) -> Result<(String, Option<Life>), Diagnostic> {
    let Subject { cell, value } = subject(session, past, viewpoint, text)?;
    let mut answer = value.map_or(String::new(), |value| format!("{} is {value}", quoted(text)));
    let runaway = first_runaway(past, viewpoint.position);
    let Some(cell) = cell else {
        if text.parse::<u32>().is_ok() {
            return Ok((
                format!("{text} is a number; for the cell with that location, write `:why loc:{text}`\n"),
                None,
            ));
        }
        if let Some((_, steps)) = runaway {
            return Err(too_far(steps));
        }
        let origin = if is_name(text) { Some(origin_of(text, session, past, viewpoint)?) } else { None };
        answer += &origin
            .and_then(|origin| journey_text("it", &origin, session))
            .unwrap_or_else(|| "it is not in a cell, so it has no history\n".to_owned());
        return Ok((answer, None));
    };
    if let Some((entry, steps)) = runaway {
        let mut life = Life::of(cell, Position { entry, event: EVENTS_INTO_RUNAWAY }, extent, session, past)?;
        life.now = format!("this is only the start of its life: {}\n", stopped_after(steps));
        return Ok((answer + &life.text().ok_or_else(|| too_far(steps))?, None));
    }
    let life = Life::of(cell, viewpoint.position, extent, session, past)?;
    let history = life.text().ok_or_else(|| no_such_cell(cell))?;
    Ok((answer + &history, Some(life)))
}

/// The first form before `end` that changed the heap and ran away, with its steps. Watching it would take minutes.
fn first_runaway(past: &Journal, end: Position) -> Option<(usize, u64)> {
    (0..end.entry).find_map(|entry| {
        let run = past.run(entry)?;
        let was_stopped = run.ending.as_ref()?.stop.is_some();
        (was_stopped && run.shortcut.is_none() && run.steps() > MAX_STEPS_OF_RUNAWAY)
            .then(|| (entry, run.steps()))
    })
}

pub fn stopped_after(steps: u64) -> String {
    format!("a form was stopped after {}, which is too far to follow", counted(steps as usize, "step"))
}

fn too_far(steps: u64) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, stopped_after(steps)).help("`:reload` or `:reset` starts a new past")
}

pub fn no_such_cell(cell: CellId) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, format!("no cell has been made at loc:{} so far", cell.loc))
}

pub struct Subject {
    /// The cell that the expression gives, or else the one that it has read last.
    pub cell: Option<CellId>,
    /// Its value as a line, unless that is the cell.
    value: Option<String>,
}

pub fn subject(
    session: &Interpreter,
    past: &Journal,
    viewpoint: Viewpoint,
    text: &str,
) -> Result<Subject, Diagnostic> {
    let location = text.trim_start_matches("array@").trim_start_matches("record@");
    let number = location.strip_prefix("loc:").or_else(|| location.strip_prefix("cell "));
    if let Some(loc) = number.and_then(|number| number.trim().parse().ok()) {
        return Ok(Subject { cell: Some(CellId { loc, key: None }), value: None });
    }
    let text = text.to_owned();
    walk::at(session, past, viewpoint.position, move |here, moment| {
        let (_, frame, _) = own_frames(here.stack, here.span).nth(viewpoint.frame).ok_or(NoPast::Diverged)?;
        let evaluation = moment.evaluate(&text, viewpoint.language, frame);
        let read = evaluation.cell.as_ref().map(CellId::of);
        match evaluation.result {
            // In the other languages `p` asks for the variable, and `*p` for the cell that it points at.
            Ok(Value::Ref(cell))
                if viewpoint.language.is_none() || cell.role != Role::Plain || read.is_none() =>
            {
                Ok(Subject { cell: Some(CellId::of(&cell)), value: None })
            }
            Ok(Value::Unit) => Ok(Subject { cell: read, value: Some("unit\n".to_owned()) }),
            Ok(_) => Ok(Subject { cell: read, value: Some(evaluation.answer) }),
            Err(_) if read.is_some() => Ok(Subject { cell: read, value: None }),
            Err(error) => Err(error),
        }
    })?
}

/// Where the value of a variable came from.
fn origin_of(
    name: &str,
    session: &Interpreter,
    past: &Journal,
    viewpoint: Viewpoint,
) -> Result<Origin, NoPast> {
    let watcher = Rc::new(RefCell::new(OriginsUpTo {
        origins: Origins::default(),
        position: Position::default(),
        end: viewpoint.position,
    }));
    let mut replay = session.replay();
    replay.in_full_from = viewpoint.position.entry;
    replay.run_to(past.len(), past, Some(watcher.clone()))?;
    let origins = &watcher.borrow().origins;
    let is_present = viewpoint.position == Position::after(past);
    let frame = own_frames(&origins.stack, Span::default()).nth(viewpoint.frame).filter(|_| !is_present);
    Ok(origins.of_variable(&name.into(), frame.map_or(usize::MAX, |(index, ..)| index)))
}

/// Follows origins up to a position of the debugger's.
struct OriginsUpTo {
    origins: Origins,
    position: Position,
    end: Position,
}

impl Watcher for OriginsUpTo {
    fn start_form(&mut self, entry: usize) {
        self.position = Position::start_of(entry);
        self.origins.start_form(entry);
    }

    fn watch(&mut self, event: &Event, span: Span, moment: &mut Moment) -> ControlFlow<()> {
        self.position.event += u64::from(walk::is_counted(event, span, &self.origins.stack));
        if self.position >= self.end {
            return ControlFlow::Break(());
        }
        self.origins.watch(event, span, moment)
    }

    fn follows_library(&self) -> bool {
        true
    }
}
