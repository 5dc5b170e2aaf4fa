//! What every kind of costs offers.

use std::ops::Range;

use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::Source;

/// Costs by the caller's own row numbers, which have been checked.
pub(crate) trait Kind: Send + Sync {
    /// The source whose rows are these, in this order.
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_>;

    /// The same, for rows that were arranged in many runs, each of which may spread anywhere.
    fn select_scattered(
        &self,
        rows: &[u32],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        Ok(self.select(rows))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError>;

    /// How these costs are best read in full. It is the checker's only way to them, beside
    /// [`of_pairs`](Self::of_pairs), and must skip no pair.
    fn layout(&self) -> Layout<'_>;

    /// Reorders the items within each run, so that neighbours stand for like rows.
    fn arrange(
        &self,
        _items: &mut [u32],
        _row_of: &dyn Fn(u32) -> u32,
        _runs: &Groups,
        _: &mut Runtime,
    ) -> Result<(), SolveError> {
        Ok(())
    }

    /// These rows' `most` best pairs within the limit, by cost plus price, and perhaps others; or
    /// none, if reading every pair is as quick. A column priced at [`UNUSABLE`] is closed.
    fn candidates(
        &self,
        _rows: &[u32],
        _prices_and_limit: (&[i64], i64),
        _most: usize,
        _: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        Ok(None)
    }

    /// A bound, if all costs lie between it and zero. Other kinds check their costs as they scan.
    fn highest(&self) -> Option<i64> {
        None
    }
}

/// Writes the costs of some rows, row after row, with [`UNUSABLE`] for a pair that has none.
pub(crate) type Table<'a> = Box<dyn Fn(&[u32], &mut [i64]) + 'a>;

/// A row's usable columns, in increasing order, and their costs.
pub(crate) type ListedRow<'a> = (&'a [u32], &'a [i64]);

/// Appends some of a row's columns, with their costs.
pub(crate) type Candidates<'a> = Box<dyn Fn(usize, &mut Vec<(u32, i64)>) + Sync + 'a>;

/// Plain access to every pair.
pub(crate) enum Layout<'a> {
    /// A table for any range of columns, which takes little work to make.
    ByRow(Box<dyn Fn(Range<usize>) -> Table<'a> + Sync + 'a>),
    /// The same, but each column of a table takes this much work.
    ByColumn(usize, Box<dyn Fn(Range<usize>) -> Table<'a> + Sync + 'a>),
    /// The pairs of any row.
    Listed(Box<dyn Fn(usize) -> ListedRow<'a> + Sync + 'a>),
}

/// A cost as a [`Table`] holds it.
#[inline(always)]
pub(crate) fn entry(cost: Option<i64>) -> i64 {
    cost.map_or(UNUSABLE, |cost| cost.min(UNUSABLE - 1))
}

/// The costs of pairs that can be had one at a time.
pub(crate) fn each_pair(
    pairs: &[(u32, u32)],
    runtime: &mut Runtime,
    cost: impl Fn(usize, usize) -> Option<i64> + Sync,
) -> Result<Vec<Option<i64>>, SolveError> {
    let mut costs = Vec::with_capacity(pairs.len());
    for batch in pairs.chunks(1 << 16) {
        runtime.spend(batch.len())?;
        costs.extend(batch.iter().map(|&(row, column)| cost(row as usize, column as usize)));
    }
    Ok(costs)
}

/// The rows of the `task`-th chunk of `size`, out of `rows`.
pub(crate) fn chunk(task: usize, size: usize, rows: usize) -> Range<usize> {
    task * size..rows.min((task + 1) * size)
}
