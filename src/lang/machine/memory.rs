//! The memory limit: what counts, and what happens when it is reached.

use std::cell::Cell;

use super::{Fallible, Limit, Machine, stack};
use crate::lang::Span;
use crate::lang::runtime::meter;

const MIB: usize = 1 << 20;
/// If memory runs out while the stack is larger than this, the error says that the recursion is too deep.
const ASSURED_STACK_BYTES: usize = 1 << 30;
/// What a form may still use when earlier ones have left the memory full, so that the session stays usable.
const GRACE: usize = MIB;
/// The total of those allowances. Without it, each form could add a little more, without end.
const MAX_GRACE: usize = 4 * MIB;

thread_local! {
    /// The most that values have taken since the allocator last gave memory back.
    static HIGH_WATER: Cell<usize> = const { Cell::new(0) };
}

impl Machine {
    pub(super) fn memory_ceiling(&self) -> usize {
        let limit = self.options.max_memory_mib.saturating_mul(MIB);
        (self.held_bytes() + GRACE).clamp(limit, limit.saturating_add(MAX_GRACE))
    }

    /// Fails unless the program can have `bytes` more. Call this before you make anything large.
    pub fn afford(&mut self, bytes: usize, span: Span) -> Fallible<()> {
        let stack_bytes = stack::bytes_in_use();
        let mut ceiling = self.limits.memory_ceiling;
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

    /// Whether there is room to parse a text, which takes `bytes` for a while. It may pass the limit by a little, so
    /// that a session whose memory is full can still be given inputs.
    pub fn has_room_to_parse(&self, bytes: usize) -> bool {
        let limit = self.options.max_memory_mib.saturating_mul(MIB).saturating_add(2 * MAX_GRACE);
        self.held_bytes() + bytes <= limit
    }

    /// Counts a text that takes `peak` bytes while it is parsed, and `kept` bytes for the rest of the session.
    pub fn count_source(&mut self, peak: usize, kept: usize) {
        HIGH_WATER.set(HIGH_WATER.get().max(self.held_bytes() + peak));
        self.limits.source_bytes += kept;
    }

    fn held_bytes(&self) -> usize {
        meter::bytes() + self.heap.bytes() + self.limits.source_bytes
    }
}
