//! The reports for all the problems of one text.

use super::advice::{StrayLine, Symptom, advised, stray_warnings};
use super::syntax;
use crate::lang::SourceId;
use crate::lang::syntax::Form;
use crate::session::read::{Items, Reading, Refusal, TextError};
use crate::session::state::MachineState;
use crate::text::wording::listed_up_to;
use crate::text::{Diagnostic, Source, Sources};

const MAX_LINES_NAMED: usize = 12;

/// The forms, with a report in place of each problem. The warning for a stray line stands before its forms.
pub fn program(
    items: Items<Form>,
    stray_lines: Vec<StrayLine>,
    source: SourceId,
    reading: Reading,
    state: MachineState,
) -> Vec<Result<Form, Diagnostic>> {
    let mut program = Vec::new();
    let mut refusals = Vec::new();
    let mut warnings = stray_warnings(stray_lines, state).into_iter().peekable();
    for item in items {
        let place = item.as_ref().map_or_else(|problem| problem.span, Form::span);
        while let Some(warning) =
            warnings.next_if(|warning| warning.span().is_none_or(|it| it.start <= place.start))
        {
            program.push(Err(warning));
        }
        program.push(item.map_err(|problem| {
            let report = syntax::word(&problem, state.sources());
            match problem.kind {
                TextError::Refused(refusal) => {
                    refusals.push((program.len(), refusal));
                    report
                }
                kind if kind.is_warning() => report,
                kind => advised(report, Symptom::Text(&kind), None, state),
            }
        }));
    }
    if reading != Reading::Input {
        group_refusals(&mut program, &refusals, state.sources());
    }
    noting_colour_codes(program, state.sources().get(source))
}

/// Text that was copied from a terminal may hold colour codes. They cannot be seen, and explain any first error.
pub fn noting_colour_codes(
    mut program: Vec<Result<Form, Diagnostic>>,
    source: &Source,
) -> Vec<Result<Form, Diagnostic>> {
    if let Some(Err(first)) = program.iter_mut().find(|item| item.is_err())
        && source.text.contains("\x1b[")
    {
        let help = "this text holds a terminal's colour codes; copy it again as plain text";
        *first = first.clone().without_help().help(help);
    }
    program
}

/// Of the refusals that have one cause, the first lists the lines of the others. Each comes with its index in `program`.
fn group_refusals(
    program: &mut [Result<Form, Diagnostic>],
    refusals: &[(usize, Refusal)],
    sources: &Sources,
) {
    for (position, (first, refusal)) in refusals.iter().enumerate() {
        if refusals[..position].iter().any(|(_, earlier)| earlier.has_same_cause(refusal)) {
            continue;
        }
        let mut lines = Vec::new();
        for (index, _) in refusals[position + 1..].iter().filter(|(_, later)| later.has_same_cause(refusal)) {
            if let Err(report) = &mut program[*index] {
                report.is_repeat = true;
                lines.extend(report.span().map(|span| sources.line(span).0.to_string()));
            }
        }
        lines.dedup();
        if let Err(report) = &mut program[*first]
            && !lines.is_empty()
        {
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            let note = format!("the same goes for {noun} {}", listed_up_to(&lines, MAX_LINES_NAMED));
            *report = report.clone().notes_before_help([note]);
        }
    }
}
