//! A CSV file in which some cells can be changed while every other byte stays as it was.
//!
//! The csv crate does not say where a cell is in the file, or whether it had quotes.

use std::ops::Range;
use std::path::Path;

use crate::host::file::{Unreadable, read_bytes};
use crate::text::decode::{Encoding, decode};
use crate::text::{Diagnostic, ErrorKind};

pub struct Sheet {
    text: String,
    encoding: Encoding,
    separator: char,
    /// Where each cell is in the text, with its quotes.
    rows: Vec<Vec<Range<usize>>>,
}

impl Sheet {
    pub fn read(path: &Path) -> Result<Sheet, Diagnostic> {
        let name = path.display().to_string();
        let bytes = read_bytes(path).map_err(|cause| cause.diagnostic(&name))?;
        let (text, encoding) = decode(&bytes).map_err(|format| {
            let error = Unreadable::NotText(format).diagnostic(&name);
            Diagnostic { footers: Vec::new(), ..error }.help("export the gradebook as CSV")
        })?;
        if encoding.encode(&text) != bytes {
            let message = format!(
                "cannot read `{name}`: it mixes encodings, so it could not be written back unchanged"
            );
            return Err(Diagnostic::error(ErrorKind::File, message).help("export the gradebook again"));
        }
        Ok(Sheet::of(text, encoding))
    }

    fn of(text: String, encoding: Encoding) -> Sheet {
        let split = |separator| (separator, cells(&text, separator));
        let (separator, rows) = ['\t', ';', ',']
            .map(split)
            .into_iter()
            .max_by_key(|(_, rows)| rows.first().map(Vec::len))
            .unwrap_or_default();
        Sheet { text, encoding, separator, rows }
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
        let text =
            self.rows.get(row).and_then(|row| row.get(column)).map_or("", |range| &self.text[range.clone()]);
        let inside = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        inside.map_or(text.to_owned(), |inside| inside.replace("\"\"", "\"")).trim().to_owned()
    }

    /// The text with new numbers in one column. `changes` are in order of row.
    pub fn with_numbers(&self, column: usize, changes: &[(usize, String)]) -> String {
        let (mut text, mut end) = (String::new(), 0);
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

fn cells(text: &str, separator: char) -> Vec<Vec<Range<usize>>> {
    let (mut rows, mut row, mut in_quotes) = (Vec::new(), Vec::new(), false);
    let mut start = text.len() - text.trim_start_matches('\u{feff}').len();
    for (at, c) in text.char_indices().chain([(text.len(), '\n')]) {
        if c == '"' && text[start..].starts_with('"') {
            in_quotes = !in_quotes;
        } else if !in_quotes && (c == separator || c == '\n' || c == '\r') {
            row.push(start..at);
            start = at + 1;
            if c != separator {
                rows.push(std::mem::take(&mut row));
            }
        }
    }
    rows.retain(|row| row.len() > 1);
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
        );
        assert_eq!([sheet.cell(0, 0), sheet.cell(1, 0), sheet.cell(1, 1)], ["a", "x;\n\"y\"", "O\"Brien"]);
        let text = sheet.with_numbers(2, &[(1, "1,5".to_owned()), (2, "7".to_owned())]);
        assert_eq!(text, "\u{feff}\"a\";b,c;d\r\n\"x;\n\"\"y\"\"\";O\"Brien;\"1,5\"\r\nshort;1;7\r\nz;2;3");
    }
}
