//! The environment and the heap as text.

use unicode_width::UnicodeWidthStr;

use super::snapshot::{Holders, Shape, Snapshot};
use super::status::Status;
use super::summary::{left_out, summary};
use crate::lang::runtime::Globals;
use crate::text::wording::{counted, listed, shortened};

const MAX_DEFINITIONS: usize = 1000;

/// One line for each of the program's definitions.
pub fn environment_table(globals: &Globals) -> String {
    definition_list(
        globals.iter().map(|(name, value)| format!("{} = {}", shortened(name, 40), summary(value, 100))),
    )
}

pub fn definition_list(mut lines: impl Iterator<Item = String>) -> String {
    let text: String = lines.by_ref().take(MAX_DEFINITIONS).map(|line| line + "\n").collect();
    match lines.count() {
        0 if text.is_empty() => "no definitions yet\n".to_owned(),
        0 => text,
        more => format!("{text}left out: {}\n", counted(more, "name")),
    }
}

/// The names that lead to cells, then the cells, then the dangling references.
pub fn heap_table(snapshot: &Snapshot, is_of_one_value: bool) -> String {
    let names = snapshot.names.iter().filter(|name| is_of_one_value || name.leads_to_cells);
    let mut text: String = names.map(|name| format!("{} = {}\n", name.label, name.value)).collect();
    for (title, variables) in &snapshot.frames {
        let leading = variables.iter().filter(|variable| variable.leads_to_cells);
        text.extend(leading.map(|variable| format!("{} = {}, in {title}\n", variable.label, variable.value)));
    }
    // The search for holders goes only so deep, and does not count the value in question.
    let otherwise = if is_of_one_value { "this value" } else { "a large value" };
    let mut cells = Vec::new();
    let mut dangling = Vec::new();
    for node in &snapshot.nodes {
        match &node.shape {
            Shape::Cell { reference, status, value, holders } => {
                let slot = reference.key.slot().to_string();
                let version = reference.key.version().to_string();
                let row = vec![
                    node.title.clone(),
                    slot,
                    version,
                    value.clone(),
                    held_by(holders, *status, otherwise),
                ];
                cells.push((reference.loc, row));
            }
            Shape::Dangling { loc, was_allocated, is_reused, holders } => {
                let fate = match (was_allocated, is_reused) {
                    (_, true) => "was freed, and the cell there now is a newer one",
                    (true, _) => "was freed",
                    (false, _) => "was never allocated",
                };
                dangling.push((
                    *loc,
                    format!("dangling: {} {fate}; held by {}\n", node.title, named(holders, otherwise)),
                ));
            }
            Shape::Pair | Shape::Closure => {}
        }
    }
    cells.sort();
    dangling.sort();
    if cells.is_empty() {
        text += if is_of_one_value { "it reaches no cell\n" } else { "the heap is empty\n" };
    } else {
        let heading = ["loc", "slot", "version", "value", "held by"].map(str::to_owned).to_vec();
        text +=
            &columns(&[heading].into_iter().chain(cells.into_iter().map(|(_, row)| row)).collect::<Vec<_>>());
    }
    text.extend(dangling.into_iter().map(|(_, line)| line));
    text.extend(left_out(snapshot.cells_left_out, snapshot.names_left_out).map(|line| line + "\n"));
    text
}

fn named(holders: &Holders, otherwise: &str) -> String {
    if holders.count == 0 { otherwise.to_owned() } else { listed(&holders.first, holders.count) }
}

fn held_by(holders: &Holders, status: Status, otherwise: &str) -> String {
    match (status, holders.count) {
        (Status::StillReachable, 0 | 1) => named(holders, otherwise),
        (Status::StillReachable, _) => format!("{} (aliases)", named(holders, otherwise)),
        (Status::DefinitelyLost | Status::Garbage, 0) => format!("nothing ({})", status.words()),
        _ => format!("{} ({})", named(holders, otherwise), status.words()),
    }
}

/// Rows of equal length as lines, with their columns lined up.
pub fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or_default();
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let padded =
            row.iter().zip(&widths).map(|(text, width)| text.clone() + &" ".repeat(width + 2 - text.width()));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
