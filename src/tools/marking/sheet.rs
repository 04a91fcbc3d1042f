//! A CSV file in which some cells can be changed while every other byte stays as it was.
//!
//! The csv crate does not say where a cell is in the file, or whether it had quotes.

use std::ops::Range;
use std::path::Path;

use crate::host::file::{Unreadable, read_bytes};
use crate::text::decode::{Encoding, decode, with_plain_line_ends};
use crate::text::typography::is_invisible;
use crate::text::{Diagnostic, ErrorKind};

const SEPARATORS: [char; 3] = ['\t', ';', ','];
/// How many rows of titles may stand above the headings.
const MAX_TITLE_ROWS: usize = 20;

/// Where each cell is in the text, with its quotes.
type Row = Vec<Range<usize>>;

pub struct Sheet {
    text: String,
    encoding: Encoding,
    pub separator: char,
    /// Without titles and empty rows.
    rows: Vec<Row>,
}

impl Sheet {
    /// The headings are in the first row that has a cell for which `is_key` holds. That is given the cell in lower case.
    pub fn read(path: &Path, is_key: impl Fn(&str) -> bool) -> Result<Sheet, Diagnostic> {
        let name = path.display().to_string();
        let bytes = read_bytes(path).map_err(|cause| cause.diagnostic(&name))?;
        let (text, encoding) = decode(&bytes).map_err(|format| {
            Unreadable::NotText(format).diagnostic(&name).without_help().help("save or export it as CSV")
        })?;
        let refusal = |cause: &str| {
            Diagnostic::error(ErrorKind::File, format!("cannot read `{name}`: {cause}"))
                .help("save or export it again as CSV")
        };
        if encoding.encode(&text) != bytes {
            return Err(refusal("it mixes encodings"));
        }
        let sheet = Sheet::of(text, encoding, is_key);
        let is_unclosed = |range: &&Range<usize>| {
            let cell = sheet.text[(*range).clone()].trim();
            cell.starts_with('"')
                && (cell.len() == 1 || !cell.ends_with('"'))
                && (range.end == sheet.text.len() || cell.contains(['\n', '\r']))
        };
        match sheet.rows.iter().flatten().find(is_unclosed) {
            Some(range) => {
                Err(refusal(&format!("the quote on line {} is never closed", sheet.line_at(range.start))))
            }
            None => Ok(sheet),
        }
    }

    fn of(text: String, encoding: Encoding, is_key: impl Fn(&str) -> bool) -> Sheet {
        let from_headings = |separator: char| {
            let mut rows = cells(&text, separator);
            let top = &rows[..rows.len().min(MAX_TITLE_ROWS)];
            let filled =
                |row: &Row| row.iter().filter(|&cell| !content(&text[cell.clone()]).is_empty()).count();
            let has_key = |row: &Row| {
                filled(row) > 1 && row.iter().any(|cell| is_key(&content(&text[cell.clone()]).to_lowercase()))
            };
            let with_key = top.iter().position(has_key);
            // Without a known heading, a title is a row that is less than half as full as another.
            let most = top.iter().map(filled).max().unwrap_or_default();
            let start = with_key.or(top.iter().position(|row| 2 * filled(row) > most)).unwrap_or_default();
            rows.drain(..start);
            (with_key.is_some(), separator, rows)
        };
        let best = SEPARATORS
            .map(from_headings)
            .into_iter()
            .max_by_key(|(has_key, _, rows)| (*has_key, rows.first().map(Vec::len)));
        let (_, separator, rows) = best.unwrap_or_default();
        Sheet { text, encoding, separator, rows }
    }

    pub fn headings(&self) -> Vec<String> {
        (0..self.width(0)).map(|column| self.cell(0, column)).collect()
    }

    /// The number of the row's line in the file.
    pub fn line(&self, row: usize) -> usize {
        self.line_at(self.rows[row][0].start)
    }

    fn line_at(&self, offset: usize) -> usize {
        with_plain_line_ends(&self.text[..offset]).matches('\n').count() + 1
    }

    /// The heading is row 0.
    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, Vec::len)
    }

    /// Without its quotes or the spaces around it. It is empty if there is no such cell.
    pub fn cell(&self, row: usize, column: usize) -> String {
        let range = self.rows.get(row).and_then(|row| row.get(column));
        range.map(|range| content(&self.text[range.clone()])).unwrap_or_default()
    }

    /// The text with new numbers in one column. `changes` are in order of row.
    pub fn with_numbers(&self, column: usize, changes: &[(usize, String)]) -> String {
        let mut text = String::new();
        let mut end = 0;
        for (row, number) in changes {
            let cells = &self.rows[*row];
            // A spreadsheet may leave out the empty cells at the end of a row.
            let row_end = cells[cells.len() - 1].end;
            let range = cells.get(column).cloned().unwrap_or(row_end..row_end);
            text += &self.text[end..range.start];
            text.extend(std::iter::repeat_n(self.separator, (column + 1).saturating_sub(cells.len())));
            let needs_quotes = self.text[range.clone()].starts_with('"') || number.contains(self.separator);
            text += &if needs_quotes { format!("\"{number}\"") } else { number.clone() };
            end = range.end;
        }
        text + &self.text[end..]
    }

    pub fn encoded(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text)
    }
}

/// With either decimal mark.
pub fn as_number(cell: &str) -> Option<f64> {
    let starts_well = cell.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
    cell.replace(',', ".").parse().ok().filter(|number: &f64| starts_well && number.is_finite())
}

/// In lower case. A program that has taken ids for numbers writes `101.0`.
pub fn as_id(cell: &str) -> String {
    let whole = cell.strip_suffix(".0").filter(|digits| digits.chars().all(|c| c.is_ascii_digit()));
    whole.unwrap_or(cell).to_lowercase()
}

fn content(cell: &str) -> String {
    let is_padding = |c: char| c.is_whitespace() || is_invisible(c);
    let cell = cell.trim_matches(is_padding);
    // Excel keeps the zeros in `="007"`.
    let inside = cell.trim_start_matches('=').strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(cell.to_owned(), |inside| inside.replace("\"\"", "\"").trim_matches(is_padding).to_owned())
}

/// The rows that are not empty. Excel's line `sep=;` is no row.
fn cells(text: &str, separator: char) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut row = Vec::new();
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    let mut is_quoted_cell = None;
    let mut in_quotes = false;
    for (at, c) in text.char_indices().skip_while(|(_, c)| *c == '\u{feff}') {
        if !in_quotes && (c == separator || c == '\n' || c == '\r') {
            row.push(start..at);
            start = at + 1;
            is_quoted_cell = None;
            if c != separator {
                rows.push(std::mem::take(&mut row));
            }
        } else if c != ' ' && *is_quoted_cell.get_or_insert(c == '"') && c == '"' {
            in_quotes = !in_quotes;
        }
    }
    row.push(start..text.len());
    rows.push(row);
    rows.retain(|row| {
        row.iter().any(|cell| !content(&text[cell.clone()]).is_empty())
            && !content(&text[row[0].clone()]).starts_with("sep=")
    });
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_chosen_cells_change() {
        let sheet = Sheet::of(
            "\u{feff}\"a\";b,c;d\r\n\"x;\n\"\"y\"\"\";O\"Brien;\"\"\r\nshort;1\r\nz;2;3".to_owned(),
            Encoding::Utf8,
            |heading| heading == "a",
        );
        assert_eq!([sheet.cell(0, 0), sheet.cell(1, 0), sheet.cell(1, 1)], ["a", "x;\n\"y\"", "O\"Brien"]);
        let text = sheet.with_numbers(2, &[(1, "1,5".to_owned()), (2, "7".to_owned())]);
        assert_eq!(text, "\u{feff}\"a\";b,c;d\r\n\"x;\n\"\"y\"\"\";O\"Brien;\"1,5\"\r\nshort;1;7\r\nz;2;3");
    }
}
