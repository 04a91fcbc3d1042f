//! A session that is pasted at the prompt: its inputs run, and its answers are compared with ours.

use super::compare::{self, is_explanation, matches};
use super::remarks::is_value;
use crate::reader::looks_like_answer;
use crate::session::Printed;
use crate::source::Diagnostic;
use crate::source::wording::quoted;

/// Follows one input that was pasted with its `$`.
pub struct PastedAnswer {
    printed: Vec<Printed>,
    lines_seen: usize,
    may_be_explained: bool,
    has_differed: bool,
}

pub enum Pasted {
    Code,
    /// With a warning, at the first line that differs.
    Answer(Option<Diagnostic>),
}

impl PastedAnswer {
    pub fn new(printed: Vec<Printed>) -> PastedAnswer {
        PastedAnswer { printed, lines_seen: 0, may_be_explained: false, has_differed: false }
    }

    /// What the next line of the paste is.
    pub fn classify(&mut self, line: &str) -> Pasted {
        let (text, ours) = (line.trim(), compare::lines(&self.printed).nth(self.lines_seen));
        if let Some((_, error)) = ours.filter(|ours| matches(text, *ours) || matches(line.trim_end(), *ours))
        {
            (self.lines_seen, self.may_be_explained) = (self.lines_seen + 1, error.is_some());
            return Pasted::Answer(None);
        }
        self.may_be_explained |= text.starts_with("Warning:");
        if text.is_empty() || text.starts_with("Warning:") || self.may_be_explained && is_explanation(line) {
            return Pasted::Answer(None);
        }
        let is_code = text.starts_with(['$', '(', ':']) && !looks_like_answer(text) || text.starts_with("//");
        if is_code || ours.is_none() && !is_value(text) && !text.starts_with("Error") {
            return Pasted::Code;
        }
        let ours = ours.map_or("nothing".to_owned(), |(line, _)| quoted(line));
        let warning =
            format!("the pasted answer differs: it has {}, and this session gave {ours}", quoted(text));
        (self.lines_seen, self.may_be_explained) = (self.lines_seen + 1, text.starts_with("Error"));
        Pasted::Answer(
            (!std::mem::replace(&mut self.has_differed, true)).then(|| Diagnostic::warning(warning)),
        )
    }
}
