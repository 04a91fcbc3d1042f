//! What the Tab key does.
//!
//! A terminal without bracketed paste sends a pasted tab as a key, and it must stay a tab. Only the next key can
//! tell: if it comes faster than anyone types, the completion is taken back.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rustyline::completion::Pair;
use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, RepeatCount,
};

use crate::reader::{Lexer, TokenKind};
use crate::shell::{COMMANDS, SETTINGS, Takes, takes};
use crate::source::path;

/// No one types two keys this close together.
const BETWEEN_PASTED_KEYS: Duration = Duration::from_millis(25);
/// People look at a completion before they go on, so this can leave room for a busy machine.
const AFTER_A_PASTED_TAB: Duration = Duration::from_millis(100);

/// Shared by the editor's completer and its key handler.
#[derive(Clone, Default)]
pub struct Tab(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    names: Vec<String>,
    last_key: Option<Instant>,
    /// The word that the last key completed, and where it starts.
    completed: Option<(usize, String)>,
    /// The next completion must put this text there.
    correction: Option<(usize, String)>,
}

impl Tab {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_names(&self, names: Vec<String>) {
        *self.state() = State { names, ..State::default() };
    }

    /// Where the word before the cursor starts, and what it may become.
    pub fn complete(&self, before: &str) -> rustyline::Result<(usize, Vec<Pair>)> {
        let mut state = self.state();
        let pair = |text: &str| Pair { display: text.to_owned(), replacement: text.to_owned() };
        if let Some((start, text)) = state.correction.take() {
            return Ok((start, vec![pair(&text)]));
        }
        if let Some(start) = path_start(before) {
            return Ok((
                start,
                paths_starting_with(&before[start..]).iter().map(|path| pair(path)).collect(),
            ));
        }
        Ok((before.len() - last_word(before).len(), state.candidates(before).into_iter().map(pair).collect()))
    }
}

impl ConditionalEventHandler for Tab {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        let mut state = self.state();
        let pause = state.last_key.replace(Instant::now()).map_or(Duration::MAX, |last| last.elapsed());
        let is_pasted = pause < BETWEEN_PASTED_KEYS;
        match (*event.get(0)?, state.completed.take().filter(|_| pause < AFTER_A_PASTED_TAB)) {
            (KeyEvent(KeyCode::Tab, Modifiers::NONE), Some((start, word))) => {
                state.completed = Some((start, word));
                Some(Cmd::Noop)
            }
            (KeyEvent(KeyCode::Tab, Modifiers::NONE), None) => {
                Some(state.tab(&context.line()[..context.pos()], is_pasted))
            }
            (KeyEvent(KeyCode::Char(next), Modifiers::NONE), Some((start, word)))
                if next != ' ' && next != ')' =>
            {
                state.correction = Some((start, format!("{word}\t{next}")));
                Some(Cmd::Complete)
            }
            _ => None,
        }
    }
}

impl State {
    fn tab(&mut self, before: &str, is_pasted: bool) -> Cmd {
        if path_start(before).is_some() {
            return Cmd::Complete;
        }
        let word = last_word(before);
        let earlier = &before[..before.len() - word.len()];
        let candidates = self.candidates(before);
        let is_whole = candidates.contains(&word)
            || earlier.trim_end().ends_with("(define")
            || earlier.split(is_delimiter).any(|it| it == word);
        let is_text = Lexer::new(before).last().is_some_and(|token| {
            matches!(token.kind, TokenKind::UnclosedText | TokenKind::Comment | TokenKind::UnclosedComment)
        });
        if word.is_empty() || is_text || (is_pasted && (is_whole || candidates.is_empty())) {
            return Cmd::Insert(1, "\t".to_owned());
        }
        self.completed = Some((earlier.len(), word.to_owned()));
        Cmd::Complete
    }

    fn candidates(&self, before: &str) -> Vec<&str> {
        let word = last_word(before);
        let mut candidates: Vec<&str> = match before {
            _ if word.starts_with(':') => COMMANDS.iter().map(|command| command.name).collect(),
            _ if before.starts_with(":set ") => SETTINGS.into_iter().chain(["on", "off"]).collect(),
            _ => self.names.iter().map(String::as_str).collect(),
        };
        candidates.retain(|candidate| candidate.starts_with(word));
        candidates.sort_unstable();
        candidates.dedup();
        candidates
    }
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]".contains(c)
}

fn last_word(before: &str) -> &str {
    before.rsplit(is_delimiter).next().unwrap_or_default()
}

/// Where the path starts, if the cursor is after a command or a function that takes one.
fn path_start(before: &str) -> Option<usize> {
    if before.starts_with("run ") || takes(before) == Some(Takes::File) {
        let (_, path) = before.split_once([' ', '\t'])?;
        return Some(before.len() - path.trim_start_matches([' ', '"']).len());
    }
    let (call, _) = before.rsplit_once('"')?;
    ["(require", "(read"].iter().any(|function| call.trim_end().ends_with(function)).then_some(call.len() + 1)
}

/// The prompt takes a path as it stands, so nothing is escaped.
fn paths_starting_with(typed: &str) -> Vec<String> {
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries =
        std::fs::read_dir(path::locate(&format!("{folder}."), None)).into_iter().flatten().flatten();
    let completed = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| name.starts_with(start))?;
        Some(format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    let mut paths: Vec<String> = entries.filter_map(completed).collect();
    paths.sort();
    paths
}
