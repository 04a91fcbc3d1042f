//! A session that is pasted at the prompt: its inputs run, and its answers are compared with ours.

use super::compare::{self, is_explanation, matches};
use crate::session::Printed;
use crate::text::decode::with_plain_line_ends;
use crate::text::wording::quoted;
use crate::text::{Diagnostic, looks_like_answer};
use crate::tools::shell::{Gatherer, Input, Shell, after_dollar, else_comes_next};
use crate::tools::transcript::compare::is_value;

/// Runs entries, each of which may be a paste of many inputs. After one with a `$`, its answer may have been pasted too.
#[derive(Default)]
pub struct Paste(Option<PastedAnswer>);

impl Paste {
    /// `submit` runs one input, and says whether to go on.
    pub fn run(&mut self, text: &str, shell: &mut Shell, mut submit: impl FnMut(&mut Shell, &Input) -> bool) {
        let (mut gatherer, mut has_prompt) = (Gatherer::default(), false);
        let text = with_plain_line_ends(text);
        let lines: Vec<&str> = text.split('\n').collect();
        for (index, &line) in lines.iter().enumerate() {
            if let Some(Pasted::Answer(difference)) = self.0.as_mut().map(|answer| answer.classify(line)) {
                if let Some(warning) = difference {
                    shell.interpreter.report(&warning);
                }
                continue;
            }
            // A transcript's comments are RefLang's, whatever its inputs are in.
            if shell.language().is_some() && !gatherer.is_waiting() && line.starts_with("//") {
                continue;
            }
            (self.0, gatherer.language) = (None, shell.language());
            has_prompt =
                if gatherer.is_waiting() { has_prompt } else { after_dollar(line.trim_start()).is_some() };
            let Some(input) = gatherer.feed(line, 1, || else_comes_next(&lines[index + 1..])) else {
                continue;
            };
            if !submit(shell, &input) {
                return;
            }
            self.0 = has_prompt.then(|| PastedAnswer::new(shell.take_last_answer()));
        }
        if let Some(input) = gatherer.finish() {
            submit(shell, &input);
        }
    }
}

/// Follows one input that was pasted with its `$`.
struct PastedAnswer {
    printed: Vec<Printed>,
    lines_seen: usize,
    may_be_explained: bool,
    has_differed: bool,
}

enum Pasted {
    Code,
    /// With a warning, at the first line that differs.
    Answer(Option<Diagnostic>),
}

impl PastedAnswer {
    fn new(printed: Vec<Printed>) -> PastedAnswer {
        PastedAnswer { printed, lines_seen: 0, may_be_explained: false, has_differed: false }
    }

    /// What the next line of the paste is.
    fn classify(&mut self, line: &str) -> Pasted {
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
