//! Colours a line as it is typed.

use std::ops::Range;

use colored::{ColoredString, Colorize};

use crate::imperative::Language;
use crate::lang::reader::{Token, TokenKind};
use crate::text::Lexer;
use crate::tools::inspect::{Highlight, highlights};
use crate::tools::shell::{Takes, takes};

/// `cursor` is `None` once the line is entered, when no bracket should stay marked.
pub fn highlighted(line: &str, cursor: Option<usize>, language: Option<Language>) -> String {
    let command = takes(line);
    let code_start = match command {
        None => 0,
        Some(_) => line.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(line.len()),
    };
    let (name, code) = line.split_at(code_start);
    let mut text = if name.is_empty() { String::new() } else { name.bold().to_string() };
    if command.is_some_and(|takes| takes != Takes::Expression) {
        return text + code;
    }
    let tinted =
        |(range, highlight): (Range<usize>, Highlight)| (range.clone(), styled(&code[range], highlight));
    let mut parts: Vec<_> = highlights(code, language).into_iter().map(tinted).collect();
    let tokens: Vec<Token> = Lexer::new(code).filter(|_| language.is_none()).collect();
    if let Some(index) = cursor.and_then(|cursor| partner(&tokens, cursor.checked_sub(code_start)?)) {
        parts.push((tokens[index].range.clone(), code[tokens[index].range.clone()].bold().reversed()));
        parts.sort_by_key(|(range, _)| range.start);
    }
    let mut end = 0;
    for (range, styled) in parts {
        text += &format!("{}{styled}", &code[end..range.start]);
        end = range.end;
    }
    text + &code[end..]
}

fn styled(word: &str, highlight: Highlight) -> ColoredString {
    match highlight {
        Highlight::Constant => word.yellow(),
        Highlight::Text => word.green(),
        Highlight::Comment => word.dimmed(),
        Highlight::Keyword => word.magenta(),
        Highlight::Builtin => word.cyan(),
    }
}

/// The bracket that matches the one just before the cursor, or else the one under it.
fn partner(tokens: &[Token], cursor: usize) -> Option<usize> {
    let mut open = Vec::new();
    let mut found = None;
    for (index, token) in tokens.iter().enumerate() {
        if let TokenKind::Open { .. } = token.kind {
            open.push(index);
        } else if let Some(opener) = open.pop_if(|_| matches!(token.kind, TokenKind::Close { .. })) {
            if token.range.end == cursor {
                return Some(opener);
            } else if token.range.start == cursor {
                found = found.or(Some(opener));
            } else if tokens[opener].range.start == cursor {
                found = found.or(Some(index));
            }
        }
    }
    found
}
