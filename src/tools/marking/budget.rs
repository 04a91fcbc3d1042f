//! Shares out the steps that one submission may take.

/// For a whole submission.
pub const USUAL_BUDGET: u64 = 2_000_000_000;
/// Reading a byte of a program takes about as long as this many steps.
pub const STEPS_PER_BYTE: u64 = 8;

/// The steps that are left for some piece of work. `None` is no limit.
#[derive(Clone, Copy)]
pub struct Budget(pub Option<u64>);

impl Budget {
    /// One of `count` equal shares.
    pub fn share(self, count: usize) -> Budget {
        Budget(self.0.map(|steps| steps / count.max(1) as u64))
    }

    pub fn spend(&mut self, steps: u64) {
        self.0 = self.0.map(|left| left.saturating_sub(steps));
    }

    /// What is left after keeping `count` times `reserve` for later work.
    pub fn without(mut self, reserve: Budget, count: usize) -> Budget {
        self.spend(reserve.0.unwrap_or(0).saturating_mul(count as u64));
        self
    }

    /// The limit for one form, given the usual one.
    pub fn limit(self, usual: Option<u64>) -> Option<u64> {
        [self.0, usual].into_iter().flatten().min().map(|limit| limit.max(1))
    }

    pub fn is_spent(self) -> bool {
        self.0 == Some(0)
    }
}
