//! Words that several views share.

use crate::imperative::cell_name;
use crate::lang::runtime::RefVal;
use crate::text::Sources;
pub use crate::text::values::{signature, summary};
use crate::text::wording::{counted, shortened};

/// `loc:0`, or `loc:0 (x)` for the cell of another language's variable.
pub fn cell_title(cell: &RefVal, sources: &Sources) -> String {
    cell_name(cell, sources)
        .map_or_else(|| cell.to_string(), |name| format!("{cell} ({})", shortened(name, 20)))
}

/// `left out: 12 cells and 1 name`, unless nothing is.
pub fn left_out(cells: usize, names: usize) -> Option<String> {
    let counts = [(cells, "cell"), (names, "name")].into_iter().filter(|(count, _)| *count > 0);
    let parts: Vec<String> = counts.map(|(count, noun)| counted(count, noun)).collect();
    (!parts.is_empty()).then(|| format!("left out: {}", parts.join(" and ")))
}
