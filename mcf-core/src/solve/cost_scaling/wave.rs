//! The nodes with excess, taken in *waves* from the furthest from a deficit to the nearest.
//!
//! Excess that moves towards a deficit is met again in the same wave, so small amounts merge on
//! their way instead of each walking the whole path.

use crate::runtime::prefetch::prefetch;

#[derive(Default)]
pub(super) struct Wave {
    /// Every node, nearest first.
    order: Vec<u32>,
    rank: Vec<u32>,
    /// A bit for each rank whose node is active, and a bit for each word of those that is not zero.
    active: Vec<u64>,
    busy_words: Vec<u64>,
    /// The wave has passed this rank and all above.
    front: usize,
}

impl Wave {
    /// Starts with no active node. `order` lists every node, and is exchanged for the former order.
    pub(super) fn restart(&mut self, order: &mut Vec<u32>) {
        std::mem::swap(&mut self.order, order);
        self.rank.resize(self.order.len(), 0);
        (0..).zip(&self.order).for_each(|(rank, &node)| self.rank[node as usize] = rank);
        self.active = vec![0; self.order.len() / 64 + 1];
        self.busy_words = vec![0; self.active.len() / 64 + 1];
        self.front = self.order.len();
    }

    #[inline(always)]
    pub(super) fn activate(&mut self, node: usize) {
        let rank = self.rank[node] as usize;
        self.active[rank / 64] |= 1 << (rank % 64);
        self.busy_words[rank / 4096] |= 1 << (rank / 64 % 64);
    }

    #[inline(always)]
    pub(super) fn prefetch_rank(&self, node: usize) {
        prefetch(&self.rank, node);
    }

    /// The wave's next node, which is then no longer active. `None` ends a wave and starts the next.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<usize> {
        let Some(rank) = self.active_below(self.front) else {
            self.front = self.order.len();
            return None;
        };
        self.active[rank / 64] &= !(1 << (rank % 64));
        self.busy_words[rank / 4096] &=
            !(u64::from(self.active[rank / 64] == 0) << (rank / 64 % 64));
        self.front = rank;
        Some(self.order[rank] as usize)
    }

    /// The node that `pop` would give, unless another becomes active first.
    #[inline(always)]
    pub(super) fn peek(&self) -> Option<usize> {
        self.active_below(self.front).map(|rank| self.order[rank] as usize)
    }

    #[inline(always)]
    fn active_below(&self, rank: usize) -> Option<usize> {
        highest_in_word_below(&self.active, rank).or_else(|| {
            let word = highest_in_word_below(&self.busy_words, rank / 64).or_else(|| {
                let group = self.busy_words[..rank / 4096].iter().rposition(|&bits| bits != 0)?;
                Some(64 * group + self.busy_words[group].ilog2() as usize)
            })?;
            Some(64 * word + self.active[word].ilog2() as usize)
        })
    }
}

/// The highest set bit below bit `index`, within that bit's word.
#[inline(always)]
fn highest_in_word_below(words: &[u64], index: usize) -> Option<usize> {
    let below = words[index / 64] & ((1 << (index % 64)) - 1);
    below.checked_ilog2().map(|bit| index / 64 * 64 + bit as usize)
}
