//! Says whether an input is complete, a line at a time.

use super::Lexer;
use super::typography::plain;
use crate::lang::reader::TokenKind;

/// Counts open brackets, leaving out those in strings and comments.
#[derive(Clone, Copy, Debug, Default)]
pub struct Balance {
    depth: usize,
    in_comment: bool,
}

impl Balance {
    pub fn feed(&mut self, mut line: &str) {
        if self.in_comment {
            let Some(length) = rest_of_comment(line) else { return };
            line = &line[length..];
            self.in_comment = false;
        }
        for token in Lexer::new(line) {
            match token.kind {
                TokenKind::Open { .. } => self.depth += 1,
                TokenKind::Close { .. } => self.depth = self.depth.saturating_sub(1),
                TokenKind::UnclosedComment => self.in_comment = true,
                // No later line can repair it, so there is nothing to wait for.
                TokenKind::UnclosedText => self.depth = 0,
                _ => {}
            }
        }
    }

    pub fn is_complete(self) -> bool {
        self.depth == 0 && !self.in_comment
    }
}

/// How far it is to the end of the next `*/`, however that is typeset.
fn rest_of_comment(line: &str) -> Option<usize> {
    let mut pairs = line.chars().zip(line.char_indices().skip(1));
    let (_, (at, slash)) = pairs.find(|&(first, (_, second))| plain(first) == '*' && plain(second) == '/')?;
    Some(at + slash.len_utf8())
}
