//! Records an evaluation as a list of changes, and puts it in a page that steps through them.
//!
//! `model.js` describes the format, and turns the changes into states.

mod values;

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use super::ending::Ending;
use super::trace::heap_line;
use crate::machine::{CellOperation, Event, Machine, Observer, Output, Stop};
use crate::runtime::meter::Charge;
use crate::runtime::{Closure, Value};
use crate::session::Interpreter;
use crate::source::wording::{counted, shortened};
use crate::source::{SourceId, Sources, Span};
use crate::syntax::Form;
use values::Values;

pub const PAGE_TITLE: &str = "<title>RefLang stepper</title>";
const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 3] = [include_str!("model.js"), include_str!("heap.js"), include_str!("page.js")];

/// Rules with nothing inside them, whose start and end are one step.
const ATOMS: [&str; 5] = ["NumExp", "BoolExp", "StrExp", "VarExp", "LambdaExp"];
/// One step inside the prelude may make any number of changes, so the recording's size has a limit too.
const BYTES_PER_STEP: usize = 400;
const LEAST_BYTES: usize = 1 << 20;
/// How often the recording exists in memory while the page is put together.
const COPIES: usize = 4;
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// How much of the session so far the page starts with.
const EARLIER_NAMES: usize = 200;
const EARLIER_CELLS: usize = 1000;

pub struct Stepper {
    /// As JSON, each with a comma after it.
    changes: String,
    values: Values,
    source_numbers: HashMap<SourceId, usize>,
    /// For each open expression: whether the user wrote it.
    open: Vec<bool>,
    is_translated: bool,
    output_bytes: usize,
    steps: usize,
    max_steps: usize,
    max_bytes: usize,
    charge: Charge,
}

impl Stepper {
    pub fn new(machine: &Machine, max_steps: usize, is_translated: bool) -> Stepper {
        let mut values = Values::default();
        let mut cells: Vec<_> = machine.heap().cells().take(EARLIER_CELLS).collect();
        cells.sort_by_key(|cell| cell.reference.loc);
        let mut changes = Vec::new();
        for cell in cells {
            changes.push(values.cell(&cell.reference, Some(&cell.value), None, machine.sources()));
        }
        for (name, value) in machine.globals().iter().take(EARLIER_NAMES) {
            changes
                .push(json!({ "op": "define", "variables": values.variables([(name, value)].into_iter()) }));
        }
        values.is_partial = machine.globals().iter().count() > EARLIER_NAMES;
        let changes: String = changes.iter().map(|change| format!("{change},")).collect();
        let most_bytes = machine.options().max_memory_mib.saturating_mul(1 << 20) / (2 * COPIES);
        let max_bytes = max_steps.saturating_mul(BYTES_PER_STEP).min(most_bytes).max(LEAST_BYTES);
        let (source_numbers, open) = Default::default();
        Stepper {
            changes,
            values,
            source_numbers,
            open,
            is_translated,
            output_bytes: 0,
            steps: 0,
            max_steps,
            max_bytes,
            charge: Charge::default(),
        }
    }

    /// The whole page.
    pub fn finish(&mut self, forms: &[Form], ending: &Ending, interpreter: &Interpreter) -> String {
        let sources = interpreter.machine.sources();
        let first = forms.first().map(|form| self.place(form.span()));
        let (kind, text) = match ending {
            Ending::Finished => ("finished", "The program has finished.".to_owned()),
            Ending::Stopped(notice) => ("stopped", format!("The recording {notice}.")),
            Ending::Failed(failure) => ("failed", interpreter.explain(failure).render(sources, false)),
        };
        let mut texts = vec![Json::Null; self.source_numbers.len()];
        for (&id, &number) in &self.source_numbers {
            texts[number] = json!({ "name": sources.get(id).name, "text": &*sources.get(id).text });
        }
        let recording = json!({
            "sources": texts,
            "first": first,
            "values": self.values.table(),
            "gone": self.values.gone(),
            "isPartial": self.values.is_partial,
            "ending": { "kind": kind, "text": text },
        });
        // With no `<` in it, no text can end the element that holds it.
        let (changes, rest) = (self.changes.trim_end_matches(','), recording.to_string());
        let recording = format!("{{\"changes\":[{changes}],{}", &rest[1..]).replace('<', "\\u003c");
        PAGE.replace("/* style */", STYLE)
            .replace("/* scripts */", &SCRIPTS.concat())
            .replace("\"recording\"<", &(recording + "<"))
    }

    /// The limit that stops the recording.
    pub fn limit(&self) -> String {
        match self.is_full() {
            true => {
                format!("{} MiB, after {}", self.max_bytes.div_ceil(1 << 20), counted(self.steps, "step"))
            }
            false => counted(self.max_steps, "step"),
        }
    }

    fn bytes(&self) -> usize {
        self.changes.len() + self.values.bytes
    }

    fn is_full(&self) -> bool {
        self.bytes() >= self.max_bytes
    }

    fn place(&mut self, span: Span) -> Json {
        let next = self.source_numbers.len();
        json!([*self.source_numbers.entry(span.source).or_insert(next), span.start, span.end])
    }

    fn call(&mut self, closure: &Closure, arguments: &[Value], is_tail: bool) -> Json {
        let lambda = &closure.lambda;
        let variables =
            self.values.variables(lambda.parameters.iter().zip(arguments).chain(closure.variables()));
        let (title, in_library) = (shortened(lambda.name(), 40), lambda.span.in_library());
        json!({ "op": "call", "title": title, "variables": variables, "isTail": is_tail, "inLibrary": in_library })
    }

    fn count_step(&mut self, is_step: bool) -> Result<bool, Stop> {
        self.steps += usize::from(is_step);
        if self.steps > self.max_steps { Err(Stop::Enough) } else { Ok(is_step) }
    }
}

impl Observer for Stepper {
    fn observe(&mut self, event: &Event, sources: &Sources, _: &mut Output) -> Result<(), Stop> {
        let change = match *event {
            _ if self.is_full() => return Err(Stop::Enough),
            Event::Enter { rule, span } => {
                // A translation's own expressions have no text, or are names that stand for its helpers and cells.
                let is_written = span.start < span.end && !(self.is_translated && rule == "VarExp");
                self.open.push(is_written);
                let is_step = self.count_step(is_written && !ATOMS.contains(&rule))?;
                json!({ "op": "enter", "rule": rule, "place": self.place(span), "isStep": is_step })
            }
            Event::Leave(value) => {
                let is_written = self.open.pop().unwrap_or_default();
                json!({ "op": "leave", "isStep": self.count_step(is_written)?, "value": self.values.number(value) })
            }
            Event::Call { closure, arguments, is_tail } => self.call(closure, arguments, is_tail),
            Event::Return(_) => json!({ "op": "return" }),
            Event::Bind { names, values } => {
                json!({ "op": "bind", "variables": self.values.variables(names.iter().zip(values)) })
            }
            Event::Define { name, value } => {
                json!({ "op": "define", "variables": self.values.variables([(name, value)].into_iter()) })
            }
            Event::Cell { operation, cell, value } => {
                let content = Some(value)
                    .filter(|_| !matches!(operation, CellOperation::Free | CellOperation::Collect));
                self.values.cell(cell, content, Some(heap_line(operation, cell, value, sources)), sources)
            }
            Event::Output(_) if self.output_bytes > MAX_OUTPUT_BYTES => return Ok(()),
            Event::Output(text) => {
                self.output_bytes += text.len();
                let rest =
                    if self.output_bytes > MAX_OUTPUT_BYTES { "\n… the rest is left out" } else { "" };
                json!({ "op": "output", "text": format!("{text}{rest}") })
            }
        };
        self.changes += &format!("{change},");
        self.charge.set(COPIES * self.bytes());
        Ok(())
    }
}
