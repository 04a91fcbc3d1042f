//! Colours a line as it is typed.

use colored::{ColoredString, Colorize};

use crate::reader::{Lexer, Token, TokenKind};
use crate::shell::{Takes, takes};
use crate::syntax::{Builtin, Keyword};

/// `cursor` is `None` once the line is entered, when no bracket should stay marked.
pub fn highlighted(line: &str, cursor: Option<usize>) -> String {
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
    let tokens: Vec<Token> = Lexer::new(code).collect();
    let partner = cursor.and_then(|cursor| partner(&tokens, cursor.checked_sub(code_start)?));
    let mut end = 0;
    for (index, token) in tokens.iter().enumerate() {
        let word = &code[token.range.clone()];
        let styled = if partner == Some(index) { word.bold().reversed() } else { styled(word, &token.kind) };
        text += &format!("{}{styled}", &code[end..token.range.start]);
        end = token.range.end;
    }
    text + &code[end..]
}

fn styled(word: &str, kind: &TokenKind) -> ColoredString {
    match kind {
        TokenKind::Number(_) | TokenKind::Boolean(_) => word.yellow(),
        TokenKind::Text(_) | TokenKind::UnclosedText => word.green(),
        TokenKind::Comment | TokenKind::UnclosedComment => word.dimmed(),
        TokenKind::Name(name) if Keyword::named(name).is_some() => word.magenta(),
        TokenKind::Name(name) if Builtin::named(name).is_some() => word.cyan(),
        _ => word.normal(),
    }
}

/// The bracket that matches the one just before the cursor, or else the one under it.
fn partner(tokens: &[Token], cursor: usize) -> Option<usize> {
    let (mut open, mut found) = (Vec::new(), None);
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
