//! Where `:continue` stops.

use std::fmt;

use super::walk::{Here, Step};
use crate::imperative::{language_at, shown_name};
use crate::lang::Span;
use crate::lang::runtime::Value;
use crate::lang::syntax::Lambda;
use crate::session::past::{Moment, Prepared};
use crate::session::{Interpreter, MachineState};
use crate::text::wording::{closest, counted, quoted};
use crate::text::{Diagnostic, ErrorKind, Purpose, Source, Sources};

#[derive(Clone)]
pub struct Breakpoint {
    pub number: usize,
    place: Place,
    condition: Option<String>,
    pub has_been_reached: bool,
}

#[derive(Clone)]
enum Place {
    Line { file: String, line: usize },
    Function(String),
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Place::Line { file, line } => write!(f, "breakpoint {} at {file}:{line}", self.number)?,
            Place::Function(name) => write!(f, "breakpoint {} in {}", self.number, quoted(name))?,
        }
        self.condition.iter().try_for_each(|condition| write!(f, " if {condition}"))
    }
}

fn error(message: String) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, message)
}

impl Breakpoint {
    /// `LINE`, `FILE:LINE` or `FUNCTION`, and perhaps `if EXPR`. `current` is where the debugger has stopped.
    pub fn parse(
        number: usize,
        request: &str,
        current: Span,
        session: &Interpreter,
    ) -> Result<Breakpoint, Diagnostic> {
        let sources = session.state().sources();
        let (target, condition) = match request
            .split_once(" if ")
            .or_else(|| request.find(" if(").map(|at| (&request[..at], &request[at + 3..])))
        {
            Some((target, condition)) => (target.trim(), Some(condition.trim().to_owned())),
            None => (request.trim(), None),
        };
        let (file, line) = target.rsplit_once(':').map_or((None, target), |(file, line)| (Some(file), line));
        let place = match line.parse::<usize>() {
            Ok(line) => line_place(file, line, current, sources)?,
            Err(_) => function_place(target, session)?,
        };
        Ok(Breakpoint { number, place, condition, has_been_reached: false })
    }

    /// Whether the run has come to its place.
    pub fn is_at(&self, here: &Here, state: MachineState) -> bool {
        let Step::Before { arrives, is_first } = here.step else { return false };
        let sources = state.sources();
        let called = here.stack.frames.last().and_then(|frame| frame.function()).filter(|_| is_first);
        match &self.place {
            Place::Function(name) => {
                called.is_some_and(|function| shown_name(function.name(), function.span, sources) == name)
            }
            Place::Line { file, line } => {
                let is_on_line = arrives && sources.line(here.span).0 == *line;
                let is_heading =
                    || called.is_some_and(|function| is_heading(*line, function, here.span, sources));
                (is_on_line || is_heading()) && sources.get(here.span.source).name == *file
            }
        }
    }

    /// Whether its condition holds here, if it has one. `prepared` keeps the parsed condition between two calls.
    pub fn holds(
        &self,
        here: &Here,
        moment: &mut Moment,
        prepared: &mut Option<Prepared>,
    ) -> Result<bool, Diagnostic> {
        let (Some(condition), Some(frame)) = (&self.condition, here.stack.frames.last()) else {
            return Ok(true);
        };
        let ready = match prepared.take().filter(|prepared| prepared.fits(frame)) {
            Some(ready) => ready,
            None => moment.prepare(condition, language_at(here.span, moment.state().sources()), frame)?,
        };
        let evaluation = moment.run(prepared.insert(ready), frame);
        if evaluation.has_changed_heap {
            return Err(error(format!(
                "a condition may not make, change or free a cell, as {} does",
                quoted(condition)
            )));
        }
        match evaluation.result? {
            Value::True => Ok(true),
            Value::False => Ok(false),
            // TinyC's truth values are numbers.
            Value::Number(number) if moment.state().sources().is_translated(here.span) => {
                Ok(number.get() != 0.0)
            }
            _ => Err(error(format!(
                "a condition must give a boolean, and {} gives {}",
                quoted(condition),
                evaluation.answer.trim()
            ))),
        }
    }
}

/// Whether the line is part of the function's heading, where nothing runs. The `define` may be on the line above.
fn is_heading(line: usize, function: &Lambda, first_stop: Span, sources: &Sources) -> bool {
    let (start, range) = sources.line(function.span);
    let text = &sources.get(function.span.source).text;
    let above = || text[..range.start].lines().next_back().unwrap_or_default().trim();
    let is_named_above = || function.name.as_ref().is_some_and(|name| above().ends_with(&**name));
    (start..sources.line(first_stop).0).contains(&line) || (line + 1 == start && is_named_above())
}

/// With no file, the line is one of the file where the debugger has stopped, or else of the file that was read last.
fn line_place(
    file: Option<&str>,
    line: usize,
    current: Span,
    sources: &Sources,
) -> Result<Place, Diagnostic> {
    let is_file = |source: &&Source| source.purpose != Purpose::Input;
    let mut latest = sources.latest().map(|(_, source)| source);
    let source = match file {
        Some(file) => latest
            .find(|source| source.name == file || std::path::Path::new(&source.name).ends_with(file))
            .ok_or_else(|| error(format!("no file named {} has been loaded", quoted(file))))?,
        None => {
            let stopped_in = Some(sources.get(current.source)).filter(|_| !current.in_library());
            let found = stopped_in.filter(is_file).or_else(|| latest.find(is_file)).or(stopped_in);
            found.ok_or_else(|| error("no file has been loaded".to_owned()))?
        }
    };
    let lines = source.first_line..source.first_line + source.text.lines().count();
    if !lines.contains(&line) {
        return Err(error(format!(
            "{} has no line {line}: it has {}",
            quoted(&source.name),
            counted(lines.len(), "line")
        )));
    }
    Ok(Place::Line { file: source.name.clone(), line })
}

/// The function may be a local one, or be defined later, so its name need only stand somewhere in the program.
fn function_place(name: &str, session: &Interpreter) -> Result<Place, Diagnostic> {
    let is_delimiter = |c: char| c.is_whitespace() || "()[]{},;:".contains(c);
    let programs = || session.state().sources().latest().map(|(_, source)| source);
    let words = || programs().flat_map(|source| source.text.split(is_delimiter));
    if words().any(|word| word == name || word.trim_matches(['*', '=']) == name) {
        return Ok(Place::Function(name.to_owned()));
    }
    let guess = closest(name, words().take(100_000)).map(|guess| format!("did you mean {}?", quoted(guess)));
    Err(error(format!("the program has no function named {}", quoted(name))).help(
        guess.unwrap_or_else(|| "write `:break LINE` or `:break FUNCTION`; `if EXPR` may follow".to_owned()),
    ))
}
