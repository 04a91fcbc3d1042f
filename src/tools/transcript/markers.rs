//! Finds a `:hidden` or a `:question` that is mistyped, and so would hide nothing.

use std::collections::HashSet;

use super::parse::Transcript;
use crate::text::typography::{is_invisible, is_space, plain_word};
use crate::text::wording::{closest, quoted};
use crate::text::{Diagnostic, ErrorKind};
use crate::tools::shell::{Action, action};

const MARKERS: [&str; 2] = ["hidden", "question"];

pub fn check_markers(transcript: &Transcript) -> Result<(), Diagnostic> {
    let sound = sound_lines(transcript);
    let mut lines = transcript.lines.iter().zip(1..).filter(|(_, number)| !sound.contains(number));
    let mistyped = lines.find_map(|(line, number)| Some((number, marker_in(line)?)));
    let Some((number, marker)) = mistyped.or_else(|| Some((other_attempt_to_hide(transcript)?, "hidden")))
    else {
        return Ok(());
    };
    let place = format!("line {number} of {}", transcript.path.display());
    let line = quoted(transcript.lines[number - 1].trim_end());
    let message = format!("{place} looks like `:{marker}`, but is not that command: {line}");
    let help = format!(
        "write `$ :{marker}`, with the `$` in line with the others; otherwise students could see what you mean to hide"
    );
    Err(Diagnostic::error(ErrorKind::Other, message).help(help))
}

/// The line of an unknown command in a question, such as `:secret`, or of the option `hidden` under a `:question`.
fn other_attempt_to_hide(transcript: &Transcript) -> Option<usize> {
    let (opening, questions) = transcript.opening_and_questions();
    questions.iter().filter(|_| opening.is_some()).find_map(|exchange| match action(&exchange.input.text) {
        None if exchange.input.text.starts_with(':') => Some(exchange.input.first_line),
        Some(Action::Question) => {
            exchange.expected.iter().find(|it| it.text.trim() == "hidden").map(|it| it.line)
        }
        _ => None,
    })
}

/// The number of the first line that is a marker in a comment. `--update` once made a mistyped marker into that.
pub fn commented_marker(transcript: &Transcript) -> Option<usize> {
    let is_marker = |line: &String| {
        let comment = line.trim_start().strip_prefix("//").unwrap_or_default();
        comment.trim_start().starts_with(['$', ':']) && marker_in(comment).is_some()
    };
    transcript.lines.iter().position(is_marker).map(|index| index + 1)
}

/// The lines of inputs that work as they are meant to, and of the help, which lists the commands.
fn sound_lines(transcript: &Transcript) -> HashSet<usize> {
    let mut lines = HashSet::new();
    for exchange in &transcript.exchanges {
        let command = action(&exchange.input.text);
        let has_value = exchange.expected.first().is_some_and(|line| !line.text.starts_with("Error"));
        if command.is_some()
            || has_value && exchange.input.is_complete && !exchange.input.text.starts_with(':')
        {
            lines.extend(exchange.input.first_line..=exchange.last_line);
        }
        if command == Some(Action::Help) {
            lines.extend(exchange.expected.iter().map(|expected| expected.line));
        }
    }
    lines
}

/// The marker that a line is near to, as `:hidden`, ` $ :hidden`, `$ :hiden`, `$ hidden` and `$ : Hidden` are.
fn marker_in(line: &str) -> Option<&'static str> {
    let line = plain_word(
        line.trim_matches(|c| is_space(c) || is_invisible(c) || c == '\n' || c == '\r' || c == '>'),
    );
    let rest = line.trim_start_matches(|c| is_space(c) || "$:;".contains(c));
    let signs = &line[..line.len() - rest.len()];
    let word = rest.split(|c: char| !c.is_alphanumeric()).next()?;
    let is_command = signs.contains(':') || signs.contains('$') && (word == rest || rest.contains('"'));
    let word = if word == "hide" { "hidden" } else { word };
    let is_near = |marker: &&str| *marker == word || closest(word, std::iter::once(*marker)).is_some();
    MARKERS.into_iter().find(is_near).filter(|_| is_command)
}
