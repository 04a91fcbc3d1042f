//! The line editor, and how an entry looks in it.

use std::borrow::Cow;
use std::cell::Cell;
use std::io;

use colored::Colorize;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::FileHistory;
use rustyline::line_buffer::LineBuffer;
use rustyline::validate::Validator;
use rustyline::{Changeset, ColorMode, CompletionType, Config, Context, Editor, Event, EventHandler, Helper};

use super::highlight::highlighted;
use super::keys::{Keys, Rewrite};
use super::terminal::has_colour;
use crate::tools::shell::Entry;

const HISTORY_ENTRIES: usize = 10_000;
/// Colouring redraws the whole entry at each key, which would make a long paste crawl.
const MAX_COLOURED: usize = 2000;

pub type LineEditor = Editor<Assistant, FileHistory>;

pub fn new_editor(keys: &Keys) -> rustyline::Result<LineEditor> {
    let colours = if has_colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY_ENTRIES)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(colours);
    let mut editor = Editor::with_config(config.build())?;
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
    editor.set_helper(Some(Assistant { keys: keys.clone(), is_entered: Cell::new(false) }));
    Ok(editor)
}

pub struct Assistant {
    keys: Keys,
    is_entered: Cell<bool>,
}

impl Helper for Assistant {}

impl Validator for Assistant {}

/// It is shown after the entry, and no key makes it part of that.
pub struct Remark(String);

impl Hint for Remark {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Remark;

    fn hint(&self, entry: &str, _: usize, _: &Context) -> Option<Remark> {
        if let Some(search) = &self.keys.state().search {
            return Some(Remark(search.status()));
        }
        let open = (entry.contains('\n') && entry.len() <= MAX_COLOURED)
            .then(|| Entry(entry, self.keys.state().names.language).open_brackets());
        open.filter(|&open| open > 0).map(|open| Remark(format!("   // {open} open")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > MAX_COLOURED {
            line.into()
        } else {
            highlighted(line, (!self.is_entered.get()).then_some(cursor), self.keys.state().names.language)
                .into()
        }
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        line.len() <= MAX_COLOURED
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let state = self.keys.state();
        Ok(if state.rewrite.is_some() {
            (cursor, vec![String::new()])
        } else {
            state.names.complete(&line[..cursor])
        })
    }

    fn update(&self, line: &mut LineBuffer, start: usize, elected: &str, changes: &mut Changeset) {
        match self.keys.state().rewrite.take() {
            None => line.replace(start..line.pos(), elected, changes),
            Some(Rewrite::Before(start, text)) => {
                line.replace(line.floor_char_boundary(start.min(line.pos()))..line.pos(), &text, changes)
            }
            Some(Rewrite::Whole(text)) => line.replace(0..line.len(), &text, changes),
        }
    }
}
