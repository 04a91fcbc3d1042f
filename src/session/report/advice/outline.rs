//! The brackets and words around an error. Unlike the reader, this takes any text.

use std::mem::{replace, take};

use crate::lang::Span;
use crate::lang::reader::TokenKind;
use crate::text::{Lexer, Sources};

/// How far to look before an error, and after it.
const BYTES_BEFORE: usize = 4000;
const BYTES_AFTER: usize = 1000;
/// In a longer text, the brackets are not counted from its start.
const MAX_COUNTED: usize = 1 << 15;

/// A word, or a bracket with all that is inside it.
pub struct Item<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub start: usize,
    pub starts_line: bool,
    pub inside: Vec<Item<'t>>,
}

impl Item<'_> {
    pub fn name(&self) -> Option<&str> {
        if let TokenKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The name straight after its opening bracket.
    pub fn head(&self) -> Option<&str> {
        self.inside.first()?.name()
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, TokenKind::Number(_) | TokenKind::Text(_) | TokenKind::Boolean(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.kind, TokenKind::Open { .. })
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn touches(&self, next: &Item) -> bool {
        self.end() == next.start
    }
}

/// The text from the start of the form around `at`, and the offset at which that starts.
fn window(text: &str, at: usize) -> (&str, usize) {
    let earliest = text.ceil_char_boundary(at.saturating_sub(BYTES_BEFORE));
    let by_layout = || {
        earliest
            + text[earliest..text.ceil_char_boundary(at + 1)].rfind("\n(").map_or(0, |newline| newline + 1)
    };
    let start = line_of_top_level_form(text, at).filter(|start| *start >= earliest).unwrap_or_else(by_layout);
    (&text[start..text.floor_char_boundary(at + BYTES_AFTER)], start)
}

/// The start of the last line, up to `at`, that begins outside all brackets. `None` if they do not balance.
fn line_of_top_level_form(text: &str, at: usize) -> Option<usize> {
    if text.len() > MAX_COUNTED {
        return None;
    }
    let mut depth = 0_usize;
    let mut start = 0;
    for token in Lexer::new(text) {
        if depth == 0 && token.starts_line && token.range.start <= at {
            start = token.range.start;
        }
        match token.kind {
            TokenKind::Open { .. } => depth += 1,
            TokenKind::Close { .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    (depth == 0).then(|| text[..start].rfind('\n').map_or(0, |newline| newline + 1))
}

/// The items around a place in a source.
pub struct Outline<'t> {
    pub items: Vec<Item<'t>>,
    text: &'t str,
    /// Where `text` starts.
    origin: Span,
}

impl<'t> Outline<'t> {
    pub fn around(span: Span, sources: &'t Sources) -> Outline<'t> {
        let (text, start) = window(&sources.get(span.source).text, sources.range(span).start);
        Outline { items: items(text), text, origin: Span::new(span.source, start..start) }
    }

    pub fn spot(&self, span: Span) -> Option<Spot<'_, 't>> {
        Spot::find(&self.items, (span.start - self.origin.start) as usize)
    }

    pub fn span(&self, item: &Item) -> Span {
        let start = self.origin.start as usize + item.start;
        Span::new(self.origin.source, start..start + item.text.len())
    }

    pub fn column(&self, item: &Item) -> usize {
        self.text[..item.start]
            .chars()
            .rev()
            .take_while(|&c| c != '\n')
            .map(|c| if c == '\t' { 4 } else { 1 })
            .sum()
    }
}

pub fn items(text: &str) -> Vec<Item<'_>> {
    let mut items = Vec::<Item>::new();
    let mut outer = Vec::new();
    let ends = std::iter::repeat_n(None, text.len());
    for token in Lexer::new(text).map(Some).chain(ends) {
        match token {
            Some(token) if matches!(token.kind, TokenKind::Comment) => {}
            Some(token) if !matches!(token.kind, TokenKind::Close { .. }) => {
                let start = token.range.start;
                let starts_line = token.starts_line;
                let inside = Vec::new();
                items.push(Item { kind: token.kind, text: &text[token.range], start, starts_line, inside });
                if items.last().is_some_and(Item::is_list) {
                    outer.push(take(&mut items));
                }
            }
            // A closing bracket, or the end of the text, which closes them all.
            closer => {
                let inside = outer.pop().map(|around| replace(&mut items, around));
                if let (Some(inside), Some(list)) = (inside, items.last_mut()) {
                    list.text = &text[list.start..closer.map_or(text.len(), |token| token.range.end)];
                    list.inside = inside;
                }
            }
        }
    }
    items
}

/// An item among its neighbours.
pub struct Spot<'a, 't> {
    pub siblings: &'a [Item<'t>],
    pub index: usize,
    /// The list that it stands in, if any.
    pub around: Option<Box<Spot<'a, 't>>>,
}

impl<'a, 't> Spot<'a, 't> {
    /// The item that starts at `at`.
    pub fn find(mut siblings: &'a [Item<'t>], at: usize) -> Option<Spot<'a, 't>> {
        let mut around = None;
        loop {
            let index = siblings.iter().position(|item| at < item.end())?;
            let spot = Spot { siblings, index, around };
            if spot.item().start == at {
                return Some(spot);
            }
            siblings = &spot.item().inside;
            around = Some(Box::new(spot));
        }
    }

    pub fn item(&self) -> &'a Item<'t> {
        &self.siblings[self.index]
    }

    pub fn next(&self) -> Option<&'a Item<'t>> {
        self.siblings.get(self.index + 1)
    }

    pub fn is_operator(&self) -> bool {
        self.index == 0 && self.around.is_some()
    }

    /// This spot, and then that of each list around it.
    pub fn outwards(&self) -> impl Iterator<Item = &Spot<'a, 't>> {
        std::iter::successors(Some(self), |spot| spot.around.as_deref())
    }

    /// The name at the start of the list that it stands in.
    pub fn form(&self) -> Option<&'a str> {
        self.around.as_ref()?.item().head()
    }

    /// The top-level items on the line of the one that it is in.
    pub fn line(&self) -> &'a [Item<'t>] {
        let top = self.outwards().last().unwrap_or(self);
        let first = top.siblings[..=top.index].iter().rposition(|item| item.starts_line).unwrap_or_default();
        let more = top.siblings[first + 1..].iter().take_while(|item| !item.starts_line).count();
        &top.siblings[first..=first + more]
    }
}
