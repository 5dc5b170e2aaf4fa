//! Consecutive ranges of a list.

use std::ops::Range;

use crate::blocks::adjacency::group_by_key;

/// Consecutive ranges of rows, given by their starts and the last one's end.
#[derive(Clone, Debug)]
pub(crate) struct Groups(pub(crate) Vec<u32>);

impl Groups {
    pub(crate) fn len(&self) -> usize {
        self.0.len() - 1
    }

    pub(crate) fn get(&self, group: usize) -> Range<usize> {
        self.0[group] as usize..self.0[group + 1] as usize
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        (0..self.len()).map(|group| self.get(group))
    }

    /// One row from each group.
    pub(crate) fn delegates(&self) -> impl ExactSizeIterator<Item = usize> {
        self.iter().map(|rows| rows.start.midpoint(rows.end))
    }

    /// Groups for items that are stored in order of their keys, which are below `count`.
    pub(crate) fn by_key(count: usize, keys: impl Iterator<Item = usize> + Clone) -> Self {
        Self::collect(count, keys.map(|key| (key, ()))).0
    }

    /// Stores items by their keys, which are below `count`, and otherwise in the order given.
    pub(crate) fn collect<T: Clone + Default>(
        count: usize,
        items: impl Iterator<Item = (usize, T)> + Clone,
    ) -> (Self, Vec<T>) {
        let (starts, stored) = group_by_key(count, items);
        (Self(starts), stored)
    }
}
