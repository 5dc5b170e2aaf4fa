//! The spanning tree's nodes as a circular list in preorder.
//!
//! A subtree is a stretch of the list. Nodes are renumbered now and then so that the list counts
//! 0, 1, 2, …, and a pivot cuts it in only a few places. A subtree therefore consists of long *runs*
//! of consecutive numbers, which can be updated as slices, with no pointer to chase.

use std::ops::Range;

#[derive(Clone)]
pub(super) struct Thread {
    next: Vec<u32>,
    previous: Vec<u32>,
    /// Bit `v` is set unless `next[v] == v + 1`. The highest node's bit is thus always set.
    run_ends: Vec<u64>,
}

impl Thread {
    /// The list 0, 1, …, `len - 1`.
    pub(super) fn in_order(len: usize) -> Self {
        let mut thread = Self {
            next: (1..=len as u32).collect(),
            previous: (0..len as u32).map(|node| node.wrapping_sub(1)).collect(),
            run_ends: vec![0; len.div_ceil(64)],
        };
        thread.join(len as u32 - 1, 0);
        thread
    }

    #[inline]
    pub(super) fn next(&self, node: u32) -> u32 {
        self.next[node as usize]
    }

    #[inline]
    pub(super) fn previous(&self, node: u32) -> u32 {
        self.previous[node as usize]
    }

    #[inline]
    pub(super) fn join(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        self.previous[second as usize] = first;
        let word = &mut self.run_ends[first as usize / 64];
        *word = *word & !(1 << (first % 64)) | u64::from(second != first + 1) << (first % 64);
    }

    /// Calls `visit` on the runs that make up `count` nodes from `first` on, and counts them.
    #[inline(always)]
    pub(super) fn for_each_run(
        &self,
        first: u32,
        mut count: usize,
        mut visit: impl FnMut(Range<usize>),
    ) -> usize {
        let (mut start, mut runs) = (first as usize, 0);
        while count > 0 {
            let end = self.run_end(start, start + count);
            visit(start..end);
            count -= end - start;
            start = self.next[end - 1] as usize;
            runs += 1;
        }
        runs
    }

    /// One past the last node of the run from `start`, or `limit` if that is less.
    #[inline(always)]
    fn run_end(&self, start: usize, limit: usize) -> usize {
        let (mut at, mut bits) = (start, self.run_ends[start / 64] >> (start % 64));
        while bits == 0 {
            at = (at / 64 + 1) * 64;
            if at >= limit {
                return limit;
            }
            bits = self.run_ends[at / 64];
        }
        limit.min(at + bits.trailing_zeros() as usize + 1)
    }
}
