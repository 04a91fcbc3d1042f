//! The brackets and words around an error. Unlike the reader, this takes any text.

use std::mem::{replace, take};

use crate::lang::reader::{Lexer, TokenKind};

/// How far to look on each side of an error.
const NEARBY_BYTES: usize = 1000;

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

/// The text from the start of the form around `at`, as far as the layout shows it, and where `at` is in that.
pub fn window(text: &str, at: usize) -> (&str, usize) {
    let earliest = text.ceil_char_boundary(at.saturating_sub(NEARBY_BYTES));
    let before = &text[earliest..text.ceil_char_boundary(at + 1)];
    let start = earliest + before.rfind("\n(").unwrap_or_default();
    (&text[start..text.floor_char_boundary(at + NEARBY_BYTES)], at - start)
}

pub fn items(text: &str) -> Vec<Item<'_>> {
    let (mut items, mut outer) = (Vec::<Item>::new(), Vec::new());
    let ends = std::iter::repeat_n(None, text.len());
    for token in Lexer::new(text).map(Some).chain(ends) {
        match token {
            Some(token) if matches!(token.kind, TokenKind::Comment) => {}
            Some(token) if !matches!(token.kind, TokenKind::Close { .. }) => {
                let (start, starts_line, inside) = (token.range.start, token.starts_line, Vec::new());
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
            (siblings, around) = (&spot.item().inside, Some(Box::new(spot)));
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

    /// The top-level items on the line of the one that it is in.
    pub fn line(&self) -> &'a [Item<'t>] {
        let top = std::iter::successors(Some(self), |spot| spot.around.as_deref()).last().unwrap_or(self);
        let first = top.siblings[..=top.index].iter().rposition(|item| item.starts_line).unwrap_or_default();
        let more = top.siblings[first + 1..].iter().take_while(|item| !item.starts_line).count();
        &top.siblings[first..=first + more]
    }
}
