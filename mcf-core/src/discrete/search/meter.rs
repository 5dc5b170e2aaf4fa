//! The count of work, which budgets are stated in, so that results repeat.

use crate::Options;
use crate::discrete::stop::Solved;
use crate::runtime::Runtime;

/// Counts work, and applies the limits in the options.
pub(super) struct Meter<'a> {
    runtime: Runtime<'a>,
    pub(super) work: u64,
    pub(super) effort: f64,
}

impl<'a> Meter<'a> {
    pub(super) fn new(options: &'a Options, effort: f64) -> Self {
        Self { runtime: Runtime::for_transport(options), work: 0, effort }
    }

    pub(super) fn spend(&mut self, work: u64) -> Solved {
        self.work += work;
        Ok(self.runtime.spend(usize::try_from(work / 4).unwrap_or(usize::MAX))?)
    }

    /// Spends so much on each of `count` things. The product may be beyond a 32-bit `usize`.
    pub(super) fn spend_on(&mut self, count: usize, each: usize) -> Solved {
        self.spend(count as u64 * each as u64)
    }

    /// Spends, and says whether the count is still below `deadline`.
    pub(super) fn go_on(&mut self, work: u64, deadline: u64) -> Solved<bool> {
        self.spend(work).map(|()| self.work < deadline)
    }

    /// The count at which a budget that starts now is used up.
    pub(super) fn deadline(&self, budget: f64) -> u64 {
        self.work.saturating_add((budget * self.effort) as u64)
    }

    /// The count at which this share of what is left before `deadline` is used up.
    pub(super) fn share(&self, deadline: u64, share: f64) -> u64 {
        self.work.saturating_add((deadline.saturating_sub(self.work) as f64 * share) as u64)
    }

    /// For a solve within this one.
    pub(super) fn options(&self) -> Options {
        self.runtime.remaining()
    }
}
