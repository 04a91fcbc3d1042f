//! Joins lines into inputs.

use std::mem::take;

use super::command::{self, Takes};
use super::embedding;
use super::settings::language_after;
use crate::imperative::{Language, Outline, Progress, progress};
use crate::lang::machine::with_room;
use crate::lang::reader::{TokenKind, is_word_character};
use crate::text::typography::{is_invisible, is_space};
use crate::text::{Balance, Lexer, MAX_SOURCE_BYTES, after_prompt};

const MAX_PREAMBLE: usize = 2000;
/// An unfinished input in another language may be this long.
const MAX_IN_OTHER_LANGUAGES: usize = 1 << 16;
/// Up to this length it is parsed again at every line, and after that only where it may have ended.
const MAX_ALWAYS_PARSED: usize = 1 << 10;
/// How many bytes may be parsed, in all, to find the end of one input.
const PARSING_BUDGET: usize = 1 << 23;
/// An `else` is looked for in this many lines after an `if`.
pub const LINES_BEFORE_ELSE: usize = 100;

/// One command, or some whole lines of code.
#[derive(Clone, Default)]
pub struct Input {
    pub text: String,
    pub first_line: usize,
    pub is_complete: bool,
    /// Then `text` is only its beginning, and it must not run.
    pub is_too_long: bool,
    /// The lines of comments just before it.
    pub preamble: String,
}

#[derive(Default)]
pub struct Gatherer {
    /// The gatherer changes this itself when it sees `:set lang`.
    pub language: Option<Language>,
    unfinished: Option<Input>,
    balance: Balance,
    outline: Outline,
    bytes_parsed: usize,
    comments: String,
}

impl Gatherer {
    pub fn new(language: Option<Language>) -> Gatherer {
        Gatherer { language, ..Gatherer::default() }
    }

    /// The inputs that these lines make. The last may be unfinished.
    pub fn inputs(mut self, lines: &[&str]) -> Vec<Input> {
        let mut inputs = Vec::new();
        for (index, line) in lines.iter().enumerate() {
            inputs.extend(self.feed(line, index + 1, || else_comes_next(&lines[index + 1..])));
        }
        inputs.extend(self.finish());
        inputs
    }

    /// Gives the input that this line completes, unless there is nothing in it but comments.
    /// `else_follows` is asked only where an `else` on a later line could go on with the input.
    pub fn feed(&mut self, line: &str, number: usize, else_follows: impl FnOnce() -> bool) -> Option<Input> {
        let is_first_line = self.unfinished.is_none();
        let mut input = self.unfinished.take().unwrap_or_else(|| Input {
            text: after_prompt(line).to_owned(),
            first_line: number,
            preamble: take(&mut self.comments),
            ..Input::default()
        });
        if !is_first_line && !input.is_too_long {
            input.text = input.text + "\n" + line;
        }
        input.is_complete = match self.language {
            _ if input.text.starts_with(":embed ") => !is_first_line && embedding::content(line).is_none(),
            // A bracket in a file's name opens nothing.
            _ if is_first_line && code_in(&input.text, self.language).is_none() => true,
            None => {
                self.balance.feed(line);
                self.balance.is_complete()
            }
            Some(language) => {
                let code = code_in(&input.text, self.language).unwrap_or_default();
                self.outline.feed(language, if is_first_line { code } else { line });
                let is_complete = self.is_complete_in(language, code, input.is_too_long, else_follows);
                input.is_too_long |= !is_complete
                    && (input.text.len() > MAX_IN_OTHER_LANGUAGES || self.bytes_parsed > PARSING_BUDGET);
                is_complete
            }
        };
        input.is_too_long |= input.text.len() > MAX_SOURCE_BYTES;
        let is_complete = input.is_complete;
        self.unfinished = Some(input);
        if is_complete { self.finish() } else { None }
    }

    fn is_complete_in(
        &mut self,
        language: Language,
        code: &str,
        is_too_long: bool,
        else_follows: impl FnOnce() -> bool,
    ) -> bool {
        let mut parsed = |text: &str| {
            self.bytes_parsed += text.len();
            with_room(|| progress(language, text))
        };
        if code.len() > MAX_ALWAYS_PARSED {
            let may_take_else = matches!(language, Language::TinyC | Language::While) && code.contains("if");
            let goes_on = self.outline.is_open() || may_take_else && else_follows();
            return !goes_on && (is_too_long || parsed(code) != Progress::Unfinished);
        }
        match parsed(code) {
            Progress::Empty => true,
            Progress::Unfinished => false,
            Progress::Finished => {
                let may_take_else =
                    code.contains("if") && parsed(&format!("{code}\nelse")) == Progress::Unfinished;
                !(may_take_else && else_follows())
            }
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Gives up waiting for more lines.
    pub fn finish(&mut self) -> Option<Input> {
        (self.balance, self.outline, self.bytes_parsed) = Default::default();
        let input = self.unfinished.take()?;
        let has_content = match self.language {
            Some(language) => with_room(|| progress(language, &input.text)) != Progress::Empty,
            None => Lexer::new(&input.text).any(|token| !matches!(token.kind, TokenKind::Comment)),
        };
        if has_content || input.is_too_long {
            self.language = language_after(&input.text, self.language);
            return Some(input);
        }
        if !input.text.is_empty() && input.preamble.len() < MAX_PREAMBLE {
            self.comments = input.preamble + &input.text + "\n";
        }
        None
    }
}

/// The input itself, or the expression after a command. `None` for any other command.
fn code_in(text: &str, language: Option<Language>) -> Option<&str> {
    match command::parse(text, language.is_some()) {
        Some(invocation) if invocation.command?.takes == Takes::Expression => Some(invocation.argument),
        Some(_) => None,
        None => Some(text),
    }
}

/// Whether the line starts with `else`. `None` if it has no code, so that a later line must tell.
pub fn starts_with_else(line: &str) -> Option<bool> {
    let line = line.trim_start_matches(is_space);
    if line.is_empty() || line.starts_with("//") {
        return None;
    }
    Some(
        line.strip_prefix("else").is_some_and(|rest| !rest.starts_with(|c| is_word_character(c) || c == '_')),
    )
}

pub fn else_comes_next(lines: &[&str]) -> bool {
    lines.iter().take(LINES_BEFORE_ELSE).find_map(|line| starts_with_else(line)).unwrap_or(false)
}

/// The input on a line that surely starts one. `$a` may be a name.
pub fn after_dollar(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(is_invisible).strip_prefix('$')?;
    rest.starts_with(|c| is_space(c) || c == '(').then_some(rest)
}
