//! Strings.

use std::cell::OnceCell;
use std::fmt;

use crate::lang::reader::Text;
use crate::lang::runtime::meter;

/// A long string is spelled in pieces of this many bytes, so that a preview can stop early.
const PIECE_BYTES: usize = 1 << 12;
const CHARACTERS_PER_BLOCK: usize = 256;

pub struct Str {
    pub content: Box<str>,
    /// What stood between the quotes, if it was typed. Two spellings can have the same content.
    typed: Option<Box<str>>,
    /// The byte at which each block of characters starts, from the second block on. Characters differ in size, so
    /// without this, finding one would mean reading all those before it.
    block_starts: OnceCell<Box<[usize]>>,
}

impl Str {
    pub fn typed(Text { content, spelling }: Text) -> Str {
        Str { content, typed: Some(spelling), block_starts: OnceCell::new() }.metered()
    }

    pub fn computed(content: String) -> Str {
        Str { content: content.into(), typed: None, block_starts: OnceCell::new() }.metered()
    }

    /// How many characters it has.
    pub fn length(&self) -> usize {
        let earlier_blocks = self.block_starts().len();
        earlier_blocks * CHARACTERS_PER_BLOCK
            + self.content[self.start_of_block(earlier_blocks)..].chars().count()
    }

    /// What is left after its first `count` characters.
    pub fn after(&self, count: usize) -> &str {
        let block = (count / CHARACTERS_PER_BLOCK).min(self.block_starts().len());
        let mut rest = self.content[self.start_of_block(block)..].chars();
        if let Some(last_skipped) = (count - block * CHARACTERS_PER_BLOCK).checked_sub(1) {
            rest.nth(last_skipped);
        }
        rest.as_str()
    }

    fn start_of_block(&self, block: usize) -> usize {
        if block == 0 { 0 } else { self.block_starts()[block - 1] }
    }

    fn block_starts(&self) -> &[usize] {
        self.block_starts.get_or_init(|| {
            let mut starts = Vec::new();
            let mut rest = self.content.chars();
            while rest.nth(CHARACTERS_PER_BLOCK - 1).is_some() {
                starts.push(self.content.len() - rest.as_str().len());
            }
            meter::add(meter::block(size_of_val(&*starts)));
            starts.into()
        })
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
        let index_bytes = self.block_starts.get().map_or(0, |starts| size_of_val(&**starts));
        meter::rc_size_of::<Str>()
            + meter::block(self.content.len())
            + meter::block(typed_length)
            + meter::block(index_bytes)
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
    fn every_character_is_found_through_the_blocks_and_the_index_is_metered() {
        let before = meter::bytes();
        for length in [0, 1, 255, 256, 257, 511, 512, 513, 1000] {
            let text = Str::computed("aé€😀z".chars().cycle().take(length).collect());
            assert_eq!(text.length(), length);
            for count in (0..length + 300).chain([usize::MAX]) {
                assert_eq!(text.after(count), text.content.chars().skip(count).collect::<String>());
            }
            assert_eq!(meter::bytes(), before + text.bytes());
        }
        assert_eq!(meter::bytes(), before);
    }

    #[test]
    fn a_typed_string_keeps_its_spelling_and_a_computed_one_is_escaped() {
        assert_eq!(Str::typed(Text::from_spelling("a\tb\\d")).spelling().to_string(), "a\tb\\d");
        let long = Str::computed("é\"\n".repeat(PIECE_BYTES));
        assert_eq!(long.spelling().to_string(), "é\\\"\\n".repeat(PIECE_BYTES));
    }
}
