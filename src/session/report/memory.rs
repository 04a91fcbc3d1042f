//! Explains errors on the heap.

use std::collections::HashMap;

use crate::lang::Span;
use crate::lang::runtime::{Fate, RefVal, Value};
use crate::session::state::MachineState;
use crate::text::values::preview;
use crate::text::wording::{counted, listed, quoted};
use crate::text::{Diagnostic, ErrorKind};

const NAMES_SHOWN: usize = 6;
const SITES_SHOWN: usize = 5;
/// How many values are looked at, over all globals, in search of a stale reference.
const SEARCH_BUDGET: usize = 1_000_000;

/// What a program tried to do with a stale reference.
#[derive(Clone, Copy, PartialEq)]
pub enum Accident {
    Use,
    Free,
}

pub fn use_after_free(cell: &RefVal, span: Span, state: MachineState) -> Diagnostic {
    // The lecture prints this line with no space in it.
    let error = Diagnostic { prefix: "Error:", ..Diagnostic::error(ErrorKind::UseAfterFree, "null") };
    let error = error.at(span, "used here").note(format!("use after free: {cell} no longer exists"));
    with_history(error, cell, Accident::Use, state)
}

pub fn double_free(cell: &RefVal, span: Span, state: MachineState) -> Diagnostic {
    let error = Diagnostic::error(ErrorKind::DoubleFree, format!("double free of loc:{}", cell.loc));
    with_history(error.at(span, "used here, to free it again"), cell, Accident::Free, state)
}

fn with_history(mut error: Diagnostic, cell: &RefVal, accident: Accident, state: MachineState) -> Diagnostic {
    if cell.is_computed() {
        return error
            .also(cell.made, "computed here")
            .note("the cell went too long ago for its history to be kept");
    }
    error = error.also(cell.made, format!("{cell} allocated here"));
    error = match cell.fate() {
        Fate::Freed(at) => error.also(at, "freed here"),
        _ => error.note("the garbage collector took it, since nothing pointed at it"),
    };
    let (direct, indirect) = holders(cell, state);
    for (names, place) in [(direct, ""), (indirect, ", inside a pair or a closure")] {
        let shown: Vec<String> = names.iter().take(NAMES_SHOWN).map(|name| quoted(name)).collect();
        match names.len() {
            0 => {}
            1 => error = error.note(format!("{} still holds {cell}{place}", shown[0])),
            count => error = error.note(format!("{} still hold {cell}{place}", listed(&shown, count))),
        }
    }
    if state.heap().successor(cell).is_some() {
        return with_successor(error, cell, accident, state);
    }
    if let Some(occupant) = state.heap().occupant(cell) {
        let verb = if accident == Accident::Free { "freed" } else { "used" };
        let reference = &occupant.reference;
        let value = preview(&occupant.value, 40);
        error =
            error.note(format!("its slot has been reused by {reference}, which holds {value}: a C program would have {verb} that by accident"));
    }
    error
}

/// Names the cell that has the stale reference's location now, if one has.
pub fn with_successor(
    error: Diagnostic,
    stale: &RefVal,
    accident: Accident,
    state: MachineState,
) -> Diagnostic {
    let Some(successor) = state.heap().successor(stale) else { return error };
    let cell = &successor.reference;
    let value = preview(&successor.value, 40);
    let name = holders(cell, state)
        .0
        .first()
        .map_or("a newer cell".to_owned(), |name| format!("the newer cell of {}", quoted(name)));
    let outcome = match accident {
        Accident::Use => format!("C would have read its {value}, or written over it"),
        Accident::Free => "C would have freed that cell".to_owned(),
    };
    let error =
        if cell.made.in_library() { error } else { error.also(cell.made, "the newer cell allocated here") };
    error.note(format!("the location now belongs to {name}: {outcome}"))
}

/// The globals that are the reference, and those that have it inside them.
fn holders<'m>(cell: &RefVal, state: MachineState<'m>) -> (Vec<&'m str>, Vec<&'m str>) {
    let budget = (SEARCH_BUDGET / state.globals().iter().count().max(1)).max(8);
    let mut direct = Vec::new();
    let mut indirect = Vec::new();
    for (name, value) in state.globals().iter() {
        if value.references(budget).0.iter().any(|found| found.is_same_cell(cell)) {
            if matches!(value, Value::Ref(_)) { &mut direct } else { &mut indirect }.push(&**name);
        }
    }
    (direct, indirect)
}

pub fn segmentation_fault(cell: &RefVal, span: Span, state: MachineState) -> Diagnostic {
    Diagnostic::error(ErrorKind::Other, format!("segmentation fault: {cell} was never allocated"))
        .at(span, "used here")
        .also(cell.made, "computed here")
        .note(format!("the locations so far run from loc:0 to loc:{}", state.heap().locations().count() - 1))
}

pub fn heap_full(capacity: usize, span: Span, state: MachineState) -> Diagnostic {
    let mut counts: HashMap<Span, usize> = HashMap::new();
    for cell in state.heap().cells() {
        *counts.entry(cell.reference.made).or_default() += 1;
    }
    let mut sites: Vec<(Span, usize)> = counts.into_iter().collect();
    sites.sort_by_key(|&(site, count)| (std::cmp::Reverse(count), site));
    let message = format!("out of memory: the heap is full, at its size of {}", counted(capacity, "cell"));
    let mut error = Diagnostic::error(ErrorKind::Limit, message).at(span, "no room for this cell");
    for &(site, count) in sites.iter().take(SITES_SHOWN) {
        error = error.also(site, format!("holds {}", counted(count, "live cell")));
    }
    if let Some(others) = sites.get(SITES_SHOWN..).filter(|others| !others.is_empty()) {
        let cells = others.iter().map(|(_, count)| count).sum();
        error = error.note(format!(
            "and {} from {}",
            counted(cells, "cell"),
            counted(others.len(), "other place")
        ));
    }
    error.help(if state.options().gc {
        "every one of them can still be reached, so the collector cannot help"
    } else {
        "`free` the cells that are no longer needed, or turn `gc` on"
    })
}
