//! Recognises text that is not RefLang, and says what to write.

use std::ops::Range;

use super::typography::{is_space, plain_word};
use super::{Lexer, Token, TokenKind, is_name};
use crate::lang::source::wording::quoted;
use crate::lang::source::{Diagnostic, SourceId, Sources, Span};

const TRANSCRIPT_HELP: &str =
    "a transcript has `$` prompts and their answers; replay it with `reflang test FILE`";

/// Whether `token` is a `$` prompt that was pasted along with the input after it.
pub(super) fn is_prompt(token: &Token, next: Option<&Token>) -> bool {
    matches!(&token.kind, TokenKind::Name(name) if &**name == "$")
        && token.starts_line
        && next.is_some_and(|next| !next.starts_line)
}

/// The line without its leading spaces and any pasted `$` prompt.
pub fn after_prompt(line: &str) -> &str {
    let line = line.trim_start_matches(is_space);
    let after = line.strip_prefix('$').filter(|rest| rest.starts_with(|c| is_space(c) || c == ':'));
    after.map_or(line, |rest| rest.trim_start_matches(is_space))
}

/// The error for a file in which a prompted input is followed by what can only be its answer.
pub fn transcript_mistake(sources: &Sources, source: SourceId) -> Option<Diagnostic> {
    let text = &sources.get(source).text;
    if !text.contains('$') {
        return None;
    }
    let mut tokens = Lexer::new(text).filter(|token| !matches!(token.kind, TokenKind::Comment)).peekable();
    let (mut depth, mut awaits_answer) = (0_usize, false);
    while let Some(token) = tokens.next() {
        if depth == 0 && token.starts_line {
            let line = text[token.range.start..].lines().next().unwrap_or_default();
            if awaits_answer && looks_like_answer(line) {
                let span = Span::new(source, token.range.start..token.range.start + line.len());
                let error = Diagnostic::syntax("this looks like a transcript, not a program", span);
                return Some(error.help(TRANSCRIPT_HELP));
            }
            awaits_answer =
                is_prompt(&token, tokens.peek()) && !after_prompt(&line[1..]).starts_with("(define");
        }
        match token.kind {
            TokenKind::Open { .. } => depth += 1,
            TokenKind::Close { .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

/// Whether the line starts as a printed value or an error does.
pub fn looks_like_answer(line: &str) -> bool {
    let inside = line.trim_start_matches('(');
    ["loc:", "array@", "record@", "#<", "Error", "lambda ( ", "\"", "#t", "#f", ")"]
        .iter()
        .any(|start| inside.starts_with(start))
        || inside.strip_prefix('-').unwrap_or(inside).starts_with(|c: char| c.is_ascii_digit())
            && !line.starts_with("(-")
}

/// The error for a line outside any bracket that holds the unreadable `word`.
pub(super) fn not_reflang(sources: &Sources, line: Span, word: Span) -> Diagnostic {
    let text = plain_word(sources.text(word));
    let is_alone = word == line && !text.ends_with(['.', ':']);
    if is_alone || (word.start == line.start && text.starts_with(['#', '\'', ':'])) {
        return bad_token(sources, &TokenKind::Unknown, word);
    }
    Diagnostic::syntax("this line is not RefLang", line)
        .help("if it is a label or a remark, make it a comment: start it with `//`")
}

/// A comment after some code on its line, with more closing brackets than opening ones: `(ref# a b)`.
pub(super) fn comment_with_closer(text: &str, within: Range<usize>) -> Option<Range<usize>> {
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

pub(super) fn bad_token(sources: &Sources, kind: &TokenKind, span: Span) -> Diagnostic {
    match kind {
        TokenKind::UnclosedText => Diagnostic::syntax("this string is never closed", span)
            .help("a string ends with `\"` on the same line; write `\\n` for a line break"),
        TokenKind::UnclosedComment => {
            Diagnostic::syntax("this comment is never closed", span).help("end it with `*/`")
        }
        _ => unknown_word(&plain_word(sources.text(span)), span),
    }
}

fn unknown_word(word: &str, span: Span) -> Diagnostic {
    if matches!(word, "#lang" | "'" | "`") || word.starts_with("#|") {
        return Diagnostic::syntax(format!("this is Racket: RefLang has no {}", racket_feature(word)), span)
            .help("RefLang needs no `#lang` line and has no quote: a list is `(list 1 2)`, a string is \"text\"");
    }
    let infix = word.split_once(['+', '/']).filter(|(left, right)| is_name(left) && !right.is_empty());
    let help = match (word, infix) {
        ("#true" | "#false" | "#T" | "#F", _) => "the booleans are `#t` and `#f`".to_owned(),
        (".", _) => "a pair is made with `(cons a b)`".to_owned(),
        _ if word.contains(',') => "spaces separate operands, not commas: `(list 1 2)`".to_owned(),
        _ if word.contains(['{', '}']) => "RefLang groups with `(` and `)`".to_owned(),
        _ if word.starts_with("loc:") => {
            format!(
                "a reference cannot be typed, only made with `ref`. If this is an answer: {TRANSCRIPT_HELP}"
            )
        }
        _ if let Some(name) = word.strip_prefix('&').filter(|name| is_name(name)) => {
            format!("a variable has no address; make it a reference, as in `(define {name} (ref 0))`")
        }
        _ if let Some(name) = word.strip_prefix('!').filter(|name| is_name(name)) => {
            format!("write `(deref {name})` for a cell's value, or `(not {name})` for the opposite of a test")
        }
        _ if word.starts_with(':') => "a command works at the prompt, on a line of its own".to_owned(),
        _ if word.starts_with('#') => "a comment starts with `//`, or with `#` and a space".to_owned(),
        (_, Some((left, right))) if is_name(right) || right.parse::<f64>().is_ok() => {
            let operator = &word[left.len()..=left.len()];
            format!("the operator comes first: {}", quoted(&format!("({operator} {left} {right})")))
        }
        _ if word.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '.') => {
            "a number looks like `12`, `1.5` or `1e3`, and a name cannot start with a digit".to_owned()
        }
        _ => "a name holds letters, digits and `_ $ - ? ! * < > =`; a comment starts with `//`".to_owned(),
    };
    Diagnostic::syntax(format!("expected a name, a number or a string, found {}", quoted(word)), span)
        .help(help)
}

fn racket_feature(word: &str) -> &'static str {
    match word {
        "#lang" => "`#lang`",
        "'" | "`" => "quote",
        _ => "`#|` comments; write `/* … */`",
    }
}
