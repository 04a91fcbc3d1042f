//! Ctrl-R, which searches the history. rustyline's own search would end at a paste.

use rustyline::{KeyCode, KeyEvent, Modifiers};

use crate::text::wording::shortened;

pub struct Search {
    wanted: String,
    /// The entry as it was before the search.
    typed: String,
    /// The index of the last entry that was found.
    found: Option<usize>,
    has_failed: bool,
    is_in_paste: bool,
}

/// What a key has done to a search.
pub enum Progress {
    /// It goes on, and shows this entry.
    Shows(String),
    /// It is over, and leaves this text to be edited.
    Leaves(String),
    /// The key is not the search's own. The entry that was found stays, and the key does what it always does.
    Ended,
}

impl Search {
    pub fn new(typed: String) -> Search {
        Search { wanted: String::new(), typed, found: None, has_failed: false, is_in_paste: false }
    }

    pub fn take_key(&mut self, KeyEvent(code, modifiers): KeyEvent, history: &[String]) -> Progress {
        let mut end = self.found.map_or(history.len(), |index| index + 1);
        match (code, modifiers) {
            (KeyCode::BracketedPasteStart, _) => self.is_in_paste = true,
            (KeyCode::BracketedPasteEnd, _) => {
                self.is_in_paste = false;
                // A line that is copied whole has its end, and no entry has that.
                self.wanted.truncate(self.wanted.trim_end_matches('\n').len());
            }
            (KeyCode::Enter, _) if self.is_in_paste => self.wanted.push('\n'),
            (KeyCode::Tab, _) if self.is_in_paste => self.wanted.push('\t'),
            (KeyCode::Char(c), Modifiers::NONE) => self.wanted.push(c),
            (KeyCode::Backspace, Modifiers::NONE) | (KeyCode::Char('H'), Modifiers::CTRL) => {
                self.wanted.pop();
                end = history.len();
            }
            (KeyCode::Char('R'), Modifiers::CTRL) => end = self.found.unwrap_or(end),
            (KeyCode::Char('S'), Modifiers::CTRL) => {
                let newer = (end..history.len()).find(|&index| history[index].contains(&self.wanted));
                end = newer.map_or(end, |index| index + 1);
            }
            (KeyCode::Char('G'), Modifiers::CTRL) => return Progress::Leaves(self.typed.clone()),
            // Moving the cursor would not redraw the entry, and the search would still be shown.
            (
                KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down | KeyCode::End | KeyCode::Esc,
                _,
            )
            | (KeyCode::Char('E'), Modifiers::CTRL) => return Progress::Leaves(self.entry(history)),
            _ if self.is_in_paste => {}
            _ => return Progress::Ended,
        }
        if !self.is_in_paste {
            let found = history[..end].iter().rposition(|entry| entry.contains(&self.wanted));
            self.has_failed = found.is_none();
            self.found = found.or(self.found);
        }
        Progress::Shows(self.entry(history))
    }

    fn entry(&self, history: &[String]) -> String {
        self.found.map_or(&self.typed, |index| &history[index]).clone()
    }

    /// What is shown under the entry.
    pub fn status(&self) -> String {
        let failed = if self.has_failed { "failed " } else { "" };
        let wanted = shortened(&self.wanted, 60);
        format!("\n({failed}reverse-i-search)`{wanted}'")
    }
}
