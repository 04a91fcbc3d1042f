//! `reflang compare`.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use super::arguments::Compare;
use super::refusal::Refusable;
use super::reporting::deliver;
use super::terminal::{SharedTerminal, is_dumb};
use crate::host::write;
use crate::lang::machine::Options;
use crate::session::Outcome;
use crate::tools::external::compare::{self, Plan, report};

const TIME_BETWEEN_UPDATES: Duration = Duration::from_millis(100);
const CLEAR_LINE: &str = "\r\x1b[K";

pub fn compare(request: &Compare, options: Options, terminal: &SharedTerminal) -> Refusable<Outcome> {
    let external = request.dialogue.external(&request.interpreter, &options);
    let plan = Plan { options, seed: request.seed, programs: request.programs };
    let redraws = io::stderr().is_terminal() && !is_dumb();
    let mut last_stage = "";
    let mut last_update = Instant::now();
    let mut progress = |stage: &'static str, done: usize, total: usize| {
        let is_new_stage = std::mem::replace(&mut last_stage, stage) != stage;
        if redraws && (is_new_stage || last_update.elapsed() > TIME_BETWEEN_UPDATES) {
            last_update = Instant::now();
            terminal.borrow_mut().print_error(&format!("{CLEAR_LINE}{stage}: {done} of {total}"));
        } else if is_new_stage {
            terminal.borrow_mut().print_error(&format!("{stage}\n"));
        }
    };
    let comparison = compare::compare(external, plan, &mut progress);
    terminal.borrow_mut().print_error(if redraws { CLEAR_LINE } else { "" });
    let comparison = comparison?;

    let text = report::text(&comparison);
    match request.output.as_deref() {
        Some(path) if write::is_standard_output(path) => terminal.borrow_mut().print_error(&text),
        _ => terminal.borrow_mut().print(&text),
    }
    if !comparison.has_faults() {
        return Ok(Outcome::Succeeded);
    }
    if let Some(path) = &request.output {
        deliver(&report::transcript(&comparison), Some(path), terminal)?;
        let saved =
            format!("The failures are in {}, whose first lines say how to replay it.\n", path.display());
        terminal.borrow_mut().print_error(&saved);
    }
    Ok(Outcome::Failed)
}
