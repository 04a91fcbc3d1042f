//! The debugger's state, and its commands. Each gives the text to print.

use super::breakpoints::Breakpoint;
use super::frames::{self, own_frames};
use super::history::{CellId, Extent, Life};
use super::moves::{self, Move, Stop, StopKind};
use super::walk::{self, Here, Position};
use super::why::{self, MAX_STEPS_OF_RUNAWAY, Question, Viewpoint};
use crate::imperative::Language;
use crate::session::past::{Frame, Journal, Moment, NoPast, Stack};
use crate::session::{Interpreter, MachineState, calls};
use crate::text::wording::{counted, grouped};
use crate::text::{Diagnostic, ErrorKind, Source};
use crate::tools::inspect::{Owner, Snapshot, definition_list, environment_table, heap_table};

/// In a form that ran away, the debugger opens after this many stops.
const STOPS_INTO_RUNAWAY: usize = 1000;
const GREETING: &str = "`:help` lists the debugger's commands, and `:quit` leaves it\n";

type Answer = Result<String, Diagnostic>;

pub struct Debugger {
    past: Journal,
    stop: Stop,
    /// The frame that is looked at, counted from the innermost.
    frame: usize,
    /// The language of the last stop that had one.
    language: Option<Language>,
    breakpoints: Vec<Breakpoint>,
    breakpoints_set: usize,
    /// The cell of the last `:rewind`.
    rewound: Option<CellId>,
}

fn error(message: impl AsRef<str>) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, message)
}

impl Debugger {
    /// Opens at the moment of the last error.
    pub fn at_last_error(session: &Interpreter) -> Result<(Debugger, String), Diagnostic> {
        let last = why::last_error(session)?;
        let entry = why::entry_of(&last, session)?;
        let past = session.past().up_to(entry + 1);
        let run = past.run(entry).ok_or(NoPast::Diverged)?;
        if !(last.is_limit && (run.steps() > MAX_STEPS_OF_RUNAWAY || !run.is_repeatable())) {
            let stop = Stop::at(Position::end_of(entry), 0, session, &past)?;
            return Ok(Debugger::open(past, stop, String::new(), session));
        }
        let notice = format!(
            "{}; this is its stop number {}\n",
            why::stopped_after(run.steps()),
            grouped(STOPS_INTO_RUNAWAY)
        );
        let found = moves::forwards(
            Move::Step,
            STOPS_INTO_RUNAWAY,
            (Position::start_of(entry), 0),
            Vec::new(),
            session,
            &past,
        )?;
        Ok(Debugger::open(past, found.stop.ok_or(NoPast::Diverged)?, notice, session))
    }

    /// Opens at the start of programs that follow the session, and that the session itself does not run. The inner
    /// error holds their static errors.
    pub fn at_start(
        programs: Vec<(Source, Option<Language>)>,
        session: &Interpreter,
    ) -> Result<Result<(Debugger, String), Vec<Diagnostic>>, Diagnostic> {
        let start = Position::after(&session.past());
        let past = match session.past_and_then(programs)? {
            Ok(past) => past,
            Err(errors) => return Ok(Err(errors)),
        };
        let found = moves::forwards(Move::Step, 1, (start, 0), Vec::new(), session, &past)?;
        Ok(Ok(Debugger::open(past, found.stop.ok_or(NoPast::Diverged)?, found.output, session)))
    }

    fn open(past: Journal, stop: Stop, before: String, session: &Interpreter) -> (Debugger, String) {
        let language = session.settings().language;
        let mut debugger = Debugger {
            past,
            stop: stop.clone(),
            frame: 0,
            language,
            breakpoints: Vec::new(),
            breakpoints_set: 0,
            rewound: None,
        };
        let text = before + &debugger.arrive(stop, 0, session) + GREETING;
        (debugger, text)
    }

    /// The language that expressions are typed in.
    pub fn language(&self) -> Option<Language> {
        self.language
    }

    /// The names of the variables in the frame that is looked at.
    pub fn variables(&self) -> &[String] {
        &self.stop.variables
    }

    fn arrive(&mut self, stop: Stop, frame: usize, session: &Interpreter) -> String {
        if !matches!(stop.kind, StopKind::End) {
            self.language = stop.language;
        }
        self.stop = stop;
        self.frame = frame;
        self.stop.report.render_within(session.state().sources(), false, session.width())
    }

    fn viewpoint(&self) -> Viewpoint {
        Viewpoint { position: self.stop.position, frame: self.frame, language: self.language }
    }

    /// What `look` finds at this moment, in the frame that is looked at.
    fn look<T: 'static>(
        &self,
        session: &Interpreter,
        mut look: impl FnMut(&Here, &Frame, &mut Moment) -> T + 'static,
    ) -> Result<T, NoPast> {
        let number = self.frame;
        walk::at(session, &self.past, self.stop.position, move |here, moment| {
            let (_, frame, _) =
                own_frames(here.stack, here.span).nth(number).expect("the frame has been there before");
            look(here, frame, moment)
        })
    }

    pub fn go(&mut self, how: Move, count: usize, session: &Interpreter) -> Answer {
        match self.stop.kind {
            StopKind::Running => {}
            StopKind::Failure(_) => {
                return Err(error("the program cannot go on after its error")
                    .help("`:back` and `:rewind` go backwards"));
            }
            StopKind::End => {
                return Err(error("the program has ended").help("`:back` and `:rewind` go backwards"));
            }
        }
        if how == Move::Finish && self.stop.depth == 0 {
            return Err(error("the top level is no call, so it has no return").help("`:continue` runs on"));
        }
        // At a return, that call is over, and the move is in its caller.
        let depth = self.stop.depth - usize::from(self.stop.is_return && self.frame == 0);
        let found = moves::forwards(
            how,
            count,
            (self.stop.position, depth),
            self.breakpoints.clone(),
            session,
            &self.past,
        )
        .map_err(|cause| Diagnostic::from(cause).note("the debugger is still at its last stop"))?;
        self.breakpoints = found.breakpoints;
        let mut text = found.output;
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        if found.was_interrupted {
            text += "interrupted. Each command must run as far as this again, so `:restart` is quicker\n";
        }
        text.extend(found.hit.map(|index| format!("{}\n", self.breakpoints[index])));
        if let Some(error) = found.error {
            text += &format!(
                "its condition failed:\n{}",
                error.render_within(session.state().sources(), false, session.width())
            );
        }
        text += &self.arrive(found.stop.ok_or(NoPast::Diverged)?, 0, session);
        if how == Move::Continue && !matches!(self.stop.kind, StopKind::Running) {
            let missed = self.breakpoints.iter().filter(|breakpoint| !breakpoint.has_been_reached);
            text.extend(missed.map(|breakpoint| format!("{breakpoint} was not reached\n")));
        }
        Ok(text)
    }

    pub fn back(&mut self, count: usize, session: &Interpreter) -> Answer {
        let position = moves::backwards(count, self.stop.position, session, &self.past)?;
        let position = position.ok_or_else(|| error("this is the first stop of the session"))?;
        Ok(self.arrive(Stop::at(position, 0, session, &self.past)?, 0, session))
    }

    /// Goes to the first stop of the top-level form that is running.
    pub fn restart(&mut self, session: &Interpreter) -> Answer {
        let start = Position::start_of(self.stop.position.entry);
        let found = moves::forwards(Move::Step, 1, (start, 0), Vec::new(), session, &self.past)?;
        Ok(self.arrive(found.stop.ok_or(NoPast::Diverged)?, 0, session))
    }

    /// Goes back to the last change of the cell that `text` gives or reads. With no text, it is the cell of the
    /// error, or of the last `:rewind`.
    pub fn rewind(&mut self, text: &str, session: &Interpreter) -> Answer {
        let needs_cell = || error("`:rewind` expects a cell here: `:rewind EXPR` or `:rewind loc:3`");
        let cell = match (text, self.stop.kind) {
            ("", StopKind::Failure(Some(cell))) => cell,
            ("", StopKind::Failure(None)) => {
                let found = session.investigate(&self.past, self.stop.position.entry)?;
                CellId::of_failure(&found).ok_or_else(needs_cell)?
            }
            ("", _) => self.rewound.ok_or_else(needs_cell)?,
            _ => why::subject(session, &self.past, self.viewpoint(), text)?
                .cell
                .ok_or_else(|| error("that value is no reference, and does not come from a cell"))?,
        };
        let life = Life::of(cell, self.stop.position, Extent::Ends, session, &self.past)?;
        let (key, name) = life.cell.ok_or_else(|| why::no_such_cell(cell))?;
        let (position, change) = life
            .last_change
            .ok_or_else(|| error(format!("{name} is made here, so it has no earlier change")))?;
        self.rewound = Some(CellId { key: Some(key), ..cell });
        let mut stop = Stop::at(position, 0, session, &self.past)?;
        stop.report.labels[0].text = format!("{name}: {change}");
        Ok(self.arrive(stop, 0, session))
    }

    /// Looks at the frame that is `levels` further out, or further in if that is negative.
    pub fn select(&mut self, levels: isize, session: &Interpreter) -> Answer {
        let frame = self.frame.saturating_add_signed(levels).min(self.stop.frame_count - 1);
        if frame == self.frame {
            return Err(error(if levels > 0 {
                "this is the outermost frame"
            } else {
                "this is the innermost frame"
            }));
        }
        Ok(self.arrive(Stop::at(self.stop.position, frame, session, &self.past)?, frame, session))
    }

    /// `:where`
    pub fn calls(&self, session: &Interpreter) -> Answer {
        if matches!(self.stop.kind, StopKind::End) {
            return Ok("the program has ended, so no call is in progress\n".to_owned());
        }
        let selected = Some(self.frame);
        let listing = self.look(session, move |here, _, moment| {
            frames::listing(here.stack, here.span, selected, moment.state())
        })?;
        Ok(why::fitted(&listing, session))
    }

    pub fn set_breakpoint(&mut self, request: &str, session: &Interpreter) -> Answer {
        if request.is_empty() {
            let list: String = self.breakpoints.iter().map(|breakpoint| format!("{breakpoint}\n")).collect();
            return Ok(if list.is_empty() { "no breakpoints\n".to_owned() } else { list });
        }
        let breakpoint = Breakpoint::parse(self.breakpoints_set + 1, request, self.stop.span, session)?;
        self.breakpoints_set += 1;
        let text = format!("{breakpoint}\n");
        self.breakpoints.push(breakpoint);
        Ok(text)
    }

    /// With no number, it deletes them all.
    pub fn delete_breakpoint(&mut self, number: Option<usize>) -> Answer {
        let before = self.breakpoints.len();
        self.breakpoints.retain(|breakpoint| number.is_some_and(|number| number != breakpoint.number));
        match number {
            Some(number) if self.breakpoints.len() == before => {
                Err(error(format!("there is no breakpoint {number}")))
            }
            _ => Ok(format!("deleted {}\n", counted(before - self.breakpoints.len(), "breakpoint"))),
        }
    }

    pub fn evaluate(&self, text: &str, session: &Interpreter) -> Answer {
        let text = text.to_owned();
        let language = self.language;
        self.look(session, move |_, frame, moment| {
            let evaluation = moment.evaluate(&text, language, frame);
            evaluation.result?;
            let undone = "(the past does not change, so what that did to the heap is undone)\n";
            Ok(evaluation.answer + if evaluation.has_changed_heap { undone } else { "" })
        })?
    }

    pub fn why(&self, argument: &str, session: &Interpreter) -> Answer {
        let question = Question::parse(argument);
        match (question.text, self.stop.kind) {
            ("", StopKind::Failure(_)) => {
                why::explain_failure(session, &self.past, self.stop.position.entry, question.extent)
            }
            ("", _) => Err(error(
                "this stop is no error, so `:why` expects something after it: `:why EXPR` or `:why loc:3`",
            )),
            _ => {
                let (answer, _) = why::explain_value(session, &self.past, self.viewpoint(), question)?;
                Ok(why::fitted(&answer, session))
            }
        }
    }

    /// `:env`: the definitions, and then the variables of the frame.
    pub fn environment(&self, session: &Interpreter) -> Answer {
        let language = self.language;
        Ok(self.look(session, move |here, frame, moment| {
            let state = moment.state();
            let variables = frames::variables(frame, here.stack, state);
            let mut text = match language {
                Some(language) => {
                    definition_list(moment.declarations().globals(language).filter_map(|global| {
                        let slot = state.globals().find(Default::default(), &global.definition)?;
                        let value = state.globals().get(slot);
                        let is_global = Owner::of(value, here.stack, state).is_top_level();
                        global.line(Some(value), state.heap(), state.sources()).filter(|_| is_global)
                    }))
                }
                None => environment_table(state.globals()),
            };
            if !variables.is_empty() {
                text += &format!("in {}:\n{variables}", calls::of_frame(frame, state).function);
            }
            text
        })?)
    }

    /// `:heap`, with the variables of the frames; or `:heap EXPR`.
    pub fn heap(&self, text: &str, session: &Interpreter) -> Answer {
        let text = text.to_owned();
        let language = self.language;
        self.look(session, move |here, frame, moment| {
            if text.is_empty() {
                let snapshot =
                    Snapshot::with_frames(moment.state(), here.stack).ok_or(NoPast::Interrupted)?;
                return Ok(heap_table(&snapshot, false));
            }
            let value = moment.evaluate(&text, language, frame).result?;
            let snapshot = Snapshot::of_value(moment.state(), &text, &value).ok_or(NoPast::Interrupted)?;
            Ok(heap_table(&snapshot, true))
        })?
    }

    /// The picture that `draw` makes of this moment.
    pub fn draw(
        &self,
        draw: impl Fn(MachineState, &Stack) -> Option<String> + 'static,
        session: &Interpreter,
    ) -> Answer {
        Ok(self
            .look(session, move |here, _, moment| draw(moment.state(), here.stack))?
            .ok_or(NoPast::Interrupted)?)
    }
}
