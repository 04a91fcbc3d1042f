//! Records an evaluation as a list of steps and a timeline, and puts them in a page. `page.js` describes the format.

mod histories;
mod phrases;
mod scenes;
mod words;

use std::collections::HashMap;

use histories::Histories;
use scenes::SceneRecorder;
use serde_json::{Value as Json, json};
use words::{Caption, Part};

use super::ending::{EVENTS_PER_STEP, Ending};
use super::picture::animated_picture;
use crate::imperative::{Language, language_at};
use crate::lang::machine::{CellOperation, Event, Stop};
use crate::lang::runtime::Value;
use crate::lang::runtime::meter::Charge;
use crate::lang::syntax::Form;
use crate::lang::{SourceId, Span};
use crate::session::{Interpreter, MachineState, Observer};
use crate::text::wording::counted;
use crate::tools::inspect::highlights;

const PAGE: &str = include_str!("page.html");
const STYLE: [&str; 2] = [include_str!("../picture/theme.css"), include_str!("page.css")];
const SCRIPTS: [&str; 4] = [
    include_str!("source.js"),
    include_str!("picture.js"),
    include_str!("history.js"),
    include_str!("page.js"),
];
/// One step may change many things, so the recording has a limit in bytes too. It allows this many for each step.
const BYTES_PER_STEP: usize = 1000;
const BYTES_PER_RUN: usize = 120;
const MIN_BYTES: usize = 1 << 20;
/// How many copies of the recording are in memory while the page is put together.
const COPIES_IN_MEMORY: usize = 4;

const MAX_OUTPUT_BYTES: usize = 1 << 20;
const MAX_COLOURED_BYTES: usize = 200_000;
const MAX_OPERATIONS_SHOWN: usize = 8;

/// Whether the text is a page that this release, or an earlier one, has written.
pub fn is_stepper_page(text: &str) -> bool {
    text.contains("<title>reflang stepper</title>") || text.contains("<title>RefLang stepper</title>")
}

#[derive(Default)]
pub struct Stepper {
    scenes: SceneRecorder,
    histories: Histories,
    /// The steps so far as JSON, each with a comma after it.
    steps: String,
    step_count: usize,
    events: usize,
    source_numbers: HashMap<SourceId, usize>,
    /// The unfinished expressions. Those that the user did not write are `None`.
    open: Vec<Option<Part>>,
    /// The places of the unfinished expressions, blocks included.
    places: Vec<Span>,
    depth: usize,
    /// The end of a declaration, which waits for its name to be bound.
    declared: Option<(Caption, Span)>,
    /// The language of the expression that was entered last.
    language: Option<Language>,
    /// What has happened on the heap since the last step.
    operations: Vec<String>,
    operation_count: usize,
    has_changed_heap: bool,
    output: String,
    max_steps: usize,
    max_bytes: usize,
    charge: Charge,
}

impl Stepper {
    pub fn new(state: MachineState, max_steps: usize) -> Stepper {
        let affordable_bytes =
            state.options().max_memory_mib.saturating_mul(1 << 20) / (2 * COPIES_IN_MEMORY);
        let max_bytes = max_steps.saturating_mul(BYTES_PER_STEP).min(affordable_bytes).max(MIN_BYTES);
        Stepper {
            scenes: SceneRecorder::new(state),
            histories: Histories::new(state),
            max_steps,
            max_bytes,
            ..Stepper::default()
        }
    }

    /// The whole page.
    pub fn finish(&mut self, forms: &[Form], ending: &Ending, interpreter: &Interpreter) -> String {
        let state = interpreter.state();
        let sources = interpreter.state().sources();
        if let Some((caption, span)) = &self.declared.take() {
            self.add_step("end", caption, Some(*span), state);
        }
        let unfinished = self.open.iter().flatten().next_back().map(|part| part.span);
        let (kind, text, place) = match ending {
            Ending::Finished => ("finished", "The program has finished.".to_owned(), None),
            Ending::Stopped(notice) => ("stopped", format!("The recording {notice}."), unfinished),
            Ending::Failed(failure) => {
                ("failed", interpreter.explain(failure).render(sources, false), Some(failure.span))
            }
        };
        // An error drops the values of the unfinished expressions. A search now would wrongly call their cells lost.
        if matches!(ending, Ending::Finished) {
            self.scenes.search(state);
        }
        let end = forms.last().map(|form| Span { start: form.span().end, ..form.span() });
        self.add_step(
            kind,
            &Caption { text, rule: None },
            place.or(end).filter(|span| !span.in_library()),
            state,
        );
        let mut texts = vec![Json::Null; self.source_numbers.len()];
        for (&id, &number) in &self.source_numbers {
            let source = sources.get(id);
            texts[number] = json!({
                "name": source.name, "text": &*source.text, "firstLine": source.first_line,
                "highlights": coloured_parts(&source.text, language_at(Span { source: id, ..Span::default() }, sources)),
            });
        }
        let picture = animated_picture(std::mem::take(&mut self.scenes.timeline), state);
        let mut parts = Vec::new();
        for part in picture.list {
            let bounds: Vec<usize> = part.scenes.iter().flat_map(|run| [run.start, run.end]).collect();
            let subject = part.subject.to_json(|node| self.histories.of_node(node));
            parts.push(json!([part.markup, bounds, subject]).to_string());
        }
        let parts = parts.join(",");
        let rest = json!({
            "sources": texts, "output": self.output, "size": picture.size, "histories": self.histories.to_json(),
        })
        .to_string();
        let recording =
            format!("{{\"steps\":[{}],\"parts\":[{parts}],{}", self.steps.trim_end_matches(','), &rest[1..]);
        // Each `<` in the recording is escaped, so that a user's text cannot close the `<script>` element around it.
        PAGE.replace("/* style */", &STYLE.concat())
            .replace("/* scripts */", &SCRIPTS.concat())
            .replace("\"recording\"<", &(recording.replace('<', "\\u003c") + "<"))
    }

    /// The limit that stops the recording.
    pub fn limit(&self) -> String {
        if self.bytes() >= self.max_bytes {
            format!("{} MiB, after {}", self.max_bytes.div_ceil(1 << 20), counted(self.step_count, "step"))
        } else {
            counted(self.max_steps, "step")
        }
    }

    fn bytes(&self) -> usize {
        self.steps.len() + self.scenes.timeline.run_count * BYTES_PER_RUN
    }

    fn step(&mut self, kind: &str, caption: &Caption, span: Span, state: MachineState) -> Result<(), Stop> {
        if self.step_count >= self.max_steps || self.bytes() >= self.max_bytes {
            return Err(Stop::Enough);
        }
        if self.scenes.can_afford_search() {
            self.scenes.search(state);
        }
        self.add_step(kind, caption, Some(span), state);
        self.charge.set(COPIES_IN_MEMORY * self.bytes());
        Ok(())
    }

    fn add_step(&mut self, kind: &str, caption: &Caption, span: Option<Span>, state: MachineState) {
        let next = self.source_numbers.len();
        let place =
            span.map(|it| json!([*self.source_numbers.entry(it.source).or_insert(next), it.start, it.end]));
        let more = std::mem::take(&mut self.operation_count).saturating_sub(MAX_OPERATIONS_SHOWN);
        if more > 0 {
            self.operations.push(format!("and {}", counted(more, "more operation")));
        }
        if self.language.is_some() {
            self.histories.note_frames(&self.scenes.stack, self.step_count, state);
        }
        let step = json!({
            "kind": kind, "text": caption.text, "rule": caption.rule, "place": place,
            "depth": self.depth, "calls": self.scenes.stack.frames.len(),
            "scene": self.scenes.scene(state), "printed": self.output.len(),
            "heap": std::mem::take(&mut self.operations), "changes": std::mem::take(&mut self.has_changed_heap),
        });
        self.steps += &format!("{step},");
        self.step_count += 1;
    }
}

/// The start, end and class of each part to colour. A very long source stays plain, to keep the page small.
fn coloured_parts(text: &str, language: Option<Language>) -> Vec<Json> {
    if text.len() > MAX_COLOURED_BYTES {
        return Vec::new();
    }
    highlights(text, language)
        .iter()
        .map(|(range, kind)| json!([range.start, range.end, kind.name()]))
        .collect()
}

impl Observer for Stepper {
    fn observe(&mut self, event: &Event, state: MachineState) -> Result<(), Stop> {
        self.events += 1;
        if self.events / EVENTS_PER_STEP > self.max_steps {
            return Err(Stop::Enough);
        }
        if let Some((caption, span)) =
            self.declared.take_if(|_| !matches!(event, Event::Bind { .. } | Event::Define { .. }))
        {
            self.step("end", &caption, span, state)?;
        }
        self.scenes.follow(event, state);
        match *event {
            Event::Enter { span, .. } => {
                self.language = language_at(span, state.sources());
                let part = Part::of(event, state.sources(), self.output.len());
                if let Some(part) = part.as_ref().filter(|part| !part.is_atom) {
                    self.step("start", &part.start(), part.span, state)?;
                }
                self.depth += usize::from(part.is_some());
                self.open.push(part);
                self.places.push(span);
            }
            Event::Leave(value) => {
                self.places.pop();
                if let Some(part) = self.open.pop().flatten() {
                    self.depth -= 1;
                    let span = part.span;
                    let declares = part.declares();
                    if let Some(outer) = self.open.iter_mut().flatten().next_back() {
                        outer.note_operand(value, span);
                    }
                    let caption = part.end(value, &self.output, state);
                    if declares {
                        self.scenes.note_declaration();
                        self.declared = Some((caption, span));
                    } else {
                        self.step("end", &caption, span, state)?;
                    }
                }
            }
            Event::Cell { operation, cell, value } => {
                let place = self.places.iter().rfind(|span| !span.in_library()).copied();
                self.histories.note(operation, cell, value, place, self.step_count, state);
                // A translation makes some variables before the program starts. Their declarations tell of them.
                if self.language.is_some() && self.depth == 0 && matches!(value, Value::Unset) {
                    return Ok(());
                }
                self.has_changed_heap |= operation != CellOperation::Read;
                if self.operation_count < MAX_OPERATIONS_SHOWN {
                    let Some(line) = words::operation(operation, cell, value, state, self.language) else {
                        return Ok(());
                    };
                    self.operations.push(line);
                }
                self.operation_count += 1;
            }
            Event::Define { name, value, .. } => {
                self.histories.note_global(name, value, self.step_count, state)
            }
            Event::Output(text) if self.output.len() < MAX_OUTPUT_BYTES => {
                self.output += &text[..text.floor_char_boundary(MAX_OUTPUT_BYTES)];
                self.output +=
                    if self.output.len() < MAX_OUTPUT_BYTES { "" } else { "\n… the rest is left out" };
            }
            _ => {}
        }
        Ok(())
    }
}
