//! The memory limit: what counts, and what happens when it is reached.

use std::cell::Cell;

use super::{Fallible, Limit, Machine, stack};
use crate::lang::runtime::meter;
use crate::lang::source::{Source, SourceId, Span};

const MIB: usize = 1 << 20;
/// If memory runs out while the stack is larger than this, the error says that the recursion is too deep.
const ASSURED_STACK_BYTES: usize = 1 << 30;
/// What a form may still use when earlier ones have left the memory full, so that the session stays usable.
const GRACE: usize = MIB;
/// The total of those allowances. Without it, each form could add a little more, without end.
const MOST_GRACE: usize = 4 * MIB;

/// The bytes that one token of source needs: while it is being parsed, and afterwards.
const BYTES_PER_WORD: (usize, usize) = (250, 100);
/// A token in a translated text counts as this many, because it becomes several expressions.
const TRANSLATED_WORDS: usize = 2;
/// The syntax of a short input is not worth counting.
const FREE_WORDS: usize = 1000;

thread_local! {
    /// The most that values have taken since the allocator last gave memory back.
    static HIGH_WATER: Cell<usize> = const { Cell::new(0) };
}

impl Machine {
    pub(super) fn memory_ceiling(&self) -> usize {
        let limit = self.options.max_memory_mib.saturating_mul(MIB);
        (self.held_bytes() + GRACE).clamp(limit, limit.saturating_add(MOST_GRACE))
    }

    /// Fails unless the program can have `bytes` more. Call this before you make anything large.
    pub fn afford(&mut self, bytes: usize, span: Span) -> Fallible<()> {
        let (stack_bytes, mut ceiling) = (stack::bytes_in_use(), self.limits.memory_ceiling);
        if self.held_bytes() + stack_bytes + bytes > ceiling {
            self.list_indexes.clear();
        }
        if self.options.gc && self.held_bytes() + stack_bytes + bytes > ceiling {
            self.collect(span)?;
            // With less to spare than this, the program would do little but collect.
            ceiling -= (ceiling / 16).min(self.held_bytes() / 16);
        }
        let held = self.held_bytes();
        if held + stack_bytes + bytes > ceiling {
            return Err(
                if stack_bytes > ASSURED_STACK_BYTES { Limit::Depth } else { Limit::Memory }.at(&span)
            );
        }
        HIGH_WATER.set(HIGH_WATER.get().max(held + bytes));
        if stack_bytes > 4 * MIB && (HIGH_WATER.get() + stack_bytes).saturating_sub(ceiling) > ceiling / 16 {
            self.host.release_unused_memory();
            HIGH_WATER.set(held);
        }
        Ok(())
    }

    /// Adds the source to the session. If there is no room to parse it, the error is its name.
    pub fn add_source(&mut self, source: Source) -> Result<SourceId, String> {
        let words = words_in(&source.text) * if source.translation.is_some() { TRANSLATED_WORDS } else { 1 };
        let (while_parsed, afterwards) = BYTES_PER_WORD;
        let needed = self.held_bytes() + source.text.len() + words * while_parsed;
        if needed > self.options.max_memory_mib.saturating_mul(MIB).saturating_add(2 * MOST_GRACE)
            && words > FREE_WORDS
        {
            return Err(source.name);
        }
        HIGH_WATER.set(HIGH_WATER.get().max(needed));
        self.limits.source_bytes += source.text.len() + words.saturating_sub(FREE_WORDS) * afterwards;
        Ok(self.sources.add(source))
    }

    fn held_bytes(&self) -> usize {
        meter::bytes() + self.heap.bytes() + self.limits.source_bytes
    }
}

/// Counts the runs of letters and digits, and the signs other than closing brackets.
fn words_in(text: &str) -> usize {
    let mut in_word = false;
    let starts_one = |byte: &u8| {
        let is_letter = byte.is_ascii_alphanumeric() || !byte.is_ascii();
        let was_in_word = std::mem::replace(&mut in_word, is_letter);
        if is_letter { !was_in_word } else { !byte.is_ascii_whitespace() && *byte != b')' }
    };
    text.bytes().filter(starts_one).count()
}
