//! Matches brackets, and so cuts a row of tokens into forms.

use super::{Sexp, Token, TokenKind, lexer, tree};
use crate::lang::{Problem, SourceId, Span};

/// How deep brackets may nest. Later stages rely on this to recurse over syntax.
pub const MAX_NESTING: usize = 1000;

pub type ReadProblem = Problem<ReadError>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReadError {
    UnknownWord,
    UnclosedString,
    UnclosedComment,
    UnclosedBracket,
    /// A closing bracket with no opening one.
    SurplusBracket,
    /// `(` is closed by `]`, or `[` by `)`.
    MismatchedBracket {
        opener: Span,
        expected: char,
        found: char,
    },
    NestedTooDeeply,
}

/// The top-level forms of a text, or its first problem.
pub fn read(text: &str, source: SourceId) -> Result<Vec<Sexp>, ReadProblem> {
    let mut forms = Vec::new();
    let mut form = Vec::new();
    let mut depth = 0;
    for token in lexer::tokens(text) {
        match token.kind {
            TokenKind::Comment => continue,
            TokenKind::Open { .. } => depth += 1,
            TokenKind::Close { .. } => depth -= 1,
            _ => {}
        }
        form.push(token);
        if depth <= 0 {
            forms.push(read_form(&form, source)?);
            form.clear();
        }
    }
    first_problem(&form, source).map_or(Ok(forms), Err)
}

/// The s-expression for the tokens of one form, which are one word or one list, with no comments.
pub fn read_form(tokens: &[Token], source: SourceId) -> Result<Sexp, ReadProblem> {
    match first_problem(tokens, source) {
        Some(problem) => Err(problem),
        None => Ok(tree::build(tokens, source).expect("the tokens are readable, and their brackets match")),
    }
}

pub fn first_problem(tokens: &[Token], source: SourceId) -> Option<ReadProblem> {
    // Each bracket that is open, with the character that will close it.
    let mut open: Vec<(Span, char)> = Vec::new();
    let closer = |square: bool| if square { ']' } else { ')' };
    for token in tokens {
        let span = Span::new(source, token.range.clone());
        let kind = match token.kind {
            TokenKind::Open { .. } if open.len() == MAX_NESTING => ReadError::NestedTooDeeply,
            TokenKind::Open { square } => {
                open.push((span, closer(square)));
                continue;
            }
            TokenKind::Close { square } => match open.pop() {
                Some((_, expected)) if expected == closer(square) => continue,
                Some((opener, expected)) => {
                    ReadError::MismatchedBracket { opener, expected, found: closer(square) }
                }
                None => ReadError::SurplusBracket,
            },
            TokenKind::Unknown => ReadError::UnknownWord,
            TokenKind::UnclosedText => ReadError::UnclosedString,
            TokenKind::UnclosedComment => ReadError::UnclosedComment,
            TokenKind::Number(_) | TokenKind::Boolean(_) | TokenKind::Text(_) => continue,
            TokenKind::Name(_) | TokenKind::Comment => continue,
        };
        return Some(Problem::new(kind, span));
    }
    open.first().map(|&(opener, _)| Problem::new(ReadError::UnclosedBracket, opener))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_has_the_span_of_its_text() {
        let text = "(f [1 2]) // a remark\n x (g)";
        let forms = read(text, SourceId::default()).unwrap();
        let texts: Vec<&str> =
            forms.iter().map(|form| &text[form.span.start as usize..form.span.end as usize]).collect();
        assert_eq!(texts, ["(f [1 2])", "x", "(g)"]);
        assert_eq!(forms[0].items().unwrap()[1].items().unwrap().len(), 2);
    }

    #[test]
    fn the_first_problem_is_given_with_its_offset() {
        let opener = Span::new(SourceId::default(), 3..4);
        for (text, kind, offset) in [
            ("1 (f (g)", ReadError::UnclosedBracket, 2),
            ("(f))", ReadError::SurplusBracket, 3),
            ("(f (g] 2x)", ReadError::MismatchedBracket { opener, expected: ')', found: ']' }, 5),
            ("(f 2x", ReadError::UnknownWord, 3),
            ("(f \"a)", ReadError::UnclosedString, 3),
            (&"(".repeat(MAX_NESTING + 1), ReadError::NestedTooDeeply, MAX_NESTING as u32),
        ] {
            let problem = read(text, SourceId::default()).unwrap_err();
            assert_eq!((problem.kind, problem.span.start), (kind, offset), "{text}");
        }
    }
}
