//! A cursor over tokens, with the steps that all the parsers take.

use std::cell::Cell;
use std::rc::Rc;

use super::lexer::{Token, TokenKind, Vocabulary, tokenize};
use super::problem::{Found, Opener, Problem, ProblemKind, Wanted};
use crate::lang::reader::{MAX_NESTING, Name};
use crate::lang::{SourceId, Span};

pub type Parsed<T> = Result<T, Problem>;

#[derive(Clone)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone)]
pub struct Tokens {
    tokens: Rc<[Token]>,
    at: usize,
    depth: usize,
    /// Whether a parser has wanted another token at the end of the text. More lines could then complete the input.
    has_run_out: Cell<bool>,
    /// The first construct that seems to have been closed by the `end` or `}` of another.
    unclosed: Option<Opener>,
    /// Whether there has been a syntax error inside some construct.
    has_failed_inside: bool,
}

impl Tokens {
    pub fn new(text: &str, source: SourceId, vocabulary: &Vocabulary) -> Parsed<Tokens> {
        Ok(Tokens {
            tokens: tokenize(text, source, vocabulary)?.into(),
            at: 0,
            depth: 0,
            has_run_out: Cell::new(false),
            unclosed: None,
            has_failed_inside: false,
        })
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    /// The keyword or symbol that far ahead, or `""`.
    pub fn fixed(&self, ahead: usize) -> &'static str {
        if let TokenKind::Fixed(fixed) = self.peek(ahead).kind { fixed } else { "" }
    }

    pub fn at_end(&self) -> bool {
        matches!(self.peek(0).kind, TokenKind::End)
    }

    pub fn at_identifier(&self) -> bool {
        matches!(self.peek(0).kind, TokenKind::Identifier(_))
    }

    pub fn span(&self) -> Span {
        self.peek(0).span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek(0).clone();
        self.at += usize::from(!self.at_end());
        token
    }

    pub fn take(&mut self, fixed: &str) -> bool {
        let found = self.fixed(0) == fixed;
        self.at += usize::from(found);
        found
    }

    /// Takes `fixed` and any `;` before it, or else nothing.
    pub fn take_after_semicolons(&mut self, fixed: &str) -> bool {
        let semicolons = (0..).take_while(|&ahead| self.fixed(ahead) == ";").count();
        let found = self.fixed(semicolons) == fixed;
        self.at += if found { semicolons + 1 } else { 0 };
        found
    }

    pub fn mentions(&self, fixed: &str) -> bool {
        self.tokens.iter().any(|token| matches!(token.kind, TokenKind::Fixed(found) if found == fixed))
    }

    /// Every name in the text.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.tokens.iter().filter_map(|token| match &token.kind {
            TokenKind::Identifier(name) => Some(name),
            _ => None,
        })
    }

    /// How often the name stands in the text.
    pub fn count(&self, wanted: &str) -> usize {
        self.names().filter(|name| ***name == *wanted).count()
    }

    pub fn expect(&mut self, fixed: &'static str) -> Parsed<()> {
        if self.take(fixed) {
            return Ok(());
        }
        let after = self.tokens[self.at.saturating_sub(1)].span;
        Err(self.expected(if fixed == ";" { Wanted::Semicolon { after } } else { Wanted::Token(fixed) }))
    }

    pub fn expect_end(&self, otherwise: Wanted) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected(otherwise)) }
    }

    pub fn identifier(&mut self) -> Parsed<Identifier> {
        let Token { kind: TokenKind::Identifier(name), span, .. } = self.peek(0).clone() else {
            return Err(self.expected(Wanted::Name));
        };
        self.at += 1;
        Ok(Identifier { name, span })
    }

    /// The problem that the next token is not what is `wanted`.
    pub fn expected(&self, wanted: Wanted) -> Problem {
        self.has_run_out.update(|earlier| earlier || self.at_end());
        let found = match &self.peek(0).kind {
            TokenKind::Fixed(_) if self.at_decrement() && matches!(wanted, Wanted::Statement) => {
                Found::Decrement
            }
            TokenKind::Fixed(fixed) => Found::Token(fixed),
            TokenKind::Identifier(name) => Found::Word(name.clone()),
            TokenKind::Integer(number) | TokenKind::Real(number) => Found::Number(*number),
            TokenKind::Text(_) => Found::Text,
            TokenKind::End => Found::End,
        };
        self.problem(ProblemKind::Expected { wanted, found })
    }

    /// A problem at the next token.
    pub fn problem(&self, kind: ProblemKind) -> Problem {
        Problem::new(kind, self.span())
    }

    pub fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Tokens) -> Parsed<T>) -> Parsed<T> {
        let opening = self.span();
        self.expect("(")?;
        let parsed = inside(self)?;
        self.expect(")").map_err(|error| error.inside("(", opening))?;
        Ok(parsed)
    }

    /// `( item, … )`
    pub fn bracketed_list<T>(&mut self, item: impl Fn(&mut Tokens) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.bracketed(|tokens| {
            let mut items = Vec::new();
            while if items.is_empty() { tokens.fixed(0) != ")" } else { tokens.take(",") } {
                items.push(item(tokens)?);
            }
            Ok(items)
        })
    }

    /// Parses a test with `keyword` after it, such as `x then`, or else a test in brackets.
    pub fn condition<T>(
        &mut self,
        keyword: &'static str,
        test: impl Fn(&mut Tokens) -> Parsed<T>,
    ) -> Parsed<T> {
        let start = self.at;
        let preferred = test(self).and_then(|parsed| self.expect(keyword).map(|()| parsed));
        if preferred.is_ok() || !matches!(self.tokens[start].kind, TokenKind::Fixed("(")) {
            return preferred;
        }
        self.at = start;
        self.bracketed(test)
    }

    pub fn has_run_out(&self) -> bool {
        self.has_run_out.get()
    }

    /// Parses all the remaining tokens with `parse`. If that fails or leaves some over, no token is taken.
    pub fn rest_as<T>(&mut self, parse: impl FnOnce(&mut Tokens) -> Parsed<T>) -> Option<T> {
        let start = self.at;
        let parsed = parse(self).ok().filter(|_| self.at_end());
        self.at = if parsed.is_some() { self.at } else { start };
        parsed
    }

    pub fn is_identifier(&self, ahead: usize, wanted: &str) -> bool {
        matches!(&self.peek(ahead).kind, TokenKind::Identifier(name) if **name == *wanted)
    }

    /// Whether `--` is next, with no space inside it.
    pub fn at_decrement(&self) -> bool {
        self.fixed(0) == "-" && self.fixed(1) == "-" && self.span().end == self.peek(1).span.start
    }

    /// Parses a statement with `inside`, and gives its span too.
    pub fn spanned<T>(&mut self, inside: impl FnOnce(&mut Tokens) -> Parsed<T>) -> Parsed<(T, Span)> {
        let start = self.span();
        let parsed = self.construct(self.fixed(0), |tokens| tokens.nested(inside))?;
        Ok((parsed, self.since(start)))
    }

    /// Parses a construct that starts here. An error inside it names the innermost construct that is open.
    pub fn construct<T>(
        &mut self,
        name: &'static str,
        inside: impl FnOnce(&mut Tokens) -> Parsed<T>,
    ) -> Parsed<T> {
        let first = self.at;
        match inside(self) {
            Ok(parsed) => {
                self.check_closer(first);
                Ok(parsed)
            }
            Err(error) => {
                self.has_failed_inside = true;
                let start = self.tokens[first].span;
                Err(if name.is_empty() || error.span == start { error } else { error.inside(name, start) })
            }
        }
    }

    /// Looks for signs that the construct from `first` up to here has taken the closer of an outer one: the closer is
    /// indented less than the construct, or has a proc's name after it.
    fn check_closer(&mut self, first: usize) {
        let opener = &self.tokens[first];
        let closer = &self.tokens[self.at.saturating_sub(1)];
        let is_outdented = closer.starts_line && closer.indent < opener.indent;
        let is_named = self.at_identifier()
            && !self.peek(0).starts_line
            && (self.peek(1).starts_line || self.fixed(1) == ";");
        let is_suspect = match closer.kind {
            TokenKind::Fixed("end") => is_outdented || is_named,
            TokenKind::Fixed("}") => is_outdented && matches!(opener.kind, TokenKind::Fixed("{")),
            _ => false,
        };
        if is_suspect
            && self.unclosed.is_none()
            && let TokenKind::Fixed(word) = opener.kind
        {
            self.unclosed = Some(Opener { word, span: opener.span, lacks_closer: true });
        }
    }

    /// Points a syntax error at the construct that has lost its closer, if the layout shows one.
    pub fn with_unclosed(&self, error: Problem) -> Problem {
        match (&error.kind, &self.unclosed) {
            (ProblemKind::Expected { .. }, Some(opener)) if self.has_failed_inside => {
                Problem { open: Some(Box::new(opener.clone())), ..error }
            }
            _ => error,
        }
    }

    /// Runs a recursive step of a parser, unless the nesting is already so deep that the stack could overflow.
    pub fn nested<T>(&mut self, inside: impl FnOnce(&mut Tokens) -> Parsed<T>) -> Parsed<T> {
        // The 16 extra levels are for the statements around the deepest expression.
        if self.depth > MAX_NESTING + 16 {
            return Err(self.problem(ProblemKind::NestedTooDeeply));
        }
        self.depth += 1;
        let parsed = inside(self);
        self.depth -= 1;
        parsed
    }
}
