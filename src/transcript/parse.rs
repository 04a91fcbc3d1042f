//! A transcript's text to its inputs and their expected answers.

use std::path::{Path, PathBuf};

use crate::reader::typography::{is_blank, is_invisible};
use crate::shell::{Gatherer, Input};
use crate::source::Diagnostic;
use crate::source::decode::{Encoding, byte_lines, decode};
use crate::source::file::{Unreadable, read_bytes};

pub struct Transcript {
    pub path: PathBuf,
    pub exchanges: Vec<Exchange>,
    /// Exactly as in the file, each with its end, so that an update can leave the rest alone.
    pub(super) lines: Vec<String>,
    pub(super) encoding: Encoding,
}

pub struct Exchange {
    pub input: Input,
    /// The number of the input's last line.
    pub(super) last_line: usize,
    pub expected: Vec<Expected>,
}

pub struct Expected {
    pub line: usize,
    pub text: String,
}

impl Transcript {
    pub fn read(path: &Path) -> Result<Transcript, Diagnostic> {
        let decoded = read_bytes(path).and_then(|bytes| decode(&bytes).map_err(Unreadable::NotText));
        let (text, encoding) = decoded.map_err(|cause| cause.diagnostic(&path.display().to_string()))?;
        Ok(Transcript::parse(path, &text, encoding))
    }

    pub fn parse(path: &Path, text: &str, encoding: Encoding) -> Transcript {
        let lines = lines_with_ends(text);
        let (mut exchanges, mut gatherer) = (Vec::<Exchange>::new(), Gatherer::default());
        let exchange =
            |last_line: usize| move |input: Input| Exchange { input, last_line, expected: Vec::new() };
        for (line, number) in lines.iter().map(|line| line.trim_end_matches(['\r', '\n'])).zip(1..) {
            let after_dollar = line.trim_start_matches(is_invisible).strip_prefix('$');
            // One missing bracket must not swallow the inputs after it. But `$a` may be a name.
            if after_dollar.is_some_and(|rest| rest.starts_with(|c| is_blank(c) || c == '(')) {
                exchanges.extend(gatherer.finish().map(exchange(number - 1)).map(with_lines_as_answer));
            }
            if let Some(typed) = if gatherer.is_waiting() { Some(line) } else { after_dollar } {
                exchanges.extend(gatherer.feed(typed, number).map(exchange(number)));
            } else if let Some(last) = exchanges.last_mut() {
                last.expected.extend(expected(line, number));
            }
        }
        exchanges.extend(gatherer.finish().map(exchange(lines.len())).map(with_lines_as_answer));
        Transcript { path: path.to_owned(), exchanges, lines, encoding }
    }
}

fn expected(line: &str, number: usize) -> Option<Expected> {
    let content = line.trim_start_matches(is_blank);
    let is_ignored = content.is_empty() || content.starts_with("//");
    (!is_ignored).then(|| Expected { line: number, text: line.trim_end_matches(is_blank).to_owned() })
}

/// An input that never closes has taken its answer for more input. An `Error` line is given back.
fn with_lines_as_answer(mut exchange: Exchange) -> Exchange {
    let Input { text, first_line, .. } = &mut exchange.input;
    if let Some(at) = text.find("\nError") {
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
