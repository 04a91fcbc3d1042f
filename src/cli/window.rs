//! What fits in the window. A long value must not push its entry off the screen.

use std::io;

use terminal_size::{Height, Width, terminal_size_of};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::text::wording::{grouped, wrapped};

/// The columns and rows of the window that standard output goes to.
pub fn size() -> Option<(usize, usize)> {
    terminal_size_of(io::stdout()).map(|(Width(columns), Height(rows))| (columns.into(), rows.into()))
}

/// Whether the end of an entry, from the cursor on, fills so many rows that the cursor is above the window.
pub fn is_too_tall(rest: &str) -> bool {
    size().is_some_and(|(columns, rows)| rows > 1 && rows_of(rest, columns) > rows)
}

fn rows_of(entry: &str, columns: usize) -> usize {
    entry.split('\n').map(|line| (line.width() + 2) / columns + 1).sum()
}

/// One value on its way to the window.
pub struct Cut {
    room: usize,
    characters_left_out: usize,
}

impl Cut {
    pub fn under(entry: &str) -> Option<Cut> {
        const NOTE_AND_PROMPT_ROWS: usize = 4;
        let (columns, rows) = size()?;
        let rows = rows.saturating_sub(rows_of(entry, columns) + NOTE_AND_PROMPT_ROWS).max(2);
        Some(Cut { room: rows * columns - 1, characters_left_out: 0 })
    }

    /// The part of the value's next piece that fits.
    pub fn kept<'t>(&mut self, text: &'t str) -> &'t str {
        let is_past = |&(_, c): &(usize, char)| {
            let rest = self
                .room
                .checked_sub(c.width().unwrap_or_default())
                .filter(|_| self.characters_left_out == 0);
            rest.map(|rest| self.room = rest).is_none()
        };
        let (kept, rest) = text.split_at(text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at));
        self.characters_left_out += rest.trim_end_matches('\n').chars().count();
        kept
    }

    /// What to print after the value.
    pub fn ending(&self) -> Option<String> {
        let count = grouped(self.characters_left_out);
        let note = format!("({count} more characters; `(display _)` shows it all)");
        (self.characters_left_out > 0).then(|| format!("…\n{}\n", wrapped(&note, size().map(|it| it.0), "")))
    }
}
