//! Pairs of row and column, and which of them may be used.

use std::ops::Range;

use super::limits::{COARSER_UNIT, UNUSABLE};
use crate::Error;

/// A row, a column and the cost between them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) cost: i64,
}

/// Which pairs may be used.
#[derive(Clone)]
pub(crate) struct Rules {
    /// The highest usable cost; below [`UNUSABLE`].
    pub(crate) limit: i64,
    /// The largest magnitude that a usable cost may have.
    pub(crate) bound: i64,
    /// Rows and columns, sorted.
    pub(crate) forbidden: Vec<(u32, u32)>,
}

impl Rules {
    #[inline]
    pub(crate) fn forbidden_in(&self, rows: Range<usize>) -> &[(u32, u32)] {
        let before = |end: usize| self.forbidden.partition_point(|pair| (pair.0 as usize) < end);
        &self.forbidden[before(rows.start)..before(rows.end)]
    }

    /// Marks the row's forbidden pairs in `costs`, which belong to `columns` in increasing order.
    #[inline]
    pub(crate) fn strike_out(&self, row: usize, columns: &[u32], costs: &mut [i64]) {
        let forbidden = self.forbidden_in(row..row + 1).iter();
        let positions = forbidden.filter_map(|(_, column)| columns.binary_search(column).ok());
        positions.for_each(|position| costs[position] = UNUSABLE);
    }

    #[inline]
    pub(crate) fn allows(&self, pair: Pair) -> bool {
        pair.cost <= self.limit && self.forbidden.binary_search(&(pair.row, pair.column)).is_err()
    }

    #[inline]
    pub(crate) fn is_in_range(&self, cost: i64) -> bool {
        (-self.bound..=self.bound).contains(&cost)
    }

    pub(crate) fn out_of_range(&self, row: u32, column: u32) -> Error {
        let what = format!("the cost of row {row} to column {column}");
        Error::out_of_range(what, format!("±{}", self.bound), COARSER_UNIT)
    }

    /// The same rules for rows that copy these `rows`.
    pub(crate) fn for_copies(&self, rows: impl Iterator<Item = usize>) -> Self {
        let mut forbidden = Vec::new();
        if !self.forbidden.is_empty() {
            for (copy, row) in (0..).zip(rows) {
                let pairs = self.forbidden_in(row..row + 1).iter();
                forbidden.extend(pairs.map(|&(_, column)| (copy, column)));
            }
        }
        Self { forbidden, ..*self }
    }
}
