//! The calls in progress and their variables, as text.

use crate::imperative::types::Type;
use crate::imperative::{NameRole, cell_type, shown_name, users_name};
use crate::lang::Span;
use crate::lang::reader::Name;
use crate::lang::runtime::Value;
use crate::session::MachineState;
use crate::session::calls::{self, CallInWords, line_of, value_in_words};
use crate::session::past::{Frame, Stack};
use crate::text::wording::{counted, shortened};
use crate::tools::inspect::Owner;

/// Of a deeper stack, the frames at its two ends are listed.
const FRAMES_AT_EACH_END: usize = 8;
const MAX_VARIABLES: usize = 100;
/// How many calls are named beside one line of a history.
const MAX_CALLS_IN_CHAIN: usize = 2;

/// The frames of the program's own functions and the top level, the innermost first. Each comes with its index in the
/// stack, and with the place where it is running, which for the innermost is `span`.
pub fn own_frames(stack: &Stack, span: Span) -> impl Iterator<Item = (usize, &Frame, Span)> {
    let is_own =
        |(_, frame): &(usize, &Frame)| frame.function().is_none_or(|function| !function.span.in_library());
    let frames = stack.frames.iter().enumerate().rev().filter(is_own).enumerate();
    frames
        .map(move |(number, (index, frame))| (index, frame, if number == 0 { span } else { frame.running() }))
}

/// A numbered line for each frame. An arrow marks the `selected` one.
pub fn listing(stack: &Stack, span: Span, selected: Option<usize>, state: MachineState) -> String {
    let count = own_frames(stack, span).count();
    let mut text = String::new();
    for (number, (_, frame, place)) in own_frames(stack, span).enumerate() {
        let is_selected = selected == Some(number);
        if number < FRAMES_AT_EACH_END || count - number <= FRAMES_AT_EACH_END || is_selected {
            let arrow = if is_selected { ">" } else { " " };
            let call = calls::of_frame(frame, state).brief();
            text += &format!("{arrow} #{number} {call}, at {}\n", line_of(place, state.sources()));
        } else if number == FRAMES_AT_EACH_END {
            text += &format!("  … {} …\n", counted(count - 2 * FRAMES_AT_EACH_END, "more call"));
        }
    }
    text
}

/// ``in `f` (x = 1), called from `g` ``; `None` at the top level.
pub fn chain(stack: &Stack, state: MachineState) -> Option<String> {
    let functions = own_frames(stack, Span::default()).filter(|(_, frame, _)| frame.function().is_some());
    let calls: Vec<CallInWords> =
        functions.take(MAX_CALLS_IN_CHAIN).map(|(_, frame, _)| calls::of_frame(frame, state)).collect();
    (!calls.is_empty()).then(|| format!("in {}", calls::chain(&calls)))
}

/// A line for each variable that can be seen in the frame.
pub fn variables(frame: &Frame, stack: &Stack, state: MachineState) -> String {
    let owned = state.globals().iter().filter(|(_, value)| Owner::of(value, stack, state).is(frame));
    let all: Vec<(&Name, &Value)> = owned.chain(frame.users_variables(state.sources())).collect();
    let all = &all[all.len().saturating_sub(MAX_VARIABLES)..];
    let is_hidden = |index: usize| all[index + 1..].iter().any(|(later, _)| *later == all[index].0);
    let visible = (0..all.len()).filter(|index| !is_hidden(*index));
    visible.filter_map(|index| variable(all[index].0, all[index].1, frame, state)).collect()
}

fn variable(name: &Name, bound: &Value, frame: &Frame, state: MachineState) -> Option<String> {
    let place = frame.place;
    let sources = state.sources();
    let role = users_name(name, place, sources).map(|users| &users.role);
    let variable = bound
        .as_reference()
        .filter(|_| !frame.lacks_cell(name, sources))
        .and_then(|cell| Some((cell, cell_type(cell, sources)?)));
    let (value, of) = match (role, variable) {
        (Some(NameRole::CopyOutTarget), _) => return None,
        // In the other languages a variable is bound to its cell.
        (Some(_), Some((cell, of))) => (state.heap().get(cell.key)?, of.clone()),
        (Some(_), None) if matches!(bound, Value::Closure(_)) => return None,
        (Some(NameRole::Constant(of)), None) => (bound, of.clone()),
        _ => (bound, Type::Unknown),
    };
    let name = shortened(shown_name(name, place, sources), 40);
    Some(format!("  {name} = {}\n", value_in_words(value, &of, place, state, 100)))
}
