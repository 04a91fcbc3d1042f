//! What Enter, Tab, Up and Down do.
//!
//! A terminal without bracketed paste sends a paste as keys, and its tabs and indentation must stay as they are. Only
//! the next key can tell: if it comes faster than anyone types, the completion or the indentation is taken back.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

use super::search::{Progress, Search};
use super::window;
use crate::cli::tab::start_of_completion;
use crate::tools::shell::completion::path_start;
use crate::tools::shell::{Entry, Names};

/// No one types two keys this close together.
pub const BETWEEN_PASTED_KEYS: Duration = Duration::from_millis(25);
/// People look at a completion before they go on, so this can leave room for a busy machine.
const AFTER_A_PASTED_TAB: Duration = Duration::from_millis(100);

/// Shared by the editor's completer and its key handler.
#[derive(Clone, Default)]
pub struct Keys(Arc<Mutex<State>>);

#[derive(Default)]
pub struct State {
    pub names: Names,
    pub history: Vec<String>,
    pub first_key: Option<Instant>,
    last_key: Option<Instant>,
    guess: Option<Guess>,
    recall: Option<Recall>,
    pub search: Option<Search>,
    /// Whether the cursor has been sent above the window, where rustyline cannot show it.
    pub needs_editor: bool,
    /// rustyline lets only a completer change the text freely, so the next completion makes this change.
    pub rewrite: Option<Rewrite>,
}

/// What the last key added. It is taken back if the next key shows that this was a paste.
enum Guess {
    Completion {
        start: usize,
        word: String,
    },
    Indentation {
        start: usize,
    },
    /// An editor sends each line after a pause, so the first space of its indentation looks typed, and only the
    /// next key can tell.
    FirstKey {
        start: usize,
        key: char,
    },
}

pub enum Rewrite {
    /// From this offset up to the cursor.
    Before(usize, String),
    Whole(String),
}

/// Where Up and Down have got to.
struct Recall {
    typed: String,
    index: usize,
}

impl Keys {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let (before, after) = context.line().split_at(context.pos());
        self.state().handle(*event.get(0)?, before, after)
    }
}

impl State {
    pub fn start_entry(&mut self, names: Names) {
        *self = State { names, history: std::mem::take(&mut self.history), ..State::default() };
    }

    fn handle(&mut self, key: KeyEvent, before: &str, after: &str) -> Option<Cmd> {
        use KeyCode::{Char, Down, Enter, Tab, Up};
        const NONE: Modifiers = Modifiers::NONE;
        self.first_key.get_or_insert_with(Instant::now);
        let pause = self.last_key.replace(Instant::now()).map_or(Duration::MAX, |last| last.elapsed());
        let is_pasted = pause < BETWEEN_PASTED_KEYS;
        let key = match key {
            KeyEvent(Char('J' | 'M'), Modifiers::CTRL) => KeyEvent(Enter, NONE),
            KeyEvent(Char('J' | 'M'), Modifiers::CTRL_ALT) => KeyEvent(Enter, Modifiers::ALT),
            KeyEvent(Char('P'), Modifiers::CTRL) => KeyEvent(Up, NONE),
            KeyEvent(Char('N'), Modifiers::CTRL) => KeyEvent(Down, NONE),
            other => other,
        };
        if let Some(text) = self.searched(key, before, after) {
            self.guess = None;
            return self.rewritten(Rewrite::Whole(text));
        }
        if is_out_of_sight(key, before, after) {
            let entry = format!("{before}{after}");
            // Someone who is only looking through the history goes on to the entry before.
            if key.0 == Up
                && self.recall.as_ref().is_some_and(|it| self.history.get(it.index) == Some(&entry))
            {
                return self
                    .recall(&entry, true)
                    .filter(|command| *command != Cmd::Noop)
                    .or_else(|| self.leave_for_editor());
            }
            return self.leave_for_editor();
        }
        if let Some(Guess::Indentation { start }) = self.guess {
            match key {
                // The pasted text then arrives as keys.
                KeyEvent(KeyCode::BracketedPasteStart, _) => {
                    return self.rewritten(Rewrite::Before(start, String::new()));
                }
                KeyEvent(Char(' ') | Tab, NONE) if !is_pasted => {
                    let key = if let Char(key) = key.0 { key } else { '\t' };
                    self.guess = Some(Guess::FirstKey { start, key });
                    return Some(Cmd::Insert(1, key.into()));
                }
                _ => {}
            }
        }
        let guess = self.guess.take().filter(|guess| match guess {
            Guess::Completion { .. } => pause < AFTER_A_PASTED_TAB,
            Guess::Indentation { .. } | Guess::FirstKey { .. } => is_pasted,
        });
        let KeyEvent(code, modifiers) = key;
        match (code, modifiers, guess) {
            (Tab, NONE, Some(Guess::Indentation { start })) => {
                self.rewritten(Rewrite::Before(start, "\t".into()))
            }
            (Char(next), NONE, Some(Guess::Indentation { start })) => {
                self.rewritten(Rewrite::Before(start, next.into()))
            }
            (Tab, NONE, Some(Guess::FirstKey { start, key })) => {
                self.rewritten(Rewrite::Before(start, format!("{key}\t")))
            }
            (Char(next), NONE, Some(Guess::FirstKey { start, key })) => {
                self.rewritten(Rewrite::Before(start, format!("{key}{next}")))
            }
            (Char('O'), Modifiers::CTRL, _) => Some(Cmd::AcceptLine),
            (KeyCode::BracketedPasteEnd, ..) => Some(Cmd::Noop),
            (Tab, NONE, Some(guess)) => self.guess.replace(guess).is_none().then_some(Cmd::Noop),
            (Char(next), NONE, Some(Guess::Completion { start, word })) if next != ' ' && next != ')' => {
                self.rewritten(Rewrite::Before(start, format!("{word}\t{next}")))
            }
            (Tab, NONE, None) => Some(self.tab(before, is_pasted)),
            (Enter, NONE, _)
                if !after.contains('\n')
                    && Entry(&format!("{before}{after}"), self.names.language).is_complete() =>
            {
                Some(Cmd::AcceptLine)
            }
            (Enter, ..) => self.new_line(before, after),
            (Up, NONE, _) if !before.contains('\n') => self.recall(&format!("{before}{after}"), true),
            (Down, NONE, _) if !after.contains('\n') => self.recall(&format!("{before}{after}"), false),
            _ => None,
        }
    }

    /// The entry to show, if the key belongs to a search of the history.
    fn searched(&mut self, key: KeyEvent, before: &str, after: &str) -> Option<String> {
        let Some(mut search) = self.search.take() else {
            let typed = (key == KeyEvent::ctrl('R')).then(|| format!("{before}{after}"));
            self.search = typed.clone().map(Search::new);
            return typed;
        };
        match search.take_key(key, &self.history) {
            Progress::Shows(entry) => {
                self.search = Some(search);
                Some(entry)
            }
            Progress::Leaves(text) => Some(text),
            Progress::Ended => None,
        }
    }

    fn leave_for_editor(&mut self) -> Option<Cmd> {
        self.needs_editor = true;
        Some(Cmd::AcceptLine)
    }

    fn rewritten(&mut self, rewrite: Rewrite) -> Option<Cmd> {
        self.rewrite = Some(rewrite);
        Some(Cmd::Complete)
    }

    fn new_line(&mut self, before: &str, after: &str) -> Option<Cmd> {
        let line = before.rfind('\n').map(|at| at + 1).filter(|&at| before[at..].trim().is_empty());
        let start = line.unwrap_or(before.len());
        let spaces_after = after.len() - after.trim_start_matches(' ').len();
        self.guess = Some(Guess::Indentation { start: start + 1 });
        let indentation =
            " ".repeat(Entry(before, self.names.language).indentation().saturating_sub(spaces_after));
        self.rewritten(Rewrite::Before(start, format!("\n{indentation}")))
    }

    fn tab(&mut self, before: &str, is_pasted: bool) -> Cmd {
        let Some(start) = start_of_completion(&self.names, before, is_pasted) else {
            return Cmd::Insert(1, "\t".to_owned());
        };
        if path_start(before).is_none() {
            self.guess = Some(Guess::Completion { start, word: before[start..].to_owned() });
        }
        Cmd::Complete
    }

    /// Shows the next older or newer entry that starts with what was typed. After the newest comes that text again.
    fn recall(&mut self, shown: &str, is_older: bool) -> Option<Cmd> {
        let history = &self.history;
        let going_on =
            self.recall.take().filter(|it| history.get(it.index).is_some_and(|entry| entry == shown));
        let Recall { typed, index } =
            going_on.unwrap_or(Recall { typed: shown.to_owned(), index: history.len() });
        let fits = |&at: &usize| history[at].starts_with(&typed) && history[at] != shown;
        let index = if is_older {
            (0..index).rfind(fits).unwrap_or(index)
        } else {
            (index + 1..history.len()).find(fits).unwrap_or(history.len())
        };
        let text = history.get(index).unwrap_or(&typed).clone();
        self.recall = Some(Recall { typed, index });
        if text == shown { Some(Cmd::Noop) } else { self.rewritten(Rewrite::Whole(text)) }
    }
}

/// Whether the key would move to, or work on, a line that is above the window.
fn is_out_of_sight(KeyEvent(code, modifiers): KeyEvent, before: &str, after: &str) -> bool {
    let this_line = before.rfind('\n').map_or(0, |at| at + 1);
    let start = match (code, modifiers) {
        (KeyCode::Char('C' | 'O'), Modifiers::CTRL) | (KeyCode::Down, _) => return false,
        (KeyCode::Up, _) if this_line > 0 => before[..this_line - 1].rfind('\n').map_or(0, |at| at + 1),
        _ => before.len(),
    };
    window::is_too_tall(&format!("{}{after}", &before[start..]))
}
