//! Rows of costs in whole vectors. Past a row's end, all is unusable.

use crate::matrix::lanes::{Aligned, Lanes};
use crate::matrix::plan::CostRows;
use crate::transport::limits::{NONE, UNUSABLE};

/// A matrix of at most so many vectors (128 KiB) is kept as it is read.
const ALL_KEPT: usize = 1 << 11;
/// Fresh memory costs as much as several reads, so rows of a larger one are kept only after so many
/// reads for each row.
const READS_BEFORE_KEEPING: usize = 8;
/// The most vectors that are kept (1 MiB).
const MOST_KEPT: usize = 1 << 14;

pub(super) struct Kept {
    /// The row last read that is not kept, and then those that are.
    vectors: Aligned,
    /// Where each row starts, or [`NONE`].
    starts: Vec<u32>,
    width: usize,
}

impl Kept {
    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> Option<&[Lanes]> {
        self.vectors.get(self.starts[row] as usize..)?.get(..self.width)
    }
}

pub(super) struct Reader<'a> {
    costs: &'a dyn CostRows,
    kept: Kept,
    reads: usize,
}

impl<'a> Reader<'a> {
    /// For rows of `width` vectors.
    pub(super) fn new(costs: &'a dyn CostRows, width: usize) -> Self {
        let rows = costs.shape().0;
        let mut vectors = Aligned::with_capacity(width + rows.saturating_mul(width).min(MOST_KEPT));
        vectors.grow(width, UNUSABLE);
        Self { costs, kept: Kept { vectors, starts: vec![NONE; rows], width }, reads: 0 }
    }

    /// How many rows have been asked for.
    pub(super) fn reads(&self) -> usize {
        self.reads
    }

    #[inline(always)]
    pub(super) fn row(&mut self, row: u32) -> &[Lanes] {
        self.reads += 1;
        let start = match self.kept.starts[row as usize] {
            NONE => self.read(row as usize),
            start => start as usize,
        };
        &self.kept.vectors[start..start + self.kept.width]
    }

    /// Returns where the row starts.
    fn read(&mut self, row: usize) -> usize {
        let ((rows, columns), Kept { vectors, starts, width }) =
            (self.costs.shape(), &mut self.kept);
        let is_wanted = self.reads / READS_BEFORE_KEEPING > rows
            || rows * *width <= ALL_KEPT && rows * 8 > columns;
        let mut start = 0;
        if is_wanted && vectors.len() <= MOST_KEPT {
            start = vectors.len();
            starts[row] = start as u32;
            vectors.grow(*width, UNUSABLE);
        }
        self.costs.fill(row, &mut vectors[start..].as_flattened_mut()[..columns]);
        start
    }

    pub(super) fn into_kept(self) -> Kept {
        self.kept
    }
}
