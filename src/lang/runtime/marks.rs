//! Marks for a walk over the heap. They take far less memory than the values that they mark, which a hash set would
//! not.

use std::collections::HashMap;

use super::CellKey;

/// A set of live cells: one bit for each slot.
#[derive(Clone, Default)]
pub struct CellSet(Vec<u64>);

impl CellSet {
    /// Says whether the cell is new to the set.
    pub fn insert(&mut self, key: CellKey) -> bool {
        let word = key.slot() as usize / 64;
        let is_new = !self.contains(key);
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (key.slot() % 64);
        is_new
    }

    pub fn contains(&self, key: CellKey) -> bool {
        self.0.get(key.slot() as usize / 64).is_some_and(|word| word >> (key.slot() % 64) & 1 == 1)
    }
}

/// The addresses of two shared values always differ by at least this many bytes.
const MIN_VALUE_BYTES: usize = 16;
const COUNTS_PER_PAGE: usize = 256;

/// A set of shared values, by their addresses.
#[derive(Clone, Default)]
pub struct AddressSet(HashMap<usize, u128>);

impl AddressSet {
    /// Says whether the address is new to the set.
    pub fn insert(&mut self, address: usize) -> bool {
        let bits = self.0.entry(address / MIN_VALUE_BYTES / 128).or_default();
        let bit = 1 << (address / MIN_VALUE_BYTES % 128);
        std::mem::replace(bits, *bits | bit) & bit == 0
    }
}

/// How often each shared value, known by its address, has been met.
#[derive(Default)]
pub struct Tally {
    pages: HashMap<usize, Box<[u8; COUNTS_PER_PAGE]>>,
    /// For a count above 255, the rest of it.
    excess: HashMap<usize, usize>,
}

impl Tally {
    /// Counts the value once more, and says whether it has been met for the first time.
    pub fn meet(&mut self, address: usize) -> bool {
        let page = self
            .pages
            .entry(address / MIN_VALUE_BYTES / COUNTS_PER_PAGE)
            .or_insert_with(|| Box::new([0; COUNTS_PER_PAGE]));
        let count = &mut page[address / MIN_VALUE_BYTES % COUNTS_PER_PAGE];
        match count.checked_add(1) {
            Some(more) => *count = more,
            None => *self.excess.entry(address).or_default() += 1,
        }
        *count == 1
    }

    pub fn count(&self, address: usize) -> usize {
        let count = self
            .pages
            .get(&(address / MIN_VALUE_BYTES / COUNTS_PER_PAGE))
            .map_or(0, |page| page[address / MIN_VALUE_BYTES % COUNTS_PER_PAGE]);
        usize::from(count) + self.excess.get(&address).unwrap_or(&0)
    }
}
