//! What earlier releases printed, where that differs from today. Saved sessions hold it, and must still replay.

use super::compare::lines;
use super::parse::Exchange;
use crate::lang::runtime::{Role, Value};
use crate::session::Printed;
use crate::text::ErrorKind;
use crate::text::values::preview;
use crate::tools::inspect::{Leaks, environment_table};
use crate::tools::shell::{Action, Shell, action};

const MAX_ANSWER_CHARS: usize = 1 << 20;

/// What an earlier release would have given for the `input` that the shell has just answered.
pub fn answer(input: &str, today: &[Printed], shell: &mut Shell) -> Option<Vec<Printed>> {
    // A derivation that fails has its error after it.
    let is_derivation = action(input) == Some(Action::Derive);
    let is_afterword = |part: &Printed| *part == Printed::Warning || is_derivation && part.is_error();
    let last = today.iter().rposition(|part| !is_afterword(part))?;
    let words = match (action(input), &today[last]) {
        // The other languages' prompts listed the definitions of the translation.
        (Some(Action::Env), _) => environment_table(shell.interpreter.state().globals()),
        (Some(Action::Derive), _) => shell.last_derivation.take()?.earlier_text(),
        (Some(Action::Leaks), _) => {
            let leaks = Leaks::find(&mut shell.interpreter)?.without_holders().for_scrolling();
            leaks.render(shell.interpreter.state().sources(), false)
        }
        (_, Printed::Value(_)) if shell.interpreter.has_translated() => {
            in_reflang_notation(shell.interpreter.state().globals().last_value()?)?
        }
        _ => return None,
    };
    let mut earlier = today.to_vec();
    let (Printed::Text(text) | Printed::Value(text)) = &mut earlier[last] else { return None };
    *text = words;
    Some(earlier)
}

/// CLU's objects and reals printed as the RefLang values that they are made of.
fn in_reflang_notation(value: &Value) -> Option<String> {
    match value {
        Value::Number(real) if real.get().fract() == 0.0 && real.get().abs() < 1e16 => {
            Some((real.get() + 0.0).to_string())
        }
        Value::Ref(cell) if cell.role == Role::Plain => None,
        Value::Ref(_) | Value::Pair(_) | Value::Nil | Value::Number(_) => {
            Some(preview(value, MAX_ANSWER_CHARS))
        }
        _ => None,
    }
}

/// The entries of a long leak report came in another order.
pub fn is_reordered(exchange: &Exchange, answer: &[Printed]) -> bool {
    let mut wanted: Vec<&str> = exchange.expected.iter().map(|line| line.text.as_str()).collect();
    let mut got: Vec<&str> = lines(answer).map(|(line, _)| line).collect();
    wanted.sort_unstable();
    got.sort_unstable();
    action(&exchange.input.text) == Some(Action::Leaks) && wanted == got
}

/// In the first release `_` was no name, and a session that was saved then may say so.
pub fn lacks_last_value(exchange: &Exchange) -> bool {
    exchange.expected.iter().any(|line| line.text == "Error: unknown name `_`")
}

/// Drills ran under the limits of `reflang test`, so an endless one was written down with one of those.
pub fn is_limit_of_test(exchange: &Exchange, today: &[Printed]) -> bool {
    let openings = ["Error: timed out after", "Error: recursion too deep", "Error: out of memory"];
    let was_stopped =
        exchange.expected.first().is_some_and(|line| openings.iter().any(|it| line.text.starts_with(it)));
    was_stopped && matches!(today, [Printed::Error { kind: ErrorKind::Limit, .. }])
}
