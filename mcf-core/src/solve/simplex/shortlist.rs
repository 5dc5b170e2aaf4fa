//! The edges that pivots are chosen from, and block pricing over them.

use num_traits::{WrappingSub, Zero};

use super::tree::{Edge, Way};
use crate::solve::network::Word;
use crate::solve::tune;

/// Edges by tree position, a column for each field so that pricing reads only what it needs.
#[derive(Default)]
pub(super) struct Shortlist<T> {
    from: Vec<u32>,
    to: Vec<u32>,
    cost: Vec<T>,
    rest: Vec<(T, Way)>,
    /// Where the next block starts.
    cursor: usize,
}

impl<T: Word> Shortlist<T> {
    pub(super) fn len(&self) -> usize {
        self.from.len()
    }

    #[inline]
    pub(super) fn push(&mut self, edge: Edge<T>) {
        self.from.push(edge.from);
        self.to.push(edge.to);
        self.cost.push(edge.cost);
        self.rest.push((edge.room, edge.way));
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> Edge<T> {
        let (room, way) = self.rest[slot];
        Edge { from: self.from[slot], to: self.to[slot], cost: self.cost[slot], room, way }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Edge<T>> + '_ {
        (0..self.len()).map(|slot| self.get(slot))
    }

    /// Puts another edge in a slot, or gives the slot up.
    #[inline]
    pub(super) fn replace(&mut self, slot: usize, edge: Option<Edge<T>>) {
        let kept = edge.unwrap_or_else(|| self.get(self.len() - 1));
        (self.from[slot], self.to[slot], self.cost[slot]) = (kept.from, kept.to, kept.cost);
        self.rest[slot] = (kept.room, kept.way);
        if edge.is_none() {
            self.truncate(self.len() - 1);
        }
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(Edge<T>) -> bool) {
        let mut kept = 0;
        for slot in 0..self.len() {
            let edge = self.get(slot);
            if keep(edge) {
                self.replace(kept, Some(edge));
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    fn truncate(&mut self, len: usize) {
        self.from.truncate(len);
        self.to.truncate(len);
        self.cost.truncate(len);
        self.rest.truncate(len);
    }

    pub(super) fn renumber(&mut self, renumbered: &[u32]) {
        self.from.iter_mut().chain(&mut self.to).for_each(|at| *at = renumbered[*at as usize]);
    }

    pub(super) fn block_size(&self) -> usize {
        (self.len().isqrt() * tune("BLOCK", 100) / 100).max(16)
    }

    /// Prices block after block, and returns the slot of the best edge in the first block that has
    /// a negative reduced cost, with the number of edges priced.
    #[inline(always)]
    pub(super) fn find_entering(
        &mut self,
        potentials: &[T::Sum],
        block: usize,
    ) -> (Option<usize>, usize) {
        let mut priced = 0;
        while priced < self.len() {
            let start = if self.cursor < self.len() { self.cursor } else { 0 };
            self.cursor = self.len().min(start + block);
            priced += self.cursor - start;
            let mut best = (T::Sum::zero(), 0);
            let (from, to, cost) = (
                &self.from[start..self.cursor],
                &self.to[start..self.cursor],
                &self.cost[start..self.cursor],
            );
            for (index, ((&from, &to), &cost)) in from.iter().zip(to).zip(cost).enumerate() {
                let reduced =
                    cost.sum() - potentials[to as usize].wrapping_sub(&potentials[from as usize]);
                if reduced < best.0 {
                    best = (reduced, index);
                }
            }
            if best.0 < T::Sum::zero() {
                return (Some(start + best.1), priced);
            }
        }
        (None, priced)
    }
}
