//! Finds what keeps a cell reachable.

use crate::imperative::{cell_name, shown_name, users_name};
use crate::lang::runtime::{CellKey, Reach, Value};
use crate::session::MachineState;
use crate::session::calls::cell_in_words;
use crate::session::past::Stack;
use crate::text::wording::{listed_up_to, quoted};

const MAX_HOLDERS_NAMED: usize = 5;
/// How many values are looked at inside one holder.
const SEARCH_BUDGET: usize = 1000;

/// Each definition that the user wrote, by its name in backquotes.
fn definitions(state: MachineState<'_>) -> impl Iterator<Item = (String, &Value)> {
    let sources = state.sources();
    let all = state.globals().with_places();
    all.filter(move |(name, _, place)| {
        !sources.is_translated(*place) || users_name(name, *place, sources).is_some()
    })
    .map(move |(name, value, place)| (quoted(shown_name(name, place, sources)), value))
}

/// For each of the cells, the oldest definition through which it is reachable.
pub(super) fn first_definitions(cells: &[CellKey], state: MachineState) -> Vec<Option<String>> {
    let mut names = vec![None; cells.len()];
    let mut reach = Reach::from(state.heap(), std::iter::empty(), state.interrupt());
    for (name, value) in definitions(state).filter(|(_, value)| !value.is_immediate()) {
        reach.extend(state.heap(), value);
        for (found, _) in
            names.iter_mut().zip(cells).filter(|(found, key)| found.is_none() && reach.contains(**key))
        {
            *found = Some(name.clone());
        }
    }
    names
}

/// The variables, definitions and cells that have a reference to the cell. `None` if there are none.
pub fn holders_in_words(key: CellKey, state: MachineState, stack: &Stack) -> Option<String> {
    let sources = state.sources();
    let is_in = |value: &Value| {
        value
            .references(SEARCH_BUDGET)
            .0
            .iter()
            .any(|found| state.heap().cell(found).map_or(found.key, |cell| cell.reference.key) == key)
    };
    let holder = |name: String, value: &Value| match value {
        Value::Ref(_) => name,
        Value::Closure(_) => format!("the closure in {name}"),
        _ => format!("a part of {name}"),
    };
    // In the other languages a variable's name is bound to its cell, which does not make the name a pointer.
    let is_own_cell = |name: &str, value: &Value| {
        value.as_reference().and_then(|cell| cell_name(cell, sources)).is_some_and(|own| *own == *name)
    };
    let mut holders = Vec::new();
    for frame in stack.users_frames(sources).rev() {
        for (name, value) in frame.users_variables(sources).filter(|(_, value)| is_in(value)) {
            let name = shown_name(name, frame.place, sources);
            if is_own_cell(name, value) {
                continue;
            }
            let name = quoted(name);
            let owner =
                frame.function().map_or(String::new(), |_| format!("{}'s ", quoted(frame.title(sources))));
            holders.push(holder(owner + &name, value));
        }
    }
    holders.extend(
        definitions(state).filter(|(_, value)| is_in(value)).map(|(name, value)| holder(name, value)),
    );
    let mut is_held_by_a_name = !holders.is_empty();
    let cells = state.heap().cells().take_while(|_| !state.interrupt().is_raised());
    for other in cells.filter(|other| is_in(&other.value)) {
        // In the other languages, a variable is a cell with a name.
        is_held_by_a_name |= cell_name(&other.reference, sources).is_some();
        holders.push(holder(cell_in_words(&other.reference, state), &other.value));
    }

    let root = if is_held_by_a_name || state.heap().get(key).is_none() {
        None
    } else {
        first_definitions(&[key], state).remove(0)
    };
    match (holders.is_empty(), root) {
        (true, None) => None,
        (true, Some(root)) => Some(format!("a part of {root}")),
        (false, None) => Some(listed_up_to(&holders, MAX_HOLDERS_NAMED)),
        (false, Some(root)) => {
            Some(format!("{}, reachable through {root}", listed_up_to(&holders, MAX_HOLDERS_NAMED)))
        }
    }
}
