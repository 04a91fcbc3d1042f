//! A transcript's text to its inputs and their expected answers.

use std::path::{Path, PathBuf};

use super::markdown::{self, Block};
use crate::host::file::{Unreadable, read_bytes};
use crate::host::path;
use crate::imperative::Language;
use crate::text::Diagnostic;
use crate::text::decode::{Encoding, byte_lines, decode};
use crate::text::typography::{is_invisible, is_space};
use crate::tools::shell::{
    Action, Gatherer, Input, Question, action, after_dollar, command, else_comes_next, language_after,
};

pub struct Transcript {
    pub path: PathBuf,
    pub exchanges: Vec<Exchange>,
    /// Exactly as in the file, each with its end, so that an update can leave the rest alone.
    pub lines: Vec<String>,
    pub(super) encoding: Encoding,
    pub is_markdown: bool,
}

#[derive(Clone)]
pub struct Exchange {
    pub input: Input,
    /// The number of the input's last line.
    pub last_line: usize,
    /// The spaces and quote marks before each line of its session.
    pub indent: String,
    pub expected: Vec<Expected>,
}

#[derive(Clone)]
pub struct Expected {
    pub line: usize,
    pub text: String,
    pub follows_blank: bool,
}

impl Exchange {
    /// `None` unless the input is a `:question`.
    pub fn question(&self) -> Option<Result<Question, Diagnostic>> {
        let invocation = command::parse(&self.input.text, false)?;
        (invocation.command?.action == Action::Question).then(|| Question::parse(invocation.argument))
    }
}

impl Transcript {
    pub fn read(path: &Path) -> Result<Transcript, Diagnostic> {
        let decoded = read_bytes(path).and_then(|bytes| decode(&bytes).map_err(Unreadable::NotText));
        let (text, encoding) = decoded.map_err(|cause| cause.diagnostic(&path.display().to_string()))?;
        Ok(Transcript::parse(path, &text, encoding))
    }

    pub fn parse(path: &Path, text: &str, encoding: Encoding) -> Transcript {
        let lines = lines_with_ends(text);
        let bare: Vec<&str> = lines.iter().map(|line| line.trim_end_matches(['\r', '\n'])).collect();
        let blocks = markdown::blocks(&bare);
        let has_blocks = !blocks.is_empty();
        let mut sessions: Vec<Block> = blocks.into_iter().filter(is_session).collect();
        let first_input = bare.iter().position(|line| after_dollar(line.trim_start()).is_some());
        let is_markdown = match (path::extension(path).as_str(), sessions.first()) {
            ("md" | "markdown", _) => has_blocks,
            (_, Some(block)) => {
                first_input.is_none_or(|at| at >= block.start && at < block.start + block.lines.len())
            }
            (_, None) => false,
        };
        if !is_markdown {
            sessions = vec![Block { start: 0, kind: "", lines: bare.clone() }];
        }
        let (mut languages, mut exchanges) = (Languages::default(), Vec::new());
        for block in sessions {
            for mut exchange in exchanges_in(&block.lines, block.start + 1, &mut languages) {
                let index = exchange.input.first_line - 1;
                let quote_marks = &bare[index][..bare[index].len() - block.lines[index - block.start].len()];
                exchange.indent.insert_str(0, quote_marks);
                exchanges.push(exchange);
            }
        }
        Transcript { path: path.to_owned(), exchanges, lines, encoding, is_markdown }
    }

    /// The language that the inputs are in after the opening and the leading settings of `exchanges`.
    pub fn language_at(&self, exchanges: &[Exchange]) -> Option<Language> {
        let settings = exchanges.iter().take_while(|it| action(&it.input.text) == Some(Action::Set));
        let opening = self.opening_and_questions().0.into_iter().flatten();
        opening.chain(settings).fold(None, |language, it| language_after(&it.input.text, language))
    }

    /// The inputs before the first `:question`, if there is one, and the rest.
    pub fn opening_and_questions(&self) -> (Option<&[Exchange]>, &[Exchange]) {
        let first = self.exchanges.iter().position(|it| action(&it.input.text) == Some(Action::Question));
        (first.map(|at| &self.exchanges[..at]), &self.exchanges[first.unwrap_or_default()..])
    }
}

/// A shell has a `$` prompt too, and its commands do not start with a bracket or a colon.
fn is_session(block: &Block) -> bool {
    let is_shell = ["sh", "bash", "zsh", "shell", "console", "powershell"].contains(&block.kind);
    let mut inputs = block.lines.iter().filter_map(|line| after_dollar(line.trim_start()));
    inputs.any(|input| !is_shell || input.trim_start().starts_with(['(', ':']))
}

/// Follows the language of the inputs, which decides where each ends.
#[derive(Default)]
struct Languages {
    current: Option<Language>,
    /// What it was at the first question, and so is at the start of each.
    opening: Option<Option<Language>>,
}

impl Languages {
    fn follow(&mut self, input: &str) {
        self.current = match action(input) {
            Some(Action::Question) => *self.opening.get_or_insert(self.current),
            Some(Action::Reset | Action::Drill) => self.opening.flatten(),
            _ => language_after(input, self.current),
        };
    }
}

fn exchanges_in(lines: &[&str], first_line: usize, languages: &mut Languages) -> Vec<Exchange> {
    let indent_of = |line: &&str| {
        let input = line.trim_start_matches(char::is_whitespace);
        after_dollar(input).map(|_| line[..line.len() - input.len()].to_owned())
    };
    let indent = lines.iter().filter_map(indent_of).min_by_key(String::len).unwrap_or_default();
    let exchange = |input: Input, last_line: usize| {
        with_lines_as_answer(Exchange { input, last_line, indent: indent.clone(), expected: Vec::new() })
    };
    let (mut exchanges, mut gatherer, mut follows_blank) = (Vec::new(), Gatherer::default(), false);
    for (line, number) in
        lines.iter().map(|line| line.strip_prefix(&indent).unwrap_or(line)).zip(first_line..)
    {
        // One missing bracket must not swallow the inputs after it.
        let is_syntax_error = languages.current.is_some() && line.starts_with("Error: expected ");
        if after_dollar(line).is_some() || is_syntax_error {
            exchanges.extend(gatherer.finish().map(|input| exchange(input, number - 1)));
        }
        let started = line.trim_start_matches(is_invisible).strip_prefix('$');
        if let Some(typed) = if gatherer.is_waiting() { Some(line) } else { started } {
            gatherer.language = languages.current;
            let else_follows = || else_comes_next(&lines[number + 1 - first_line..]);
            if let Some(input) = gatherer.feed(typed, number, else_follows) {
                languages.follow(&input.text);
                exchanges.push(exchange(input, number));
            }
        } else if let Some(last) = exchanges.last_mut() {
            last.expected.extend(expected(line, number).map(|line| Expected { follows_blank, ..line }));
        }
        follows_blank = line.chars().all(is_space);
    }
    exchanges.extend(gatherer.finish().map(|input| exchange(input, first_line + lines.len() - 1)));
    exchanges
}

fn expected(line: &str, number: usize) -> Option<Expected> {
    let content = line.trim_start_matches(is_space);
    let is_ignored = content.is_empty() || content.starts_with("//");
    (!is_ignored).then(|| Expected {
        line: number,
        text: line.trim_end_matches(is_space).to_owned(),
        follows_blank: false,
    })
}

/// An input that never closes has taken its answer for more input. An `Error` line is given back.
fn with_lines_as_answer(mut exchange: Exchange) -> Exchange {
    let Input { text, first_line, is_complete, .. } = &mut exchange.input;
    if let Some(at) = text.find("\nError").filter(|_| !*is_complete) {
        let answer = text.split_off(at);
        exchange.last_line = *first_line + text.matches('\n').count();
        exchange.expected = answer
            .split('\n')
            .zip(exchange.last_line..)
            .filter_map(|(line, number)| expected(line, number))
            .collect();
    }
    exchange
}

fn lines_with_ends(text: &str) -> Vec<String> {
    byte_lines(text.as_bytes()).map(|line| String::from_utf8_lossy(line).into_owned()).collect()
}
