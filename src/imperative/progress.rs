//! Says whether the lines that have been typed so far are a whole input.

use super::lexer::{TokenKind, tokenize};
use super::problem::{Problem, ProblemKind};
use super::tokens::{Parsed, Tokens};
use super::{clu, imp, readable_tokens, tinyc, vocabulary, whilelang};
use crate::imperative::Language;
use crate::lang::SourceId;
use crate::text::Purpose;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// The text holds only spaces and comments.
    Empty,
    /// More lines could complete the input.
    Unfinished,
    /// The input is complete, or has a mistake that more lines would not fix.
    Finished,
}

/// The exact answer, from the parser.
pub fn progress(language: Language, text: &str) -> Progress {
    let mut tokens = match Tokens::new(text, SourceId::default(), vocabulary(language)) {
        Ok(tokens) if tokens.at_end() => return Progress::Empty,
        Ok(tokens) => tokens,
        Err(Problem { kind: ProblemKind::UnclosedComment, .. }) => return Progress::Unfinished,
        Err(_) => return Progress::Finished,
    };
    // An `else` with no `if` is a mistake. Its branch belongs to that mistake, and must not run by itself.
    if tokens.take("else") && tokens.at_end() {
        return Progress::Unfinished;
    }
    let parsed: Parsed<()> = match language {
        Language::TinyC => tinyc::parse::program(&mut tokens, Purpose::Input).map(drop),
        Language::While => whilelang::parse(&mut tokens, Purpose::Input).map(drop),
        Language::Imp => imp::parse(&mut tokens, Purpose::Input).map(drop),
        Language::Clu => clu::parse(&mut tokens, Purpose::Input).map(drop),
    };
    if parsed.is_err() && tokens.has_run_out() { Progress::Unfinished } else { Progress::Finished }
}

/// A rough answer that reads each line only once, for inputs that are too long to parse again at every line.
#[derive(Clone, Copy, Default)]
pub struct Outline {
    /// How many brackets, and keywords that act as brackets, are open.
    depth: usize,
    in_comment: bool,
    ends_with_operator: bool,
}

impl Outline {
    pub fn feed(&mut self, language: Language, mut line: &str) {
        if self.in_comment {
            let Some((_, rest)) = line.split_once("*/") else { return };
            line = rest;
        }
        let tokens = tokenize(line, SourceId::default(), vocabulary(language));
        self.in_comment = tokens.is_err_and(|error| matches!(error.kind, ProblemKind::UnclosedComment));
        let mut previous = "";
        for token in readable_tokens(language, line) {
            let word = match token.kind {
                TokenKind::End => break,
                TokenKind::Fixed(word) => word,
                _ => "",
            };
            match (language, word) {
                (_, "(" | "{" | "[" | "begin")
                | (Language::Imp, "let")
                | (Language::Clu, "proc" | "if" | "while" | "for" | "tagcase") => self.depth += 1,
                (_, ")" | "}" | "]" | "end") | (Language::Imp, "in") => {
                    self.depth = self.depth.saturating_sub(1)
                }
                _ => {}
            }
            let is_sign = word.starts_with(|c: char| c.is_ascii_punctuation() && !";)}]".contains(c));
            // While's `x++` is two signs.
            let is_increment = word == previous && matches!(word, "+" | "-");
            self.ends_with_operator =
                is_sign && !is_increment || matches!(word, "then" | "else" | "do" | "in");
            previous = word;
        }
    }

    /// Whether the input surely goes on.
    pub fn is_open(self) -> bool {
        self.depth > 0 || self.in_comment || self.ends_with_operator
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outline_is_open_only_where_the_parser_wants_more() {
        for (language, example) in [
            (Language::TinyC, include_str!("../../examples/swap.tc")),
            (Language::While, include_str!("../../examples/labels.while")),
            (Language::Imp, include_str!("../../examples/modes.imp")),
            (Language::Clu, "f = proc(n: int)\n if n > 0 then % end\n f(n -\n 1)\n end\nend f\nf(1)"),
        ] {
            let mut outline = Outline::default();
            let mut text = String::new();
            for line in example.lines() {
                outline.feed(language, line);
                text = text + line + "\n";
                assert!(!outline.is_open() || progress(language, &text) == Progress::Unfinished, "{text}");
            }
            assert!(!outline.is_open());
        }
    }
}
