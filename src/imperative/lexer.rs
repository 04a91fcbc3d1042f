//! The lexer for all three languages.

use std::rc::Rc;

use crate::reader::typography::{
    is_blank, is_invisible, is_word_character, line_length, plain, plain_word, shebang_length, string_literal,
};
use crate::reader::{Name, Text, is_name};
use crate::source::wording::quoted;
use crate::source::{Diagnostic, SourceId, Span};

/// What sets one language's tokens apart.
pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    /// A symbol must stand before any that it starts with.
    pub symbols: &'static [&'static str],
    /// `//` goes with `/* … */`.
    pub line_comment: &'static str,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TokenKind {
    /// A keyword or a symbol.
    Fixed(&'static str),
    Identifier(Name),
    Integer(f64),
    Text(Rc<Text>),
    End,
}

const SYNONYMS: [(char, &str); 5] = [('≤', "<="), ('≥', ">="), ('∈', "in"), ('…', ".."), ('∼', "~")];

/// The tokens, with [`TokenKind::End`] last.
pub fn tokenize(text: &str, source: SourceId, vocabulary: &Vocabulary) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text[shebang_length(text)..].trim_start_matches(is_blank);
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let span = |length: usize| Span::new(source, start..start + length);
        let (kind, length) = next(first, rest, vocabulary)
            .map_err(|(message, length)| Diagnostic::syntax(message, span(length)))?;
        tokens.extend(kind.map(|kind| Token { kind, span: span(length) }));
        rest = rest[length..].trim_start_matches(is_blank);
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token { kind: TokenKind::End, span: Span::new(source, end..end) });
    Ok(tokens)
}

/// A token (`None` for a comment) or an error message, each with its length.
type Scanned = Result<(Option<TokenKind>, usize), (String, usize)>;

fn next(first: char, rest: &str, vocabulary: &Vocabulary) -> Scanned {
    if spelled(rest, vocabulary.line_comment).is_some() {
        return Ok((None, line_length(rest)));
    }
    if let (Some(opening), "//") = (spelled(rest, "/*"), vocabulary.line_comment) {
        let closing = rest.char_indices().skip(2).find_map(|(at, _)| Some(at + spelled(&rest[at..], "*/")?));
        return closing
            .map(|length| (None, length))
            .ok_or(("this comment is never closed".to_owned(), opening));
    }
    if plain(first) == '"' {
        let (text, length) =
            string_literal(rest).ok_or(("this string is never closed".to_owned(), line_length(rest)))?;
        return Ok((Some(TokenKind::Text(Rc::new(text))), length));
    }
    if is_word_character(first) || first == '_' {
        return word(rest, vocabulary);
    }
    let synonym = SYNONYMS.iter().find(|(c, _)| *c == first).map(|&(c, symbol)| (symbol, c.len_utf8()));
    let symbol = synonym
        .or_else(|| vocabulary.symbols.iter().find_map(|&symbol| Some((symbol, spelled(rest, symbol)?))));
    match symbol {
        Some((symbol, length)) => Ok((Some(TokenKind::Fixed(symbol)), length)),
        None => Err((format!("this language has no {}", quoted(&first.to_string())), first.len_utf8())),
    }
}

/// The length of `symbol` at the start of `text`, where it may be in typographic characters.
fn spelled(text: &str, symbol: &str) -> Option<usize> {
    let mut typed = text.chars();
    symbol.chars().map(|wanted| typed.next().filter(|&c| plain(c) == wanted).map(char::len_utf8)).sum()
}

fn word(rest: &str, vocabulary: &Vocabulary) -> Scanned {
    let length = rest.find(|c| !(is_word_character(c) || is_invisible(c) || c == '_')).unwrap_or(rest.len());
    let word = plain_word(&rest[..length]);
    let kind = if let Some(keyword) = vocabulary.keywords.iter().find(|keyword| **keyword == word) {
        TokenKind::Fixed(keyword)
    } else if is_name(&word) {
        TokenKind::Identifier(word.into())
    } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
        let exact = word.parse::<u64>().ok().filter(|&integer| integer <= 1 << 53);
        TokenKind::Integer(exact.ok_or(("this integer is past the limit of 2^53".to_owned(), length))? as f64)
    } else {
        return Err((format!("expected a name or an integer, found {}", quoted(&word)), length));
    };
    Ok((Some(kind), length))
}
