//! Joins lines into inputs.

use std::mem::take;

use super::command::{self, Takes};
use super::embedding;
use super::settings::language_after;
use crate::imperative::{Progress, progress};
use crate::machine::with_room;
use crate::reader::{Balance, Lexer, TokenKind, after_prompt};
use crate::source::{Language, MAX_SOURCE_BYTES};

const LONGEST_PREAMBLE: usize = 2000;
/// An input in another language is parsed again for each line.
const LONGEST_IN_OTHER_LANGUAGES: usize = 1 << 16;

/// A command, or code that is complete at the end of a line.
#[derive(Clone)]
pub struct Input {
    pub text: String,
    pub first_line: usize,
    pub is_complete: bool,
    /// The lines of comments just before it.
    pub preamble: String,
}

#[derive(Default)]
pub struct Gatherer {
    /// It follows each `:set lang` by itself.
    pub language: Option<Language>,
    unfinished: Option<Input>,
    balance: Balance,
    comments: String,
}

impl Gatherer {
    pub fn new(language: Option<Language>) -> Gatherer {
        Gatherer { language, ..Gatherer::default() }
    }

    /// Gives the input that this line completes, unless there is nothing in it but comments.
    pub fn feed(&mut self, line: &str, number: usize) -> Option<Input> {
        let mut input = self.unfinished.take().map_or_else(
            || Input {
                text: after_prompt(line).to_owned(),
                first_line: number,
                is_complete: false,
                preamble: take(&mut self.comments),
            },
            |input| Input { text: input.text + "\n" + line, ..input },
        );
        if input.text.starts_with(":embed ") {
            input.is_complete = input.text.len() > line.len() && embedding::content(line).is_none();
            let goes_on = !input.is_complete && input.text.len() <= MAX_SOURCE_BYTES;
            self.unfinished = Some(input);
            return if goes_on { None } else { self.finish() };
        }
        // A bracket in a file's name opens nothing.
        let code = match command::parse(&input.text, self.language.is_some()) {
            _ if self.language.is_none() && input.text.len() > line.len() => Some(line),
            Some(invocation) => {
                invocation.command.filter(|it| it.takes == Takes::Expression).map(|_| invocation.argument)
            }
            None => Some(&*input.text),
        };
        let (is_complete, longest) = match (code, self.language) {
            (None, _) => (true, 0),
            (Some(code), Some(language)) => {
                (with_room(|| progress(language, code)) != Progress::Unfinished, LONGEST_IN_OTHER_LANGUAGES)
            }
            (Some(_), None) => {
                self.balance.feed(line);
                (self.balance.is_complete(), MAX_SOURCE_BYTES)
            }
        };
        input.is_complete = is_complete;
        let goes_on = !is_complete && input.text.len() <= longest;
        self.unfinished = Some(input);
        if goes_on { None } else { self.finish() }
    }

    pub fn is_waiting(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Gives up waiting for more lines.
    pub fn finish(&mut self) -> Option<Input> {
        self.balance = Balance::default();
        let input = self.unfinished.take()?;
        let has_content = match self.language {
            Some(language) => with_room(|| progress(language, &input.text)) != Progress::Empty,
            None => Lexer::new(&input.text).any(|token| !matches!(token.kind, TokenKind::Comment)),
        };
        if has_content {
            self.language = language_after(&input.text, self.language);
            return Some(input);
        }
        if !input.text.is_empty() && input.preamble.len() < LONGEST_PREAMBLE {
            self.comments = input.preamble + &input.text + "\n";
        }
        None
    }
}
