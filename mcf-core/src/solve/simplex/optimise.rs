//! The main loop.

use fearless_simd::dispatch;

use super::basis::Simplex;
use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::network::{Network, Word};

/// Pivots between two refills of a dense network's shortlist, besides two for each node: about as
/// much work as the refill. The list soon goes stale, and perfecting its flow is wasted.
const PIVOTS_BETWEEN_REFILLS: u64 = 2048;

impl<T: Word> Simplex<T> {
    /// Returns whether the optimum was reached within `budget`. If not, it can be called again.
    pub(crate) fn optimise(
        &mut self,
        network: &Network<T>,
        budget: u64,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        let deadline = runtime.work().saturating_add(budget);
        while runtime.work() < deadline {
            let is_exhausted =
                dispatch!(runtime.level, _simd => self.pivot_on_shortlist(deadline, runtime))?;
            if !is_exhausted && self.pivots < self.next_refill {
                continue;
            }
            let has_more = !self.lists_every_arc && self.refill(network, runtime)?;
            if is_exhausted && !has_more {
                debug_assert!(self.tree.is_sound());
                self.refills = 0;
                return Ok(true);
            }
            self.schedule_refill(network, has_more);
        }
        Ok(false)
    }

    pub(super) fn schedule_refill(&mut self, network: &Network<T>, is_likely_to_help: bool) {
        self.next_refill = match network.is_dense() && is_likely_to_help {
            true => self.pivots + 2 * self.tree.len() as u64 + PIVOTS_BETWEEN_REFILLS,
            false => u64::MAX,
        };
    }

    /// Returns whether the shortlist ran out before a refill was due and the work reached `deadline`.
    #[inline(always)]
    fn pivot_on_shortlist(
        &mut self,
        deadline: u64,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        while self.pivots < self.next_refill && runtime.work() < deadline {
            let (slot, priced) = self.shortlist.find_entering(&self.tree);
            let Some(slot) = slot else { return runtime.spend(priced).map(|()| true) };
            let wear = self.tree.wear;
            let leaving = self.tree.pivot(self.shortlist.get(slot), T::zero());
            self.shortlist.replace(slot, leaving);
            self.pivots += 1;
            let tree_work = 2 * (self.tree.wear - wear) + PIVOT;
            self.renumber_if_worn();
            runtime.spend(priced + tree_work)?;
        }
        Ok(false)
    }

    /// Renumbering takes a few steps for each node and edge. It is due once as much has been lost
    /// without it. Returns the new position for each old one.
    #[inline(always)]
    pub(super) fn renumber_if_worn(&mut self) -> Option<Vec<u32>> {
        (self.tree.wear > 4 * self.tree.len() + 2 * self.shortlist.len()).then(|| {
            let renumbered = self.tree.renumber();
            self.shortlist.renumber(&renumbered);
            renumbered
        })
    }
}

/// The work of a pivot that changes next to nothing, in edges priced.
const PIVOT: usize = 60;
