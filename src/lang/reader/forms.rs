//! Cuts a text into top-level forms, and carries on after a broken one.

use super::mistakes::{bad_token, comment_with_closer, is_prompt, not_reflang};
use super::{Lexer, MAX_NESTING, Sexp, Token, TokenKind, tree};
use crate::lang::source::{Diagnostic, ErrorKind, Recovery, SourceId, Sources, Span};

/// Each top-level form in order, or the error or warning that stands in its place.
pub fn read(sources: &Sources, source: SourceId) -> impl Iterator<Item = Result<Sexp, Diagnostic>> {
    let text = &sources.get(source).text;
    let tokens: Vec<Token> =
        Lexer::new(text).filter(|token| !matches!(token.kind, TokenKind::Comment)).collect();
    Forms { closers: closers(&tokens), tokens, sources, source, text, next: 0 }
}

/// For each opening bracket, the index of the one that closes it.
fn closers(tokens: &[Token]) -> Vec<Option<u32>> {
    let mut closers = vec![None; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open { .. } => open.push(index),
            TokenKind::Close { .. } => {
                if let Some(at) = open.pop() {
                    closers[at] = Some(index as u32);
                }
            }
            _ => {}
        }
    }
    closers
}

struct Forms<'a> {
    sources: &'a Sources,
    source: SourceId,
    text: &'a str,
    tokens: Vec<Token>,
    closers: Vec<Option<u32>>,
    next: usize,
}

impl Iterator for Forms<'_> {
    type Item = Result<Sexp, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if is_prompt(self.tokens.get(self.next)?, self.tokens.get(self.next + 1)) {
            self.next += 1;
        }
        let first = self.next;
        self.next += 1;
        Some(match self.tokens[first].kind {
            TokenKind::Open { .. } => match self.closers[first] {
                Some(last) if !self.swallows_definition(first, last as usize) => {
                    self.form(first, last as usize)
                }
                _ => Err(self.unclosed(first)),
            },
            TokenKind::Close { .. } => {
                Err(Diagnostic::warning("this bracket closes nothing, and is ignored")
                    .at(self.span(first), ""))
            }
            _ => self.atom(first),
        })
    }
}

impl Forms<'_> {
    fn span(&self, index: usize) -> Span {
        Span::new(self.source, self.tokens[index].range.clone())
    }

    /// An atom with an unreadable word later on its line is prose, and none of that line runs.
    fn atom(&mut self, first: usize) -> Result<Sexp, Diagnostic> {
        if !self.tokens[first].starts_line {
            return self.form(first, first);
        }
        let on_line = self.tokens[first + 1..].iter().take_while(|token| !token.starts_line).count();
        let words = self.tokens[first..=first + on_line].iter();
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
        Err(not_reflang(self.sources, line, self.span(first + offset)))
    }

    fn form(&mut self, first: usize, last: usize) -> Result<Sexp, Diagnostic> {
        self.next = last + 1;
        self.check(first, last + 1)?;
        let form = tree::build(&self.tokens[first..=last], self.source);
        form.ok_or_else(|| Diagnostic::syntax("this form cannot be read", self.span(first)))
    }

    /// Finds the first unreadable token, mismatched bracket or bracket that is too deep.
    fn check(&self, first: usize, end: usize) -> Result<(), Diagnostic> {
        let mut open: Vec<(usize, bool)> = Vec::new();
        for index in first..end {
            match self.tokens[index].kind {
                TokenKind::Open { .. } if open.len() == MAX_NESTING => {
                    let message = "brackets nest deeper than the limit of 1,000";
                    return Err(
                        Diagnostic::syntax(message, self.span(index)).help("give the inner parts names")
                    );
                }
                TokenKind::Open { square } => open.push((index, square)),
                TokenKind::Close { square } => {
                    if let Some((opener, _)) =
                        open.pop().filter(|&(_, opened_square)| opened_square != square)
                    {
                        let (expected, found) = if square { (')', ']') } else { (']', ')') };
                        let message = format!("expected `{expected}`, found `{found}`");
                        let error = Diagnostic::syntax(message, self.span(index));
                        return Err(error.also(self.span(opener), "opened here"));
                    }
                }
                TokenKind::Unknown | TokenKind::UnclosedText | TokenKind::UnclosedComment => {
                    return Err(bad_token(self.sources, &self.tokens[index].kind, self.span(index)));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn resumes_at_definitions(&self) -> bool {
        self.sources.get(self.source).recovery == Recovery::NextDefinition
    }

    fn is_definition(&self, index: usize) -> bool {
        let head = self.tokens.get(index + 1).map(|token| &token.kind);
        matches!(self.tokens[index].kind, TokenKind::Open { .. })
            && matches!(head, Some(TokenKind::Name(name)) if &**name == "define")
    }

    /// Whether it is a definition with nothing before it on its line, but perhaps a pasted prompt or a label.
    fn starts_definition(&self, index: usize) -> bool {
        let (token, before) = (&self.tokens[index], &self.tokens[index.saturating_sub(1)]);
        let is_label = before.starts_line && matches!(before.kind, TokenKind::Unknown);
        self.is_definition(index) && (token.starts_line || is_prompt(before, Some(token)) || is_label)
    }

    /// Whether this form has lost a `)`, and seems closed only because a later definition has one too many.
    fn swallows_definition(&self, first: usize, last: usize) -> bool {
        let column =
            |index: usize| self.tokens[index].range.start - self.sources.line(self.span(index)).1.start;
        let inner = || (first + 1..last).find(|&index| self.starts_definition(index));
        self.resumes_at_definitions() && inner().is_some_and(|index| column(index) <= column(first))
    }

    /// Gives the error for the bracket at `first`, and moves on to the next form, as [`Recovery`] says.
    fn unclosed(&mut self, first: usize) -> Diagnostic {
        let in_first_column = |&index: &usize| {
            let token = &self.tokens[index];
            let before = self.text[..token.range.start].trim_end_matches("$ ");
            matches!(token.kind, TokenKind::Open { .. }) && before.ends_with('\n')
        };
        let next_form = (first + 1..self.tokens.len()).find(|index| {
            if self.resumes_at_definitions() {
                self.starts_definition(*index)
            } else {
                in_first_column(index)
            }
        });
        self.next = next_form.unwrap_or(self.tokens.len());
        if let Err(earlier_mistake) = self.check(first, self.next) {
            return earlier_mistake;
        }
        let line_of = |index: usize| self.sources.line(self.span(index)).0;
        let message = format!("the bracket opened on line {} is never closed", line_of(first));
        let error = Diagnostic::error(ErrorKind::Syntax, message).at(self.span(first), "opened here");
        let end = next_form.map_or(self.text.len(), |index| self.tokens[index].range.start);
        if let Some(comment) = comment_with_closer(self.text, self.tokens[first].range.start..end) {
            let opening: String =
                self.text[comment.clone()].chars().take_while(|c| "#;/ ".contains(*c)).take(2).collect();
            return error
                .also(Span::new(self.source, comment), "this is a comment")
                .help(format!("`{opening}` began a comment, which hides the `)` after it"));
        }
        match next_form {
            Some(index) => error
                .also(
                    self.span(index),
                    format!("the form on line {} looks like the next one", line_of(index)),
                )
                .help("add the missing `)` before it"),
            None => error.help("the input ends in the middle of this form; add the missing `)`"),
        }
    }
}
