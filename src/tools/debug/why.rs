//! `:why`

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use super::frames::{self, own_frames};
use super::history::{CellId, Life};
use super::walk::{self, Position};
use crate::imperative::Language;
use crate::lang::Span;
use crate::lang::machine::Event;
use crate::lang::reader::is_name;
use crate::lang::runtime::{Role, Value};
use crate::session::Interpreter;
use crate::session::origin::journey;
use crate::session::past::{Journal, LastError, Moment, NoPast, Origin, Origins, Watcher};
use crate::text::wording::quoted;
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::inspect::loss_in_words;

/// A form that reached a limit after more steps than this is not run again to its end.
pub const MAX_STEPS_OF_RUNAWAY: u64 = 2_000_000;

/// The frame at some moment, in which an expression is evaluated.
#[derive(Clone, Copy)]
pub struct Viewpoint {
    pub position: Position,
    /// Counted from the innermost.
    pub frame: usize,
    pub language: Option<Language>,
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
pub fn why_error(session: &Interpreter) -> Result<String, Diagnostic> {
    let error = last_error(session)?;
    let as_reported = error.report.render_within(session.state().sources(), false, session.width());
    if !error.has_run {
        return Ok(as_reported + "this was found before the program ran, so there is no more to tell\n");
    }
    if error.is_limit {
        return Ok(as_reported + "`:debug` steps through the run that was stopped\n");
    }
    let entry = entry_of(&error, session)?;
    explain_failure(session, &session.past().up_to(entry + 1), entry)
}

/// The report of the entry's failure, with all that is known of its causes.
pub fn explain_failure(session: &Interpreter, past: &Journal, entry: usize) -> Result<String, Diagnostic> {
    let sources = session.state().sources();
    let found = session.investigate(past, entry)?;
    let mut text = found.report.render_within(sources, false, session.width());
    if found.stack.frames.len() > 1 {
        let span = found.report.span().unwrap_or_default();
        text += &format!(
            "\nthe calls in progress:\n{}",
            frames::listing(&found.stack, span, None, found.replay.state())
        );
    }
    if let Some(wrong) = &found.causes.wrong_value {
        text += &journey_text("\nthe wrong value", &wrong.origin, session).unwrap_or_default();
    }
    let cell = found.cell.or_else(|| found.causes.wrong_value.as_ref()?.origin.last_cell());
    // The next run needs the memory.
    drop(found);
    if let Some((loc, key)) = cell {
        let life = Life::of(CellId { loc, key: Some(key) }, Position::end_of(entry), session, past)?;
        text.extend(life.text().map(|life| format!("\n{life}")));
    }
    Ok(text)
}

fn journey_text(subject: &str, origin: &Origin, session: &Interpreter) -> Option<String> {
    let lines: String =
        journey(origin, session.state().sources()).iter().map(|line| format!("  {line}\n")).collect();
    (!lines.is_empty()).then(|| format!("{subject} was\n{lines}"))
}

/// `:why EXPR`, in the present.
pub fn why_value(session: &mut Interpreter, text: &str) -> Result<String, Diagnostic> {
    let past = session.past();
    if let Some(gap) = past.gap {
        return Err(NoPast::Gap(gap).into());
    }
    let viewpoint =
        Viewpoint { position: Position::after(&past), frame: 0, language: session.settings().language };
    let (mut answer, life) = explain_value(session, &past, viewpoint, text)?;
    session.search_for_losses();
    let state = session.state();
    let loss = life.and_then(|life| state.losses()?.of(state.heap().reference(life.cell?.0)?));
    answer.extend(loss.map(|loss| loss_in_words(loss, state.sources()) + "\n"));
    Ok(answer)
}

/// The life of the cell that `text` is about, or else where its value came from.
pub fn explain_value(
    session: &Interpreter,
    past: &Journal,
    viewpoint: Viewpoint,
    text: &str,
) -> Result<(String, Option<Life>), Diagnostic> {
    let Subject { cell, value } = subject(session, past, viewpoint, text)?;
    let mut answer = value.map_or(String::new(), |value| format!("{} is {value}", quoted(text)));
    let Some(cell) = cell else {
        let origin = if is_name(text) { Some(origin_of(text, session, past, viewpoint)?) } else { None };
        answer += &origin
            .and_then(|origin| journey_text("it", &origin, session))
            .unwrap_or_else(|| "it is not in a cell, so it has no history\n".to_owned());
        return Ok((answer, None));
    };
    let life = Life::of(cell, viewpoint.position, session, past)?;
    let history = life.text().ok_or_else(|| no_such_cell(cell))?;
    Ok((answer + &history, Some(life)))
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
