//! Hands out `loc` numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Default)]
pub struct Locations {
    /// The lowest number that no cell has ever had.
    fresh: i64,
    /// While locations are reused: the first and last number of each run that is free.
    freed: Option<BinaryHeap<Reverse<(i64, i64)>>>,
    /// Whether two cells may have had the same number.
    may_repeat: bool,
}

impl Locations {
    #[inline]
    pub fn take(&mut self) -> i64 {
        if self.freed.is_some()
            && let Some(loc) = self.take_lowest_freed()
        {
            return loc;
        }
        self.fresh += 1;
        self.fresh - 1
    }

    #[cold]
    fn take_lowest_freed(&mut self) -> Option<i64> {
        let freed = self.freed.as_mut()?;
        let Reverse((first, last)) = freed.pop()?;
        if first < last {
            freed.push(Reverse((first + 1, last)));
        }
        Some(first)
    }

    #[inline]
    pub fn give_back(&mut self, loc: i64) {
        if let Some(freed) = &mut self.freed {
            freed.push(Reverse((loc, loc)));
        }
    }

    /// Every number so far that is not `in_use` counts as freed.
    pub fn start_reusing(&mut self, in_use: impl Iterator<Item = i64>) {
        if self.freed.is_some() {
            return;
        }
        let mut bounds: Vec<i64> = in_use.chain([-1, self.fresh]).collect();
        bounds.sort_unstable();
        let gaps = bounds.windows(2).map(|pair| (pair[0] + 1, pair[1] - 1));
        self.freed = Some(gaps.filter(|(first, last)| first <= last).map(Reverse).collect());
        self.may_repeat = true;
    }

    pub fn stop_reusing(&mut self) {
        self.freed = None;
    }

    /// How many different numbers have been given out.
    pub fn count(&self) -> i64 {
        self.fresh
    }

    pub fn may_repeat(&self) -> bool {
        self.may_repeat
    }

    pub fn bytes(&self) -> usize {
        self.freed.as_ref().map_or(0, |freed| freed.capacity() * size_of::<(i64, i64)>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_number_that_is_not_in_use_comes_next() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut locations = Locations::default();
        let mut in_use = Vec::new();
        for turn in 0..2000 {
            if turn == 200 {
                locations.start_reusing(in_use.iter().copied());
            }
            if !in_use.is_empty() && rng.bool() {
                locations.give_back(in_use.swap_remove(rng.usize(..in_use.len())));
            } else {
                let expected = if turn < 200 {
                    locations.count()
                } else {
                    (0..).find(|loc| !in_use.contains(loc)).unwrap()
                };
                in_use.push(locations.take());
                assert_eq!(in_use.last(), Some(&expected));
            }
        }
    }
}
