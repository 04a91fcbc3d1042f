//! Strings.

use std::fmt;

use crate::lang::reader::Text;
use crate::lang::runtime::meter;

/// A long string is spelled in pieces of this many bytes, so that a preview can stop early.
const PIECE_BYTES: usize = 1 << 12;

pub struct Str {
    pub content: Box<str>,
    /// What stood between the quotes, if it was typed. Two spellings can have the same content.
    typed: Option<Box<str>>,
}

impl Str {
    pub fn typed(Text { content, spelling }: Text) -> Str {
        Str { content, typed: Some(spelling) }.metered()
    }

    pub fn computed(content: String) -> Str {
        Str { content: content.into(), typed: None }.metered()
    }

    /// What stands between the quotes when it is printed.
    pub fn spelling(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            if let Some(typed) = &self.typed {
                return f.write_str(typed);
            }
            let mut rest = &*self.content;
            while !rest.is_empty() {
                let (piece, later) = rest.split_at(rest.ceil_char_boundary(PIECE_BYTES));
                f.write_str(&Text::from_content(piece).spelling)?;
                rest = later;
            }
            Ok(())
        })
    }

    fn metered(self) -> Str {
        meter::add(self.bytes());
        self
    }

    fn bytes(&self) -> usize {
        let typed_length = self.typed.as_ref().map_or(0, |typed| typed.len());
        meter::rc_size_of::<Str>() + meter::block(self.content.len()) + meter::block(typed_length)
    }
}

impl Drop for Str {
    fn drop(&mut self) {
        meter::subtract(self.bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_string_keeps_its_spelling_and_a_computed_one_is_escaped() {
        assert_eq!(Str::typed(Text::from_spelling("a\tb\\d")).spelling().to_string(), "a\tb\\d");
        let long = Str::computed("é\"\n".repeat(PIECE_BYTES));
        assert_eq!(long.spelling().to_string(), "é\\\"\\n".repeat(PIECE_BYTES));
    }
}
