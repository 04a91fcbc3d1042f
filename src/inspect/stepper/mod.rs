//! Records an evaluation as a list of changes, and puts it in a page that steps through them.
//!
//! `model.js` describes the format, and turns the changes into states.

mod values;

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use super::ending::Ending;
use super::trace::heap_line;
use crate::machine::{CellOperation, Event, Machine, Observer, Output, Stop};
use crate::runtime::{Closure, Value};
use crate::session::Interpreter;
use crate::source::wording::shortened;
use crate::source::{SourceId, Sources, Span};
use crate::syntax::Form;
use values::Values;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 3] = [include_str!("model.js"), include_str!("heap.js"), include_str!("page.js")];

/// Rules with nothing inside them, whose start and end are one step.
const ATOMS: [&str; 5] = ["NumExp", "BoolExp", "StrExp", "VarExp", "LambdaExp"];
/// One step inside the prelude may make any number of changes.
const CHANGES_PER_STEP: usize = 8;
const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// How much of the session so far the page starts with.
const EARLIER_NAMES: usize = 200;
const EARLIER_CELLS: usize = 1000;

pub struct Stepper {
    changes: Vec<Json>,
    values: Values,
    source_numbers: HashMap<SourceId, usize>,
    /// For each open expression: whether the user wrote it.
    open: Vec<bool>,
    is_translated: bool,
    output_bytes: usize,
    steps: usize,
    max_steps: usize,
    max_changes: usize,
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
        let max_changes = max_steps.saturating_mul(CHANGES_PER_STEP).saturating_add(changes.len() + 1000);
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
            max_changes,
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
            "changes": std::mem::take(&mut self.changes),
            "ending": { "kind": kind, "text": text },
        });
        // With no `<` in it, no text can end the element that holds it.
        let recording = recording.to_string().replace('<', "\\u003c");
        PAGE.replace("/* style */", STYLE)
            .replace("/* scripts */", &SCRIPTS.concat())
            .replace("\"recording\"<", &(recording + "<"))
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
            _ if self.changes.len() >= self.max_changes => return Err(Stop::Enough),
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
        self.changes.push(change);
        Ok(())
    }
}
