//! The memory limit: what counts, and what happens when it is reached.

use std::cell::Cell;
use std::time::Duration;

use super::{Fallible, Limit, Machine, stack};
use crate::runtime::meter;
use crate::source::{Author, Source, SourceId, Span};

const MIB: usize = 1 << 20;
/// Calls may take more stack than this while the limit allows. When it does not, they are to blame.
const ASSURED_STACK_BYTES: usize = 1 << 30;
/// What a form may still use when earlier ones have left the memory full, so that the session stays usable.
const GRACE: usize = MIB;
/// The grace is bounded in all, or a run of forms could creep up without end.
const MOST_GRACE: usize = 4 * MIB;

/// What a word or a sign of source takes while it is parsed, and from then on.
const BYTES_PER_WORD: (usize, usize) = (250, 100);
/// A translation has several expressions for each.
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

    /// Fails unless the program can have `bytes` more. Whatever is large asks before it is made.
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
            give_memory_back();
            HIGH_WATER.set(held);
        }
        Ok(())
    }

    /// Adds the source to the session. If there is no room to parse it, the error is its name.
    pub fn admit(&mut self, mut source: Source) -> Result<SourceId, String> {
        if source.author == Author::User && self.marking.as_ref().is_some_and(|it| it.is_checking) {
            source.author = Author::Check;
        }
        let words = words_in(&source.text) * if source.language.is_some() { TRANSLATED_WORDS } else { 1 };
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

/// The stack does not come from the allocator, so it cannot use the memory that values have left. mimalloc returns
/// that memory to the system when a large block is freed, if it has been unused for a tenth of a second.
fn give_memory_back() {
    let mut large = Vec::<u8>::new();
    large.try_reserve_exact(20 * MIB).ok();
    std::thread::sleep(Duration::from_millis(120));
    drop(std::hint::black_box(large));
}
