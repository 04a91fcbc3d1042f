//! Recognises what a beginner meant, from the kind of the problem and the text around it.
//!
//! Each adviser looks at the `scene` and may give a `hint`. A hint that edits the program is shown only after a `trial`
//! has found the edited text free of the problem. Advice changes no answer and no error's first line. Where the text
//! does not show what was meant, there is none.

mod brackets;
mod calls;
mod chapters;
mod counts;
mod foreign;
mod forms;
mod habits;
mod hint;
mod infix;
mod misfits;
mod names;
mod outline;
mod repeats;
mod scene;
mod scope;
mod stray;
mod trial;
mod values;

use hint::Hint;
use outline::Outline;
pub use repeats::ForeignLines;
use scene::Scene;
pub use scene::Symptom;
pub use stray::{StrayLine, stray_lines, stray_warnings};
pub use values::deref_help;

use crate::lang::machine::{TrailCall, with_room};
use crate::session::state::MachineState;
use crate::text::Diagnostic;

/// The first hint that passes its trial is shown, so those that need the most evidence come first.
const ADVISERS: &[fn(&Scene) -> Option<Hint>] = &[
    chapters::hint,
    scope::hidden_function,
    foreign::hint,
    habits::other_lisp,
    forms::extra_words,
    forms::clauses,
    forms::parameters,
    brackets::hint,
    infix::hint,
    habits::foreign_operator,
    calls::missing_brackets,
    forms::bindings,
    calls::extra_brackets,
    calls::empty_operands,
    calls::function_second,
    forms::branches,
    forms::inner_definition,
    stray::label,
    names::hint,
    values::hint,
    counts::hint,
];

/// The report with better help, if the text around it shows what was meant. `call` is the call that was running.
pub fn advised(
    report: Diagnostic,
    symptom: Symptom,
    call: Option<&TrailCall>,
    state: MachineState,
) -> Diagnostic {
    let Some(span) = report.span().filter(|span| !state.sources().is_translated(*span)) else {
        return report;
    };
    let hint = with_room(|| {
        let outline = Outline::around(span, state.sources());
        let scene = Scene::new(symptom, span, &outline, call, state)?;
        ADVISERS.iter().find_map(|adviser| adviser(&scene).filter(|hint| scene.is_cured_by(&hint.edits)))
    });
    match hint {
        Some(hint) => hint.added_to(report),
        None => report,
    }
}
