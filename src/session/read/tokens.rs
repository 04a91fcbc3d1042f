//! The tokens of a text, with its brackets paired up as far as they can be.

use crate::lang::reader::{Token, TokenKind};
use crate::text::Lexer;

pub struct Tokens {
    /// Comments are left out.
    pub list: Vec<Token>,
    /// For each opening bracket, the index of the one that closes it.
    closers: Vec<Option<u32>>,
    unclosed: usize,
}

impl Tokens {
    pub fn of(text: &str) -> Tokens {
        let list: Vec<Token> =
            Lexer::new(text).filter(|token| !matches!(token.kind, TokenKind::Comment)).collect();
        let mut closers = vec![None; list.len()];
        let mut open = Vec::new();
        for (index, token) in list.iter().enumerate() {
            match token.kind {
                TokenKind::Open { .. } => open.push(index),
                TokenKind::Close { .. } if let Some(opener) = open.pop() => {
                    closers[opener] = Some(index as u32)
                }
                _ => {}
            }
        }
        Tokens { list, closers, unclosed: open.len() }
    }

    pub fn closer(&self, opener: usize) -> Option<usize> {
        self.closers[opener].map(|index| index as usize)
    }

    /// How many brackets are still open at the end.
    pub fn unclosed(&self) -> usize {
        self.unclosed
    }

    /// Whether this is an opening bracket in the first column of the `text`, or after a prompt there.
    pub fn starts_form(&self, index: usize, text: &str) -> bool {
        let token = &self.list[index];
        matches!(token.kind, TokenKind::Open { .. })
            && text[..token.range.start].trim_end_matches("$ ").ends_with('\n')
    }
}
