//! The brackets and words around an error, as a tree. Unlike the reader, this takes any text.

use std::ops::Range;

use crate::lang::Span;
use crate::lang::reader::{Token, TokenKind};
use crate::lang::syntax::{Binds, Keyword};
use crate::session::read::Tokens;
use crate::text::Sources;

/// Only so much of a text is outlined, before the error and after it.
const MAX_BYTES_EACH_WAY: usize = 4000;
/// A list that is nested deeper than this is given no inside, so that advice can recurse over the tree.
const MAX_DEPTH: usize = 100;
const TAB_WIDTH: usize = 4;

/// A word, or a bracket with all that is inside it.
pub struct Item<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub start: usize,
    pub starts_line: bool,
    pub column: usize,
    /// The column of the first word on its line.
    pub indent: usize,
    pub role: Role,
    pub inside: Vec<Item<'t>>,
}

/// What should stand at an item's place.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Expression,
    /// `(x y)`
    Parameters,
    /// `((x 1) (y 2))`
    Bindings,
    /// `(x 1)`
    Binding,
    /// `(test result)`
    Clause,
}

impl<'t> Item<'t> {
    pub fn name(&self) -> Option<&str> {
        if let TokenKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The name straight after its opening bracket.
    pub fn head(&self) -> Option<&str> {
        self.inside.first()?.name()
    }

    pub fn has_head(&self, names: &[&str]) -> bool {
        self.head().is_some_and(|head| names.contains(&head))
    }

    pub fn keyword(&self) -> Option<Keyword> {
        Keyword::named(self.head()?)
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, TokenKind::Number(_) | TokenKind::Text(_) | TokenKind::Boolean(_))
    }

    pub fn is_list(&self) -> bool {
        matches!(self.kind, TokenKind::Open { .. })
    }

    /// Whether it is plainly run for its effect.
    pub fn is_step(&self) -> bool {
        self.has_head(&["set!", "free", "display", "newline", "while"])
    }

    /// Whether it plainly has no effect, and so is of no use unless its value is used.
    pub fn is_pure(&self) -> bool {
        let functions =
            ["+", "-", "*", "/", "=", "<", ">", "<=", ">=", "cons", "car", "cdr", "list", "null?", "deref"];
        !self.is_list() || self.has_head(&functions)
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn touches(&self, next: &Item) -> bool {
        self.end() == next.start
    }

    /// The names that it binds, if it is a `let`, a `lambda` or the like.
    pub fn binders(&self) -> Vec<&Item<'t>> {
        let list = self.inside.get(1).map_or(&[][..], |list| &list.inside);
        self.keyword().map_or(Vec::new(), |keyword| keyword.binds().names(list, |item| &item.inside))
    }

    /// The name that it defines, if it is a `define`.
    pub fn defined_name(&self) -> Option<&str> {
        let target = self.inside.get(1).filter(|_| self.keyword() == Some(Keyword::Define))?;
        target.name().or(target.head())
    }

    /// The item itself, and then everything inside it in the order of the text.
    pub fn all(&self) -> impl Iterator<Item = &Item<'t>> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|item| waiting.extend(item.inside.iter().rev())))
    }

    pub fn has_operand(&self, name: &str) -> bool {
        self.text == name || self.all().any(|list| list.inside.iter().skip(1).any(|item| item.text == name))
    }

    /// Its text on one line, without comments.
    pub fn on_one_line(&self) -> String {
        if self.is_list() { format!("({})", joined(&self.inside)) } else { self.text.to_owned() }
    }
}

pub fn joined(items: &[Item]) -> String {
    items.iter().map(Item::on_one_line).collect::<Vec<_>>().join(" ")
}

/// From the start of the first item to the end of the last.
pub fn range_of(items: &[Item]) -> Range<usize> {
    items[0].start..items[items.len() - 1].end()
}

/// The items around a place in a source. Their offsets count from the start of `text`.
pub struct Outline<'t> {
    pub items: Vec<Item<'t>>,
    pub text: &'t str,
    /// Where `text` starts.
    origin: Span,
}

impl<'t> Outline<'t> {
    pub fn around(span: Span, sources: &'t Sources) -> Outline<'t> {
        let whole = &sources.get(span.source).text;
        let at = sources.range(span).start;
        let mut part = 0..whole.floor_char_boundary(at + MAX_BYTES_EACH_WAY);
        if at > MAX_BYTES_EACH_WAY {
            let earliest = whole.ceil_char_boundary(at - MAX_BYTES_EACH_WAY);
            let first_form = whole[earliest..whole.ceil_char_boundary(at + 1)].find("\n(");
            part.start = earliest + first_form.map_or(0, |newline| newline + 1);
        }
        let text = &whole[part.clone()];
        Outline { items: items(text), text, origin: Span::new(span.source, part) }
    }

    pub fn spot(&self, span: Span) -> Option<Spot<'_, 't>> {
        Spot::find(&self.items, self.offset(span))
    }

    pub fn offset(&self, span: Span) -> usize {
        span.start.saturating_sub(self.origin.start) as usize
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        let origin = self.origin.start as usize;
        Span::new(self.origin.source, origin + range.start..origin + range.end)
    }
}

pub fn items(text: &str) -> Vec<Item<'_>> {
    let tokens = Tokens::of(text);
    Builder { text, tokens: &tokens, counted: 0, column: 0, indent: 0 }.items(0..tokens.list.len(), None, 0)
}

struct Builder<'a, 't> {
    text: &'t str,
    tokens: &'a Tokens,
    /// The offset that `column` is the column of.
    counted: usize,
    column: usize,
    indent: usize,
}

impl<'t> Builder<'_, 't> {
    /// The items among these tokens, which are inside a list that has the role `around`, or at the top level.
    fn items(&mut self, mut indexes: Range<usize>, around: Option<Role>, depth: usize) -> Vec<Item<'t>> {
        let tokens = &self.tokens.list;
        let mut items = Vec::new();
        while let Some(first) = indexes.next() {
            let token = &tokens[first];
            let mut item = self.word(token, role_after(&items, around));
            if item.is_list() {
                // A list that is never closed ends before the next bracket in the first column.
                let closer = self.tokens.closer(first).filter(|closer| indexes.contains(closer));
                let next_form = || indexes.clone().find(|&index| self.tokens.starts_form(index, self.text));
                let end = closer.or_else(next_form).unwrap_or(indexes.end);
                if depth < MAX_DEPTH {
                    item.inside = self.items(first + 1..end, Some(item.role), depth + 1);
                }
                indexes.start = end + usize::from(closer.is_some());
                item.text = &self.text[item.start..tokens[indexes.start - 1].range.end];
            }
            if !matches!(token.kind, TokenKind::Close { .. }) {
                items.push(item);
            }
        }
        items
    }

    fn word(&mut self, token: &Token, role: Role) -> Item<'t> {
        let Token { kind, range, starts_line } = token.clone();
        for c in self.text[self.counted..range.start].chars() {
            self.column = match c {
                '\n' => 0,
                '\t' => self.column + TAB_WIDTH,
                _ => self.column + 1,
            };
        }
        self.counted = range.start;
        if starts_line {
            self.indent = self.column;
        }
        let Builder { column, indent, .. } = *self;
        Item {
            kind,
            start: range.start,
            text: &self.text[range],
            starts_line,
            column,
            indent,
            role,
            inside: Vec::new(),
        }
    }
}

/// The role of the item that follows the items `before` it, in a list whose own role is `around`.
fn role_after(before: &[Item], around: Option<Role>) -> Role {
    match (around, before.first().and_then(Item::name).and_then(Keyword::named)) {
        (Some(Role::Bindings), _) => Role::Binding,
        (Some(Role::Expression), Some(Keyword::Cond)) => Role::Clause,
        (Some(Role::Expression), Some(keyword)) if before.len() == 1 => match keyword.binds() {
            Binds::Parameters | Binds::NameAndParameters => Role::Parameters,
            Binds::Bindings => Role::Bindings,
            Binds::OneBinding => Role::Binding,
            Binds::Nothing => Role::Expression,
        },
        _ => Role::Expression,
    }
}

/// An item among its neighbours.
pub struct Spot<'a, 't> {
    pub siblings: &'a [Item<'t>],
    pub index: usize,
    /// The list that it stands in, if any.
    pub around: Option<Box<Spot<'a, 't>>>,
}

impl<'a, 't> Spot<'a, 't> {
    /// The item that starts at `at`, or else the innermost one that holds it.
    pub fn find(mut siblings: &'a [Item<'t>], at: usize) -> Option<Spot<'a, 't>> {
        let mut around = None;
        loop {
            let index = siblings.iter().position(|item| at < item.end())?;
            let spot = Spot { siblings, index, around };
            if spot.item().start >= at || spot.item().inside.last().is_none_or(|last| last.end() <= at) {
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

    /// The list that it stands in.
    pub fn parent(&self) -> Option<&'a Item<'t>> {
        Some(self.around.as_ref()?.item())
    }

    /// The name at the start of the list that it stands in.
    pub fn form(&self) -> Option<&'a str> {
        self.parent()?.head()
    }

    /// The top-level items on the line of the one that it is in.
    pub fn line(&self) -> &'a [Item<'t>] {
        let top = self.outwards().last().unwrap_or(self);
        let first = top.siblings[..=top.index].iter().rposition(|item| item.starts_line).unwrap_or_default();
        let more = top.siblings[first + 1..].iter().take_while(|item| !item.starts_line).count();
        &top.siblings[first..=first + more]
    }
}
