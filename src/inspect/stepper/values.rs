//! The values that a page shows. Each is stored once, and changes name it by number.

use std::collections::{BTreeSet, HashMap};

use serde_json::{Value as Json, json};

use crate::inspect::summary::{cell_title, summary};
use crate::reader::Name;
use crate::runtime::{Fate, RefVal, Value};
use crate::source::Sources;
use crate::source::wording::shortened;

const VALUE_WIDTH: usize = 60;
const VARIABLES_SHOWN: usize = 50;
/// How far into a value to look for references.
const SEARCH_BUDGET: usize = 200;

#[derive(Default)]
pub struct Values {
    /// The text, the locations inside, and whether those are all.
    numbers: HashMap<(String, Vec<i64>, bool), usize>,
    /// Locations that were pointed at when they had no cell.
    gone: BTreeSet<i64>,
    /// Whether some variables were left out, so that the page cannot tell which cells are lost.
    pub is_partial: bool,
    /// About what the table takes.
    pub bytes: usize,
}

impl Values {
    pub fn number(&mut self, value: &Value) -> usize {
        let (references, is_whole) = value.references(SEARCH_BUDGET);
        self.gone.extend(references.iter().filter(|it| it.fate() != Fate::Live).map(|it| it.loc));
        let mut locs: Vec<i64> = references.iter().map(|reference| reference.loc).collect();
        locs.sort_unstable();
        locs.dedup();
        let next = self.numbers.len();
        let bytes = 200 + 24 * locs.len();
        *self.numbers.entry((summary(value, VALUE_WIDTH), locs, is_whole)).or_insert_with(|| {
            self.bytes += bytes;
            next
        })
    }

    pub fn variables<'v>(&mut self, mut variables: impl Iterator<Item = (&'v Name, &'v Value)>) -> Json {
        let shown = variables.by_ref().take(VARIABLES_SHOWN);
        let shown = shown.map(|(name, value)| json!([shortened(name, 40), self.number(value)])).collect();
        self.is_partial |= variables.next().is_some();
        shown
    }

    /// The change that gives a cell its content, or with `None` frees it.
    pub fn cell(
        &mut self,
        cell: &RefVal,
        content: Option<&Value>,
        line: Option<String>,
        sources: &Sources,
    ) -> Json {
        let value = content.map(|value| self.number(value));
        json!({ "op": "cell", "loc": cell.loc, "title": cell_title(cell, sources), "value": value, "line": line })
    }

    pub fn table(&self) -> Json {
        let mut table = vec![Json::Null; self.numbers.len()];
        for ((text, locs, is_whole), &number) in &self.numbers {
            table[number] = json!({ "text": text, "locs": locs, "isWhole": is_whole });
        }
        table.into()
    }

    pub fn gone(&self) -> Json {
        json!(self.gone)
    }
}
