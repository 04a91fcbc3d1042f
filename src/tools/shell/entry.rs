//! An entry as it is being typed: whether it is complete, and how its next line is indented.

use unicode_width::UnicodeWidthStr;

use super::{Gatherer, else_comes_next};
use crate::imperative::Language;
use crate::lang::reader::{Token, TokenKind};
use crate::lang::syntax::Keyword;
use crate::text::Lexer;

/// The first line stands after `$ `, and the others at the left edge.
pub const PROMPT_WIDTH: usize = 2;
const MAX_INDENTATION: usize = 60;

pub struct Entry<'t>(pub &'t str, pub Option<Language>);

impl Entry<'_> {
    pub fn is_complete(&self) -> bool {
        let mut gatherer = Gatherer::new(self.1);
        let lines = self.0.split(['\n', '\r']).collect::<Vec<_>>();
        for (index, line) in lines.iter().enumerate() {
            gatherer.feed(line, 1, || else_comes_next(&lines[index + 1..]));
        }
        !gatherer.is_waiting()
    }

    pub fn open_brackets(&self) -> usize {
        let count = |brackets: [char; 2]| self.0.matches(brackets).count();
        if self.1.is_some() {
            count(['(', '{']).saturating_sub(count([')', '}']))
        } else {
            self.open_forms().len()
        }
    }

    /// A body goes two columns in, and an operand under the first.
    pub fn indentation(&self) -> usize {
        if self.1.is_some() {
            let depth = self.open_brackets().max(usize::from(!self.is_complete()));
            return (PROMPT_WIDTH + 2 * depth).min(MAX_INDENTATION);
        }
        let Some(form) = self.open_forms().pop() else { return 0 };
        let line_start = |token: &Token| self.0[..token.range.start].rfind('\n').map_or(0, |at| at + 1);
        let column = |token: &Token| {
            let start = line_start(token);
            self.0[start..token.range.start].width() + if start == 0 { PROMPT_WIDTH } else { 0 }
        };
        let has_body = |name: &str| {
            Keyword::named(name)
                .is_some_and(|it| !matches!(it, Keyword::If | Keyword::And | Keyword::Or | Keyword::Cond))
        };
        let column = match &form[..] {
            [open, Token { kind: TokenKind::Name(name), .. }, rest @ ..] => match rest.first() {
                Some(operand) if !has_body(name) && line_start(operand) == line_start(open) => {
                    column(operand)
                }
                _ => column(open) + 2,
            },
            _ => column(&form[0]) + 1,
        };
        column.min(MAX_INDENTATION)
    }

    /// For each bracket that is still open, that token and the first of each item inside it.
    fn open_forms(&self) -> Vec<Vec<Token>> {
        let mut forms: Vec<Vec<Token>> = Vec::new();
        for token in Lexer::new(self.0) {
            match token.kind {
                TokenKind::Comment => {}
                TokenKind::Close { .. } => drop(forms.pop()),
                _ => {
                    if let Some(form) = forms.last_mut() {
                        form.push(token.clone());
                    }
                    if matches!(token.kind, TokenKind::Open { .. }) {
                        forms.push(vec![token]);
                    }
                }
            }
        }
        forms
    }
}
