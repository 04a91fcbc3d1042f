//! Cuts a text into top-level forms, and carries on after a broken one.

use std::ops::Range;

use super::{TextError, TextProblem, Tokens};
use crate::lang::reader::{ReadError, ReadProblem, Sexp, Token, TokenKind, first_problem, read_form};
use crate::lang::{Problem, SourceId, Span};
use crate::text::typography::plain_word;
use crate::text::{Lexer, Recovery, Sources, after_prompt, is_prompt, looks_like_answer};

/// Each top-level form in order, or the problem that stands in its place.
pub fn forms(sources: &Sources, source: SourceId) -> impl Iterator<Item = Result<Sexp, TextProblem>> {
    let text = &sources.get(source).text;
    Forms { tokens: Tokens::of(text), sources, source, text, next: 0 }
}

struct Forms<'a> {
    sources: &'a Sources,
    source: SourceId,
    text: &'a str,
    tokens: Tokens,
    next: usize,
}

impl Iterator for Forms<'_> {
    type Item = Result<Sexp, TextProblem>;

    fn next(&mut self) -> Option<Self::Item> {
        if is_prompt(self.tokens.list.get(self.next)?, self.tokens.list.get(self.next + 1)) {
            self.next += 1;
        }
        let first = self.next;
        self.next += 1;
        Some(match self.tokens.list[first].kind {
            TokenKind::Open { .. } => match self.tokens.closer(first) {
                Some(last) if !self.swallows_definition(first, last) => self.form(first, last),
                _ => Err(self.unclosed(first)),
            },
            TokenKind::Close { .. } => self.form(first, first),
            _ => self.atom(first),
        })
    }
}

impl Forms<'_> {
    fn span(&self, index: usize) -> Span {
        Span::new(self.source, self.tokens.list[index].range.clone())
    }

    /// An atom with an unreadable word later on its line is prose, and none of that line runs.
    fn atom(&mut self, first: usize) -> Result<Sexp, TextProblem> {
        if !self.tokens.list[first].starts_line {
            return self.form(first, first);
        }
        let on_line = self.tokens.list[first + 1..].iter().take_while(|token| !token.starts_line).count();
        let words = self.tokens.list[first..=first + on_line].iter();
        let mut words = words.take_while(|token| !matches!(token.kind, TokenKind::Open { .. }));
        let Some(offset) = words.position(|token| matches!(token.kind, TokenKind::Unknown)) else {
            return self.form(first, first);
        };
        let mut end = first + on_line + 1;
        if self.resumes_at_definitions() {
            // The words may be a label in front of a definition.
            end = (first + 1..end).find(|&index| self.is_definition(index)).unwrap_or(end);
        }
        self.next = end;
        let line = self.span(first).to(self.span(end - 1));
        let word = self.span(first + offset);
        let text = plain_word(self.sources.text(word));
        let is_alone = word == line && !text.ends_with(['.', ':']);
        if is_alone || (offset == 0 && text.starts_with(['#', '\'', ':'])) {
            return Err(Problem::new(TextError::Read(ReadError::UnknownWord), word));
        }
        Err(Problem::new(TextError::Prose, line))
    }

    fn form(&mut self, first: usize, last: usize) -> Result<Sexp, TextProblem> {
        self.next = last + 1;
        read_form(&self.tokens.list[first..=last], self.source).map_err(of_reader)
    }

    fn resumes_at_definitions(&self) -> bool {
        self.sources.get(self.source).recovery == Recovery::NextDefinition
    }

    fn is_definition(&self, index: usize) -> bool {
        let head = self.tokens.list.get(index + 1).map(|token| &token.kind);
        matches!(self.tokens.list[index].kind, TokenKind::Open { .. })
            && matches!(head, Some(TokenKind::Name(name)) if &**name == "define")
    }

    /// Whether it is a definition with nothing before it on its line, but perhaps a pasted prompt or a label.
    fn starts_definition(&self, index: usize) -> bool {
        let token = &self.tokens.list[index];
        let before = &self.tokens.list[index.saturating_sub(1)];
        let is_label = before.starts_line && matches!(before.kind, TokenKind::Unknown);
        self.is_definition(index) && (token.starts_line || is_prompt(before, Some(token)) || is_label)
    }

    /// Whether this form has lost a `)`, and seems closed only because a later definition has one too many.
    fn swallows_definition(&self, first: usize, last: usize) -> bool {
        let column =
            |index: usize| self.tokens.list[index].range.start - self.sources.line(self.span(index)).1.start;
        let inner = || (first + 1..last).find(|&index| self.starts_definition(index));
        self.resumes_at_definitions() && inner().is_some_and(|index| column(index) <= column(first))
    }

    /// Gives the problem for the bracket at `first`, and moves on to the next form, as [`Recovery`] says.
    fn unclosed(&mut self, first: usize) -> TextProblem {
        let next_form = (first + 1..self.tokens.list.len()).find(|index| {
            if self.resumes_at_definitions() {
                self.starts_definition(*index)
            } else {
                self.tokens.starts_form(*index, self.text)
            }
        });
        self.next = next_form.unwrap_or(self.tokens.list.len());
        let inside = first_problem(&self.tokens.list[first..self.next], self.source);
        if let Some(problem) = inside.filter(|problem| problem.kind != ReadError::UnclosedBracket) {
            return of_reader(problem);
        }
        let end = next_form.map_or(self.text.len(), |index| self.tokens.list[index].range.start);
        let comment = comment_with_closer(self.text, self.tokens.list[first].range.start..end);
        let kind = TextError::Unclosed {
            next_form: next_form.map(|index| self.span(index)),
            comment: comment.map(|range| Span::new(self.source, range)),
        };
        Problem::new(kind, self.span(first))
    }
}

fn of_reader(problem: ReadProblem) -> TextProblem {
    Problem::new(TextError::Read(problem.kind), problem.span)
}

/// A comment after some code on its line, with more closing brackets than opening ones: `(ref# a b)`.
fn comment_with_closer(text: &str, within: Range<usize>) -> Option<Range<usize>> {
    let part = &text[within.clone()];
    let hides_closer = |token: &Token| {
        let comment = &part[token.range.clone()];
        matches!(token.kind, TokenKind::Comment)
            && !token.starts_line
            && comment.trim_end().ends_with(')')
            && comment.matches(')').count() > comment.matches('(').count()
    };
    Lexer::new(part).find(hides_closer).map(|it| within.start + it.range.start..within.start + it.range.end)
}

/// The problem of a file in which a prompted input is followed by what can only be its answer.
pub fn transcript(sources: &Sources, source: SourceId) -> Option<TextProblem> {
    let text = &sources.get(source).text;
    if !text.contains('$') {
        return None;
    }
    let tokens = Tokens::of(text);
    let mut first_answer = None;
    let mut awaits_answer = false;
    let mut sessions: Vec<Span> = Vec::new();
    let mut is_in_session = false;
    let mut has_own_definition = false;
    let mut next = 0;
    while let Some(token) = tokens.list.get(next) {
        let last = tokens.closer(next).unwrap_or(next);
        let item = Span::new(source, token.range.start..tokens.list[last].range.end);
        if token.starts_line {
            let line = text[token.range.start..].lines().next().unwrap_or_default();
            if awaits_answer && looks_like_answer(line) {
                first_answer
                    .get_or_insert(Span::new(source, token.range.start..token.range.start + line.len()));
            }
            let has_prompt = is_prompt(token, tokens.list.get(next + 1));
            let defines = after_prompt(line).starts_with("(define");
            awaits_answer = has_prompt && !defines;
            if has_prompt && !is_in_session {
                sessions.push(item);
            }
            is_in_session = has_prompt || is_in_session && !defines;
            has_own_definition |= defines && !has_prompt;
        }
        if let Some(session) = sessions.last_mut().filter(|_| is_in_session) {
            *session = session.to(item);
        }
        // The rest of the text is inside a bracket that is never closed.
        let is_unclosed = last == next && matches!(token.kind, TokenKind::Open { .. });
        next = if is_unclosed { tokens.list.len() } else { last + 1 };
    }
    sessions.retain(|_| has_own_definition);
    Some(Problem::new(TextError::Transcript { sessions }, first_answer?))
}
