//! The lexer for all four languages.

use std::rc::Rc;

use super::problem::{Feature, Found, Problem, ProblemKind, Wanted};
use crate::lang::reader::{Name, Text, is_name, is_word_character};
use crate::lang::{SourceId, Span};
use crate::text::typography::{
    is_invisible, is_space, line_length, plain, plain_word, shebang_length, string_literal,
};

/// What sets one language's tokens apart.
pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    /// The first match wins, so `<=` must stand before `<`.
    pub symbols: &'static [&'static str],
    /// What starts a comment. A language with `//` also has `/* … */`.
    pub line_comment: &'static str,
    pub ignores_case: bool,
    pub has_reals: bool,
    /// Whether `'` is the language's quote for a character, so that a string may hold the escape `\'`.
    pub has_character_quote: bool,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    pub starts_line: bool,
    /// How far its line is indented.
    pub indent: u32,
}

#[derive(Clone, Debug)]
pub enum TokenKind {
    /// A keyword or a symbol.
    Fixed(&'static str),
    Identifier(Name),
    Integer(f64),
    Real(f64),
    Text(Rc<Text>),
    End,
}

const SYNONYMS: [(char, &str); 5] = [('≤', "<="), ('≥', ">="), ('∈', "in"), ('…', ".."), ('∼', "~")];

/// The tokens, with [`TokenKind::End`] last.
pub fn tokenize(text: &str, source: SourceId, vocabulary: &Vocabulary) -> Result<Vec<Token>, Problem> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = text[shebang_length(text)..].trim_start_matches(is_space);
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let span = |length: usize| Span::new(source, start..start + length);
        let (kind, length) =
            next(first, rest, vocabulary).map_err(|(kind, length)| Problem::new(kind, span(length)))?;
        let is_new_line = |last: &Token| text[last.span.end as usize..start].contains('\n');
        if let Some(kind) = kind {
            let starts_line = tokens.last().is_none_or(is_new_line);
            let indent = match tokens.last() {
                Some(last) if !starts_line => last.indent,
                _ => text[..start].chars().rev().take_while(|c| matches!(c, ' ' | '\t')).count() as u32,
            };
            tokens.push(Token { kind, span: span(length), starts_line, indent });
        }
        rest = rest[length..].trim_start_matches(is_space);
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token {
        kind: TokenKind::End,
        span: Span::new(source, end..end),
        starts_line: true,
        indent: 0,
    });
    Ok(tokens)
}

/// A token (`None` for a comment) or a problem, each with its length.
type Scanned = Result<(Option<TokenKind>, usize), (ProblemKind, usize)>;

fn next(first: char, rest: &str, vocabulary: &Vocabulary) -> Scanned {
    if spelled(rest, vocabulary.line_comment).is_some() {
        return Ok((None, line_length(rest)));
    }
    if let (Some(opening), "//") = (spelled(rest, "/*"), vocabulary.line_comment) {
        let closing = rest.char_indices().skip(2).find_map(|(at, _)| Some(at + spelled(&rest[at..], "*/")?));
        return closing.map(|length| (None, length)).ok_or((ProblemKind::UnclosedComment, opening));
    }
    if plain(first) == '"' {
        let (text, length) =
            string_literal(rest).ok_or_else(|| (ProblemKind::UnclosedString, line_length(rest)))?;
        let unescaped =
            || text.spelling.split("\\\\").map(|part| part.replace("\\'", "'")).collect::<Vec<_>>();
        let text = if vocabulary.has_character_quote {
            Text::from_spelling(&unescaped().join("\\\\"))
        } else {
            text
        };
        return Ok((Some(TokenKind::Text(Rc::new(text))), length));
    }
    if let Some((real, length)) = real(rest).filter(|_| vocabulary.has_reals) {
        let too_large = (ProblemKind::RealTooLarge, length);
        return if real.is_finite() { Ok((Some(TokenKind::Real(real)), length)) } else { Err(too_large) };
    }
    if first == '\'' && vocabulary.has_character_quote {
        return Err((ProblemKind::NotInLanguage(Feature::Characters), 1));
    }
    if is_word_character(first) || first == '_' {
        return word(rest, vocabulary);
    }
    let synonym = SYNONYMS.iter().find(|(c, _)| *c == first).map(|&(c, symbol)| (symbol, c.len_utf8()));
    let symbol = synonym
        .or_else(|| vocabulary.symbols.iter().find_map(|&symbol| Some((symbol, spelled(rest, symbol)?))));
    match symbol {
        Some((symbol, length)) => Ok((Some(TokenKind::Fixed(symbol)), length)),
        None => Err((ProblemKind::NotInLanguage(Feature::Sign(first)), first.len_utf8())),
    }
}

/// `1.5`, `.5`, `5.` or `1e10`, and its length.
fn real(text: &str) -> Option<(f64, usize)> {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(0);
    let mut end = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    if text[end..].starts_with(['e', 'E']) {
        let sign = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = if digits(sign) > sign { digits(sign) } else { end };
    }
    Some((text[..end].parse().ok().filter(|_| end > whole)?, end))
}

/// The length of `symbol` at the start of `text`, where it may be in typographic characters.
fn spelled(text: &str, symbol: &str) -> Option<usize> {
    let mut typed = text.chars();
    symbol.chars().map(|wanted| typed.next().filter(|&c| plain(c) == wanted).map(char::len_utf8)).sum()
}

fn word(rest: &str, vocabulary: &Vocabulary) -> Scanned {
    let length = rest.find(|c| !(is_word_character(c) || is_invisible(c) || c == '_')).unwrap_or(rest.len());
    let word = plain_word(&rest[..length]);
    let word = if vocabulary.ignores_case { word.to_lowercase().into() } else { word };
    let kind = if let Some(keyword) = vocabulary.keywords.iter().find(|keyword| **keyword == word) {
        TokenKind::Fixed(keyword)
    } else if is_name(&word) {
        TokenKind::Identifier(word.into())
    } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
        let exact = word.parse::<u64>().ok().filter(|&integer| integer <= 1 << 53);
        TokenKind::Integer(exact.ok_or((ProblemKind::IntegerTooLarge, length))? as f64)
    } else {
        let found = Found::Word(word.into());
        return Err((ProblemKind::Expected { wanted: Wanted::NameOrInteger, found }, length));
    };
    Ok((Some(kind), length))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::imperative::whilelang::VOCABULARY;

    /// The line is so long that a lexer which looked to its end from each string would need hours.
    #[test]
    fn a_string_costs_the_same_however_long_its_line_is() {
        let strings = 1_000_000;
        let tokens = tokenize(&"\"a\" ".repeat(strings), SourceId::default(), &VOCABULARY).ok().unwrap();
        assert_eq!(tokens.iter().filter(|token| matches!(token.kind, TokenKind::Text(_))).count(), strings);
    }
}
