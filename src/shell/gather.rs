//! Joins lines into inputs.

use std::mem::take;

use super::command::{Takes, takes};
use crate::reader::{Balance, Lexer, TokenKind, after_prompt};
use crate::source::MAX_SOURCE_BYTES;

const LONGEST_PREAMBLE: usize = 2000;

/// A command, or forms whose brackets close at the end of a line.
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
    unfinished: Option<Input>,
    balance: Balance,
    comments: String,
}

impl Gatherer {
    /// Gives the input that this line completes, unless there is nothing in it but comments.
    pub fn feed(&mut self, line: &str, number: usize) -> Option<Input> {
        let mut input = match self.unfinished.take() {
            Some(input) => Input { text: input.text + "\n" + line, ..input },
            None => Input {
                text: after_prompt(line).to_owned(),
                first_line: number,
                is_complete: false,
                preamble: take(&mut self.comments),
            },
        };
        // A bracket in a file's name opens nothing.
        if input.text.len() > line.len() || matches!(takes(&input.text), None | Some(Takes::Expression)) {
            self.balance.feed(line);
        }
        input.is_complete = self.balance.is_complete();
        let goes_on = !input.is_complete && input.text.len() <= MAX_SOURCE_BYTES;
        self.unfinished = Some(input);
        if goes_on { None } else { self.finish() }
    }

    pub fn is_waiting(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Gives up waiting for more lines.
    pub fn finish(&mut self) -> Option<Input> {
        self.balance = Balance::default();
        let has_content =
            |input: &Input| Lexer::new(&input.text).any(|token| !matches!(token.kind, TokenKind::Comment));
        let input = self.unfinished.take()?;
        if has_content(&input) {
            return Some(input);
        }
        if !input.text.is_empty() && input.preamble.len() < LONGEST_PREAMBLE {
            self.comments = input.preamble + &input.text + "\n";
        }
        None
    }
}
