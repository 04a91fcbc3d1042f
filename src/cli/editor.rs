//! The line editor: when an entry is complete, and how it looks.

use std::borrow::Cow;
use std::cell::Cell;
use std::io;

use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor, Event, EventHandler, Helper};

use super::highlight::highlighted;
use super::tab::Tab;
use super::terminal::has_colour;
use crate::runtime::Globals;
use crate::shell::Gatherer;
use crate::syntax::{Builtin, Keyword};

const HISTORY_ENTRIES: usize = 10_000;
/// Colouring redraws the whole entry at each key, which would make a long paste crawl.
const LONGEST_COLOURED: usize = 2000;

pub type LineEditor = Editor<Assistant, FileHistory>;

pub fn new_editor() -> rustyline::Result<LineEditor> {
    let colours = if has_colour(&io::stdout()) { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY_ENTRIES)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(colours);
    let mut editor = Editor::with_config(config.build())?;
    let assistant = Assistant::default();
    editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(assistant.tab.clone())));
    editor.set_helper(Some(assistant));
    Ok(editor)
}

#[derive(Default)]
pub struct Assistant {
    tab: Tab,
    is_entered: Cell<bool>,
}

impl Assistant {
    pub fn learn_names(&self, globals: &Globals) {
        let standard = globals.standard_names().chain(Builtin::NAMES.iter().chain(Keyword::NAMES).copied());
        self.tab
            .set_names(globals.iter().map(|(name, _)| &**name).chain(standard).map(str::to_owned).collect());
    }
}

impl Helper for Assistant {}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mut gatherer = Gatherer::default();
        context.input().split(['\n', '\r']).for_each(|line| drop(gatherer.feed(line, 1)));
        Ok(if gatherer.is_waiting() { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_COLOURED {
            line.into()
        } else {
            highlighted(line, (!self.is_entered.get()).then_some(cursor)).into()
        }
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_entered.set(kind == CmdKind::ForcedRefresh);
        line.len() <= LONGEST_COLOURED
    }
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        self.tab.complete(&line[..cursor])
    }
}
